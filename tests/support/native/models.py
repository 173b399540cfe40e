"""Components and traced models that are made to be tested."""

import casadi
import numpy as np

from heatfmu.fmus._export.interface import Interface
from heatfmu.fmus._export.model import Scalar
from heatfmu.fmus._export.traced import Clock, Table, Traced
from heatfmu.fmus.contract import (
    GAINED,
    LOST,
    STORED,
    Component,
    Equations,
    Input,
    Memory,
    Output,
    Parameter,
    Rule,
    State,
    choice,
)


class Kettle(Component):
    """A heated mass, with a variable of every kind."""

    def variables(self):
        return [
            Parameter("capacity", "J/K", 1e4, "Heat capacity", minimum=1, maximum=1e9),
            Parameter("loss", "W/K", 10.0, "Loss coefficient", minimum=0, maximum=1e3, tunable=True),
            Parameter("period", "s", 60.0, "Time between readings", minimum=1e-3, maximum=1e9, tunable=True),
            Parameter("warmer", "K", 0.0, "Start above the air", minimum=0, maximum=9, difference=True),
            choice("lid", ("on", "off"), "on", "Without it, the loss doubles"),
            Input(
                "Q", "W", 0.0, "Heating", minimum=0, maximum=3e3, saturates=True, total="E", account=GAINED
            ),
            Input("T_air", "K", 293.15, "Air", minimum=253.15, maximum=323.15),
            Input("is_on", "1", 1, "Switch", kind=bool),
            State("T", "K", "Water", output=True),
            Memory("reading", "K", "Last reading", output=True),
            Memory("readings", "1", "Readings so far", kind=int, output=True),
            Output("Q_loss", "W", "Loss", total="E_loss", account=LOST),
            Output("E_stored", "J", "Heat", account=STORED),
        ]

    def start(self, p, c, u):
        return {"T": u.T_air + p.warmer}

    def equations(self, p, c, x, u):
        loss = p.lid * p.loss * (x.T - u.T_air)
        return Equations(
            {"T": (u.is_on * u.Q - loss) / p.capacity}, {"Q_loss": loss, "E_stored": p.capacity * x.T}
        )

    def sample_period(self, p):
        return p.period

    def sample(self, p, c, x, u):
        return {"reading": x.T, "readings": x.readings + 1}

    def parameter_rules(self, p, c):
        return [Rule(p.capacity > 20 * p.loss, "it must take over 20 s to cool", ("capacity", "loss"))]

    def running_rules(self, p, c, x, u):
        return [Rule(x.T < 373.15, "the water boils", ("T", "Q"))]


class Textbook(Component):
    """Equations whose solutions are known. Each stands still unless its rate is set."""

    def variables(self):
        return [
            *(Parameter(name, "1/s", 0.0, "Rate") for name in ("growth", "stiffness", "turning", "draining")),
            Input("target", "1", 1.0, "Where `fast` is drawn to"),
            State("logistic", "1", "y' = y (1 - y)", output=True),
            State("fast", "1", "y' = target³ - y³", output=True),
            State("circle", "1", "Cosine and sine", size=2, output=True),
            State("level", "1", "y' = -1/y, which ends", output=True),
            Output("square", "1", "Of logistic", total="area"),
            Output("root", "1", "Of target"),
        ]

    def start(self, p, c, u):
        return {"logistic": 0.1, "fast": 1.0, "circle": np.array([1.0, 0.0]), "level": 1.0}

    def equations(self, p, c, x, u):
        rates = {
            "logistic": p.growth * x.logistic * (1 - x.logistic),
            "fast": p.stiffness * (u.target**3 - x.fast**3),
            "circle": p.turning * np.hstack([-x.circle[1], x.circle[0]]),
            "level": -p.draining / np.sqrt(x.level) ** 2,
        }
        return Equations(rates, {"square": x.logistic**2, "root": np.sqrt(u.target)})


