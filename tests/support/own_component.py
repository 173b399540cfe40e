"""A component from outside the pack."""

from heatfmu.fmus.contract import Component, Equations, Input, Parameter, Rule, State
from heatfmu.physics import water


class Pot(Component):
    """Water on a hob."""

    def variables(self):
        return [
            Parameter("runaway", "1", 0.0, "Makes the temperature reach infinity", minimum=0, maximum=1),
            Input("Q", "W", 4186.0, "Heat", minimum=0, maximum=1e5, total="E"),
            State("T", "K", "Temperature", output=True),
        ]

    def start(self, p, c, u):
        return {"T": 300.0}

    def equations(self, p, c, x, u):
        return Equations({"T": u.Q / water.CP_LIQUID + p.runaway * x.T**2}, {})

    def running_rules(self, p, c, x, u):
        return [Rule((1 - p.runaway) * x.T < 373.15, "the pot boils", ("T",))]
