"""The weighted fit of the axial field to an array's readings, in a fixed number of steps.

Sensors run along the first axis. The unknowns are the logarithm of the flow, and the inlet sensor's error,
which all the rises share. The heater's temperature takes no part, so its fouling does not matter.
"""

from typing import NamedTuple

import numpy as np

from ..constants import Value
from ._steady import Meter, axial_rise

SEARCHED = (0.1, 4.0)  # times V_flow_min and V_flow_max
_VOTERS = 5
_BISECTIONS = 10
_NUDGE = 1e-3  # in ln(flow), for the field's slope
_LONGEST_STEP = 0.5
_OUTLIER = 5.0  # standard deviations
_FIELD_ERROR = 0.005  # of a rise: how well the field is known
_RESOLUTION = 0.001  # K


class Fit(NamedTuple):
    V_flow: Value
    outlier: Value
    """The number of the sensor that was left out, or 0."""
    fits: Value
    """Whether the other sensors agree with the field, within their errors."""


class _Step(NamedTuple):
    change: Value
    residual: Value
    leverage: Value
    misfit: Value


def _least_squares(error: Value, slope: Value, weight: Value, inlet_weight: Value) -> _Step:
    """Fits error = change · slope + offset, where the inlet sensor says that the offset is zero."""
    total = np.sum(weight, axis=0) + inlet_weight
    mean_slope, mean_error = (np.sum(weight * each, axis=0) / total for each in (slope, error))
    centred = slope - mean_slope
    information = np.sum(weight * centred**2, axis=0) + inlet_weight * mean_slope**2 + 1e-30
    change = np.sum(weight * centred * error, axis=0) / information
    offset = mean_error - change * mean_slope
    residual = error - change * slope - offset
    return _Step(
        change,
        residual,
        leverage=weight * (1 / total + centred**2 / information),
        misfit=np.sum(weight * residual**2, axis=0) + inlet_weight * offset**2,
    )


def _outlier(step: _Step, weight: Value, numbers: Value) -> Value:
    """The sensor furthest from what the others predict for it, if that is too far."""
    score = weight * step.residual**2 / np.maximum(1 - step.leverage, 1e-6)
    worst = np.maximum(np.max(score, axis=0), _OUTLIER**2)
    return np.max(np.where(score >= worst, numbers, 0.0), axis=0)


def mostly_cooler(meter: Meter, x: Value, rises: Value, V_flow: Value, T_inlet: Value, power: Value) -> Value:
    """Whether most of the nearest sensors lie below the field of this flow. One fault cannot sway that."""
    voters = _VOTERS if rises.shape[0] >= _VOTERS else 3
    field = axial_rise(meter, x[:voters], V_flow, T_inlet, power)
    return np.sum(np.where(rises[:voters] < field, 1.0, 0.0), axis=0) > voters / 2


def _median_log_flow(meter: Meter, x: Value, rises: Value, T_inlet: Value, power: Value) -> Value:
    """The median of the flows that the nearest sensors each imply, by bisection."""
    low, high = np.log(SEARCHED[0] * meter.V_flow_min), np.log(SEARCHED[1] * meter.V_flow_max)
    log_flow, reach = (low + high) / 2, (high - low) / 2
    for _ in range(_BISECTIONS):
        reach = reach / 2
        faster = mostly_cooler(meter, x, rises, np.exp(log_flow), T_inlet, power)
        log_flow = log_flow + np.where(faster, reach, -reach)
    return log_flow


def fit(meter: Meter, x: Value, rises: Value, T_inlet: Value, power: Value, noise: Value) -> Fit:
    """Two Gauss–Newton steps from the median. Where the field does not fit, the median stands."""
    count = rises.shape[0]
    numbers = np.arange(1.0, count + 1).reshape(x.shape)
    variance = noise**2 + _RESOLUTION**2

    def linearised(log_flow: Value) -> tuple[Value, Value, Value]:
        field, nudged = (axial_rise(meter, x, np.exp(log_flow + d), T_inlet, power) for d in (0, _NUDGE))
        weight = 1 / (variance + (meter.gain_error**2 + _FIELD_ERROR**2) * field**2)
        return rises - field, (nudged - field) / _NUDGE, weight

    def advanced(log_flow: Value, step: _Step) -> Value:
        return log_flow + np.clip(step.change, -_LONGEST_STEP, _LONGEST_STEP)

    median = _median_log_flow(meter, x, rises, T_inlet, power)
    error, slope, weight = linearised(median)
    outlier = _outlier(_least_squares(error, slope, weight, 1 / variance), weight, numbers)
    used = np.where(numbers == outlier, 0.0, 1.0)
    log_flow = advanced(median, _least_squares(error, slope, used * weight, 1 / variance))
    error, slope, weight = linearised(log_flow)
    last = _least_squares(error, slope, used * weight, 1 / variance)

    fits = last.misfit < count + 2 * _OUTLIER * np.sqrt(count)  # χ² passes it less than once in 10⁴
    return Fit(np.exp(np.where(fits, advanced(log_flow, last), median)), outlier, fits)
