from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..physics._control import proportional_integral
from ..physics.constants import Value
from .contract import (
    Component,
    Equations,
    Input,
    Option,
    Output,
    Parameter,
    Rule,
    State,
    Values,
    Variable,
    choice,
)

# What can be controlled: its unit, the gain's unit, a set point, a gain, and the range of the measurement.
_QUANTITIES = {
    "temperature": ("K", "1/K", 291.15, 0.2, (100.0, 2000.0)),
    "fraction": ("1", "1", 0.8, 5.0, (-1e6, 1e6)),
}
_RAISE = 1


class PIController(Component):
    """Continuous proportional–integral controller with output limits and anti-windup."""

    options = (Option("quantity", "temperature", "What it measures", choices=tuple(_QUANTITIES)),)

    def variables(self) -> Sequence[Variable]:
        unit, gain_unit, setpoint, gain, (low, high) = _QUANTITIES[self.option.quantity]
        # fmt: off
        return [
            choice("action", ("raise", "lower"), "raise", "Whether more output raises the measurement (a heater) or lowers it (a vent)"),
            Parameter("gain", gain_unit, gain, "Output per unit of error", minimum=0, maximum=1e3, tunable=True),
            Parameter("integral_time", "s", 900.0, "Integral time", minimum=1e-3, maximum=1e9, display="min", tunable=True),
            Parameter("output_min", "1", 0.0, "Lower limit of the output", minimum=-1e6, maximum=1e6, display="%", tunable=True),
            Parameter("output_max", "1", 1.0, "Upper limit of the output", minimum=-1e6, maximum=1e6, display="%", tunable=True),
            Parameter("output_start", "1", 0.0, "Integral term at the start", minimum=-1e6, maximum=1e6, display="%"),
            Input("measured", unit, setpoint, "Measured value", minimum=low, maximum=high),
            Input("setpoint", unit, setpoint, "Set point", minimum=low, maximum=high),
            Input("enable", "1", 1.0, "0 switches the output off, whatever its lower limit", minimum=0, maximum=1, saturates=True),
            State("integral", "1", "Integral term"),
            Output("output", "1", "Control signal", display="%"),
        ]
        # fmt: on

    def start(self, p: Values, c: Any, u: Values) -> Mapping[str, Value]:
        return {"integral": np.minimum(np.maximum(p.output_start, p.output_min), p.output_max)}

    def equations(self, p: Values, c: Any, x: Values, u: Values) -> Equations:
        error = np.where(p.action == _RAISE, 1.0, -1.0) * (u.setpoint - u.measured)
        output, reset = proportional_integral(
            error, x.integral, p.gain, p.integral_time, p.output_min, p.output_max, u.enable
        )
        return Equations({"integral": reset}, {"output": output})

    def parameter_rules(self, p: Values, c: Any) -> Sequence[Rule]:
        return [
            Rule(
                p.output_min <= p.output_max,
                "output_min must not exceed output_max",
                ("output_min", "output_max"),
            )
        ]