class Robertson(Component):
    """Robertson's stiff reactions."""

    def variables(self):
        sizes = {"a": 1.0, "b": 1e-5, "c": 1.0}
        return [State(name, "1", "Share", nominal=size, output=True) for name, size in sizes.items()]

    def start(self, p, c, u):
        return {"a": 1.0}

    def equations(self, p, c, x, u):
        first, second = 0.04 * x.a - 1e4 * x.b * x.c, 3e7 * x.b**2
        return Equations({"a": -first, "b": first - second, "c": second}, {})


def operations(a, b):
    """Every operation that the runtime has, for a and b between 0 and 1."""
    names = "sqrt exp expm1 log log1p sin cos tan arcsin arccos arctan sinh cosh tanh arcsinh arctanh"
    return [
        *(getattr(np, name)(a) for name in names.split()),
        *(function(a, b) for function in (np.power, np.hypot, np.arctan2, np.minimum, np.maximum, np.fmod)),
        *(a**exponent for exponent in (3, -2, 0.25, 0.75, 1.25, -1.5, 0.3)),
        *(function(7 * a - 3) * b for function in (np.abs, np.floor, np.ceil, np.sign)),
        np.arccosh(1 + a),
        np.copysign(a, b - 0.5),
        -a / b + 1 / a - b / 3,
        np.where(np.logical_and(a < b, a >= 0.3), a * a, 2 * b),
        np.where(np.logical_or(a == b, np.logical_not(a != 0.5)), a, b * a),
    ]


class Calculator(Component):
    """Every operation, on arrays that are long enough to be rolled into loops."""

    size = 9

    def variables(self):
        count = self.size * len(operations(0.5, 0.5))
        return [
            Input("given", "1", 0.5, "Where the operands start", size=2 * self.size),
            State("operands", "1", "a, then b", size=2 * self.size),
            State("integrals", "s", "Of the results", size=count),
            Output("results", "1", "Of the operations", size=count),
        ]

    def start(self, p, c, u):
        return {"operands": u.given}

    def equations(self, p, c, x, u):
        results = np.hstack(operations(x.operands[: self.size], x.operands[self.size :]))
        return Equations({"operands": 0.01, "integrals": results}, {"results": results})


AWKWARD_TEXT = 'a"b\\n??/ */ <i>&amp; %s %n #r1# °\u4e2d'


class Awkward(Component):
    """<script>alert(1)</script> */ ]]>"""

    def variables(self):
        return [
            Parameter("size", "1", 0.5, AWKWARD_TEXT + "\x01", labels=[AWKWARD_TEXT], maximum=1, display="%"),
            Output("same", "1", AWKWARD_TEXT),
        ]

    def equations(self, p, c, x, u):
        return Equations({}, {"same": p.size[0]})

    def parameter_rules(self, p, c):
        return [Rule(p.size > 0, AWKWARD_TEXT)]


RAMP = (np.array([10.0, 20.0, 20.0, 50.0]), np.array([1.0, 3.0, -1.0, 2.0]))


def timetable(times=RAMP[0], values=RAMP[1]):
    """A table, a lag of 5 s behind it and its integral, read by clocks of 4 s and 6 s."""
    signal, x, m = casadi.SX.sym("signal"), casadi.SX.sym("x"), casadi.SX.sym("m", 2)

    def scalars(role, unit, *names, **more):
        return [Scalar(name, role(name, unit, name, **more), 0) for name in names]

    interface = Interface(
        "Timetable",
        "A table and two clocks",
        states=scalars(State, "1", "lag.y", output=True),
        totals=scalars(State, "s", "area", output=True),
        memories=scalars(Memory, "1", "ticks", "seen", output=True),
        outputs=scalars(Output, "1", "signal"),
    )
    return Traced(
        interface,
        x=x,
        m=m,
        start_states=signal,
        start_memories=casadi.SX.zeros(2),
        rates=(signal - x) / 5,
        flows=signal,
        outputs=signal,
        nominals=[1.0],
        clocks=[Clock(casadi.SX(4), m + casadi.DM([1, 0])), Clock(casadi.SX(6), casadi.vertcat(m[0], m[0]))],
        tables=[Table(signal, times, values)],
    )
