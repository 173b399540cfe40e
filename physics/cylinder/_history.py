"""A boundary value in time, as a broken line, and how far a decaying mode lags behind it."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

History: TypeAlias = float | Callable[[float], float] | tuple[ArrayLike, ArrayLike]
"""A constant, a function of the time in s, or a table `(times, values)` that is interpolated linearly."""

_FIRST_SAMPLES = 1024
_MOST_SAMPLES = 1_000_000


class BrokenLine(NamedTuple):
    """Its corners begin at time zero and include every time at which a result is wanted."""

    times: np.ndarray
    values: np.ndarray

    def lag(self, rates: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """Duhamel's integral ∫ exp(−ω (t − τ)) dv(τ), by time and rate. v jumps from zero at the start."""
        from scipy.special import exprel

        result = np.empty((len(wanted), len(rates)))
        lag, row = np.full(len(rates), self.values[0]), 0
        for time, span, rise in zip(self.times[1:], np.diff(self.times), np.diff(self.values), strict=True):
            lag = lag * np.exp(-rates * span) + rise * exprel(-rates * span)
            if time == wanted[row]:
                result[row] = lag
                row += 1
        return result


def broken_line(name: str, history: History, wanted: np.ndarray, accuracy: float) -> BrokenLine:
    """`history` up to the last of the `wanted` times, which are positive and increase."""
    corners = np.hstack([0.0, wanted])
    if callable(history):
        line = _sampled(name, history, corners, accuracy)
    elif isinstance(history, int | float | np.number):
        line = BrokenLine(corners, np.full(len(corners), float(history)))
    else:
        line = _tabulated(name, history, corners)
    if not np.isfinite(line.values).all():
        raise ValueError(f"{name} is not finite at {line.times[~np.isfinite(line.values)][0]:g} s")
    return line


def _tabulated(name: str, table: tuple[ArrayLike, ArrayLike], corners: np.ndarray) -> BrokenLine:
    columns = [np.asarray(column, dtype=float) for column in table]
    if (
        len(columns) != 2
        or columns[0].ndim != 1
        or columns[0].shape != columns[1].shape
        or not columns[0].size
    ):
        raise ValueError(f"the table {name} must be a pair (times, values) of equal length")
    times, values = columns
    if not (rising := np.diff(times) > 0).all():
        row = rising.argmin()
        raise ValueError(
            f"the table {name} is not in time order: {times[row + 1]:g} s in row {row + 2} "
            f"follows {times[row]:g} s"
        )
    if times[0] > 0 or times[-1] < corners[-1]:
        raise ValueError(
            f"the table {name} runs from {times[0]:g} to {times[-1]:g} s, "
            f"but must cover 0 to {corners[-1]:g} s"
        )
    corners = np.union1d(corners, times[(times > 0) & (times < corners[-1])])
    return BrokenLine(corners, np.interp(corners, times, values))


def _sampled(
    name: str, history: Callable[[float], float], corners: np.ndarray, accuracy: float
) -> BrokenLine:
    """Splits every span in which the function strays from the chord, down to a jump's rounding."""
    function = np.vectorize(history, otypes=[float])
    times = np.union1d(corners, np.linspace(0, corners[-1], _FIRST_SAMPLES))
    values = function(times)
    spans = np.arange(len(times) - 1)
    while spans.size:
        if len(times) > _MOST_SAMPLES:
            raise ValueError(
                f"{name} varies too fast to be followed; give it as a table, or ask less accuracy"
            )
        # Off centre, so that neither a symmetric bend nor a period that divides the span can hide.
        share = 0.45
        width = times[spans + 1] - times[spans]
        probes = times[spans] + share * width
        found = function(probes)
        chord = values[spans] + share * (values[spans + 1] - values[spans])
        split = ~(np.abs(found - chord) <= accuracy) & (width > 1e-13 * corners[-1])
        times = np.insert(times, spans[split] + 1, probes[split])
        values = np.insert(values, spans[split] + 1, found[split])
        if not np.isfinite(values).all():
            break
        left = spans[split] + np.arange(split.sum())
        spans = np.sort(np.hstack([left, left + 1]))
    return BrokenLine(times, values)
