"""Steps FMUs by FMPy's ordinary calls, and records what a scenario gives one of its components."""

import contextlib
import functools
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import fmpy
import numpy as np

from heatfmu.fmus import build
from heatfmu.fmus._catalogue import find
from heatfmu.fmus._export.model import Model
from heatfmu.scenarios._simulation import Simulation
from heatfmu.scenarios._system.reader import read_system
from heatfmu.scenarios._system.system import Overrides

from .measure import Timed, cpu_timed, rms


def simulation_of(scenario: str, **overrides: Any) -> contextlib.closing[Simulation]:
    return contextlib.closing(Simulation(read_system(scenario, Overrides(**overrides))))


@contextlib.contextmanager
def started(
    path: Path, values: Mapping[str, float], tolerance: float | None = None
) -> Iterator[tuple[Any, dict[str, int]]]:
    """An initialised instance, and its value references by name."""
    with tempfile.TemporaryDirectory() as folder:
        description = fmpy.read_model_description(fmpy.extract(path, folder), validate=False)
        variables = {variable.name: variable for variable in description.modelVariables}
        fmu = fmpy.instantiate_fmu(folder, description, "CoSimulation")
        try:
            fmu.setupExperiment(tolerance=tolerance)
            for name, value in values.items():
                kind = variables[name].type.replace("Enumeration", "Integer")
                own = value if kind == "Real" else round(value)
                getattr(fmu, f"set{kind}")([variables[name].valueReference], [own])
            fmu.enterInitializationMode()
            fmu.exitInitializationMode()
            yield fmu, {name: variable.valueReference for name, variable in variables.items()}
        finally:
            fmu.freeInstance()


@dataclass(frozen=True)
class Recording:
    """One component, with its values at the start and its inputs over each step."""

    component: str
    options: Mapping[str, Any]
    start: Mapping[str, float]
    names: Sequence[str]
    inputs: np.ndarray
    step: float
    tight: float = 1e-6
    """The tolerance of the solution that errors are taken against."""

    @staticmethod
    def of(scenario: str, member: str, steps: int, **overrides: Any) -> "Recording":
        with simulation_of(scenario, **overrides) as simulation:
            master = simulation.master
            layout = next(each for each in master.layout.members if each.member.name == member)
            names = [port.name for port in layout.inputs]
            first = dict(zip(names, master.values[layout.input_span].tolist(), strict=True))
            rows = np.empty((steps, master.layout.size))
            master.advance(rows)
            start, inputs = master.settings(layout.member) | first, rows[:, layout.input_span].copy()
            return Recording(layout.member.model, layout.member.options, start, names, inputs, master.step)

    def averaged(self, steps: int) -> "Recording":
        """With that many steps as one."""
        inputs = self.inputs.reshape(-1, steps, len(self.names)).mean(axis=1)
        return replace(self, inputs=inputs, step=steps * self.step)

    @property
    def model(self) -> Model:
        return Model(find(self.component)(**self.options))

    @property
    def temperatures(self) -> list[str]:
        return [state.name for state in self.model.states if state.variable.unit == "K"]

    def replay(self, wanted: Sequence[str], backend: str = "native", tolerance: float | None = None) -> Timed:
        """Sets the inputs, steps, and gets the `wanted` values, for each step."""
        path = build(self.component, backend=backend, options=self.options)
        with started(path, self.start, tolerance) as (fmu, references):
            given, taken = ([references[name] for name in names] for names in (self.names, wanted))
            inputs, step = self.inputs.tolist(), self.step

            def steps() -> list[list[float]]:
                rows = []
                for index, values in enumerate(inputs):
                    fmu.setReal(given, values)
                    fmu.doStep(index * step, step)
                    rows.append(fmu.getReal(taken))
                return rows

            seconds, rows = cpu_timed(steps)
        return Timed(seconds, np.array(rows))

    @functools.cached_property
    def exact(self) -> np.ndarray:
        """The temperatures after each step, at the tight tolerance."""
        return self.replay(self.temperatures, tolerance=self.tight).values

    def error(self, backend: str = "native") -> float:
        return rms(self.replay(self.temperatures, backend).values - self.exact)
