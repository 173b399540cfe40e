"""One component of a finished run, by its own variables' names."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ....physics.constants import ZERO_CELSIUS
from ..._results.record import Record
from ..._results.traces import Traces
from ..._system.members import Member
from ..clock import Clock

_MOST_FRAMES = 800


def celsius(kelvin: ArrayLike) -> np.ndarray:
    return np.asarray(kelvin, float) - ZERO_CELSIUS


@dataclass(frozen=True)
class Moment:
    """The component's parameters, inputs and outputs at one time, in SI."""

    member: Member
    time: float
    values: Mapping[str, float]

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    def array(self, name: str) -> np.ndarray:
        return np.array([self.values[port.name] for port in self.member.elements(name)])


@dataclass(frozen=True)
class Subject:
    member: Member
    record: Record
    traces: Traces
    clock: Clock

    def reference(self, name: str) -> str:
        return f"{self.member.name}.{name}"

    def history(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Evenly spaced times, and at each a row with the variable or with the array's elements."""
        return self.traces.frames([self.reference(port.name) for port in self.member.elements(name)])

    def coarse_history(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Likewise, averaged down to as many times as a heat map can show."""
        times, rows = self.history(name)
        starts = np.arange(0, len(times), -(-len(times) // _MOST_FRAMES))
        counts = np.diff([*starts, len(times)])
        return np.add.reduceat(times, starts) / counts, np.add.reduceat(rows, starts) / counts[:, None]

    def at_peak(self, name: str) -> Moment:
        time, values = self.traces.at_peak(self.reference(name))
        return self._moment(time, {key: values[self.reference(key)] for key in self._varying()})

    def at_end(self) -> Moment:
        time, values = self.traces.at_end()
        return self._moment(time, {key: values[self.reference(key)] for key in self._varying()})

    def at_frame(self, index: int) -> Moment:
        """At one of the times of `history`."""
        names = self._varying()
        times, rows = self.traces.frames([self.reference(name) for name in names])
        return self._moment(float(times[index]), dict(zip(names, rows[index].tolist(), strict=True)))

    def highest(self, name: str) -> float:
        return float(self.traces.series(self.reference(name))[1].max())

    def _varying(self) -> list[str]:
        return [port.name for port in self.member.ports_of("input") + self.member.ports_of("output")]

    def _moment(self, time: float, values: dict[str, float]) -> Moment:
        return Moment(self.member, time, self.record.parameters[self.member.name] | values)
