"""Every component of the pack in each of its variants, and inputs to drive any of them with."""

import functools
from dataclasses import dataclass

import numpy as np
import pytest

from heatfmu.fmus._catalogue import components
from heatfmu.fmus._export.model import Model
from support.rig import Rig

BACKENDS = ("native", "pythonfmu")
# How far an input that is zero by default is raised.
_SWING_FROM_ZERO = {"W": 100.0, "W/m2": 100.0, "kg/s": 1e-5, "1": 0.15}


@dataclass(frozen=True)
class Variant:
    name: str
    chosen: tuple = ()

    def __str__(self):
        return "-".join([self.name, *(value for _, value in self.chosen)])

    @property
    def options(self):
        return dict(self.chosen)

    @functools.cached_property
    def model(self):
        return Model(components()[self.name](**self.options))

    @property
    def step(self):
        return self.model.component.experiment[1]

    def rig(self, **arguments):
        return Rig(self.name, options=self.options, **arguments)

    def changing_inputs(self, steps):
        """Inputs for each step that wander, and jump a little, about their defaults."""
        random = np.random.default_rng(0)
        columns = {}
        for scalar in self.model.inputs:
            variable, default = scalar.variable, scalar.default
            if variable.kind is not float:
                continue
            wave = 0.9 * np.sin(np.arange(steps) / 4 + random.uniform(0, 6)) + random.uniform(
                -0.1, 0.1, steps
            )
            if default == 0:
                values = _SWING_FROM_ZERO.get(variable.unit, 0.0) * (1 + wave)
            else:
                values = default + (4.0 if variable.unit == "K" else 0.3 * default) * wave
            columns[scalar.name] = np.clip(values, variable.minimum, variable.maximum).tolist()
        return [{name: values[k] for name, values in columns.items()} for k in range(steps)]


VARIANTS = [Variant(name) for name in components()] + [
    Variant(name, ((option.name, value),))
    for name, component in components().items()
    for option in component.options
    for value in option.choices
    if value != option.default
]
every_variant = pytest.mark.parametrize("variant", VARIANTS, ids=str)
each_backend = pytest.mark.parametrize("backend", BACKENDS)


def real_outputs(rig):
    return [v for v in rig.variables.values() if v.causality == "output" and v.type == "Real"]


def trajectory(rig, step, inputs):
    """Every real output after each step, by step and output."""
    references = [variable.valueReference for variable in real_outputs(rig)]
    return np.array([rig.step(step, **each).fmu.getReal(references) for each in inputs])


def restart(rig, **start):
    """Reset and initialise again, which costs far less than loading."""
    rig.fmu.reset()
    rig.time, rig.log[:] = 0.0, []
    rig.fmu.setupExperiment(startTime=0.0)
    rig.set(**start)
    rig._call(rig.fmu.enterInitializationMode)
    rig._call(rig.fmu.exitInitializationMode)
    return rig
