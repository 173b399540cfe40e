"""Values that are known in advance, as functions of time: weather, schedules and measured tables."""

import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._files.dates import DAY
from ..._files.errors import suggestion
from ..._files.quantities import parse
from ...physics.fire import CURVES
from . import schema
from .place import Place
from .port import Port

_MOST_SAMPLES_PER_STEP = 24


@dataclass(frozen=True)
class Signal:
    port: Port
    times: np.ndarray
    values: np.ndarray
    linear: bool = True
    """Straight lines join the values; otherwise each holds until the next."""
    period: float | None = None
    on_calendar: bool = False
    """Times count from 1 January 00:00, not from the run's start."""
    measured: bool = False
    """For comparison only: it may have gaps, which are NaN."""

    @staticmethod
    def repeating(port: Port, times: np.ndarray, values: np.ndarray, period: float, linear: bool) -> "Signal":
        """A signal that wraps round, with one more point at either end to interpolate across."""
        order = np.argsort(times % period, kind="stable")
        times, values = (times % period)[order], values[order]
        times = np.hstack([times[-1] - period, times, times[0] + period])
        return Signal(port, times, np.hstack([values[-1], values, values[0]]), linear, period, True)

    def at(self, elapsed: np.ndarray, start: float) -> np.ndarray:
        """The values at `elapsed` seconds into a run that starts `start` seconds into the year."""
        time = elapsed + start if self.on_calendar else elapsed
        if self.period:
            time = time % self.period
        if self.linear:
            return np.interp(time, self.times, self.values)
        return self.values[np.maximum(np.searchsorted(self.times, time, side="right") - 1, 0)]

    def over(self, elapsed: np.ndarray, step: float, start: float) -> np.ndarray:
        """What an input holds over the steps that begin at `elapsed`: the signal's mean over each."""
        spacing = (self.times[-1] - self.times[0]) / max(len(self.times) - 1, 1)
        count = min(math.ceil(step / spacing), _MOST_SAMPLES_PER_STEP) if self.linear and spacing else 1
        samples = self.at(elapsed[:, None] + (np.arange(count) + 0.5) * step / count, start)
        # The mean of equal values can differ from them by rounding, and so leave an input's bounds.
        return np.clip(samples.mean(axis=1), samples.min(axis=1), samples.max(axis=1))


def read_schedule(name: str, spec: schema.Schedule, target: Port | None, place: Place) -> Signal:
    """A schedule, its values read in the unit and within the bounds of the input that it drives."""
    forms = [
        form for form in ("daily", "points", "curve", "value") if getattr(spec, form) not in (None, [], {})
    ]
    if len(forms) != 1:
        raise place.error("give exactly one of daily, points, curve or value.")
    place /= forms[0]
    if spec.curve:
        return _fire_curve(name, spec.curve, place)
    rows: list[tuple[float, Any, Place]]
    if spec.daily:
        rows = [
            (_time_of_day(clock, place / clock), value, place / clock) for clock, value in spec.daily.items()
        ]
    else:
        points = spec.points or [(0, spec.value)]
        places = [place / index if spec.points else place for index in range(len(points))]
        rows = [(at.duration(t, zero_allowed=True), v, at) for (t, v), at in zip(points, places, strict=True)]
        for (earlier, _, _), (later, _, at) in itertools.pairwise(rows):
            if later <= earlier:
                raise at.error(f"schedule '{name}' is not in time order: {later:g} s follows {earlier:g} s.")
    if target is None:
        with rows[0][2].blamed():
            target = Port(name, "input", parse(str(rows[0][1]))[1])
    times, values = np.array([row[0] for row in rows]), np.empty(len(rows))
    for index, (_, value, at) in enumerate(rows):
        with at.blamed():
            values[index] = target.read(value)
    port = Port(
        name, "output", target.unit, f"Schedule {name}", display=target.display, difference=target.difference
    )
    if spec.daily:
        return Signal.repeating(port, times, values, DAY, spec.linear)
    return Signal(port, times, values, spec.linear)


def _time_of_day(clock: str, place: Place) -> float:
    match = re.fullmatch(r"(\d{1,2})[:.]([0-5]\d)", clock.strip())
    if not match or (seconds := 3600 * int(match[1]) + 60 * int(match[2])) > DAY:
        raise place.error(f"'{clock}' is not a time of day. Write it as \"06:30\".")
    return seconds


def _fire_curve(name: str, curve: str, place: Place) -> Signal:
    if curve not in CURVES:
        raise place.error(f"there is no fire curve '{curve}'. {suggestion(curve, CURVES)}")
    times = np.hstack([0.0, np.geomspace(0.1, 10 * DAY, 2000)])  # straight lines are then within 0.01 K
    return Signal(Port(name, "output", "K", f"Fire curve {curve}"), times, CURVES[curve](times))


def column_signals(source: Any, prefix: str, **traits: Any) -> Mapping[str, Signal]:
    """One signal for each column of the weather or of a log."""
    signals = {}
    for name, values in source.columns.items():
        unit = source.units[name]
        port = Port(name, "output", unit, name, display="%" if unit == "1" else None)
        period = getattr(source, "period", None)
        signal = (
            Signal.repeating(port, source.time, values, period, True)
            if period
            else Signal(port, source.time, values)
        )
        signals[f"{prefix}.{name}"] = replace(signal, **traits)
    return signals
