"""What the flowmeter makes of one set of readings: both flows, and whether to trust them."""

import enum
from typing import NamedTuple

import numpy as np

from ..constants import Value
from . import _fit
from ._steady import Meter, flow_at_conductance, heater_conductance

_RANGE_MARGIN = 1.1  # so that the errors of a reading at either end of the range raise no flag
_STOPPED = 0.2  # of V_flow_min, by the heater: below what it reads at V_flow_min with half its film lost
_NO_WAKE = 0.25  # of the faintest wake that forward flow could leave
_NO_POWER = 0.05  # of heater_power


class Status(enum.IntFlag):
    """Why a reading is in doubt: the sum of those that apply, and 0 when all is well."""

    NO_FLOW = 1
    REVERSED = 2
    BELOW_RANGE = 4
    ABOVE_RANGE = 8
    SENSOR_REJECTED = 16
    POOR_FIT = 32
    HEATER_OFF = 64


class Reading(NamedTuple):
    """The array method's result."""

    V_flow: Value
    """m³/s; zero for no flow, for reversed flow, and with the heater off."""
    status: Value
    """A sum of `Status` flags."""
    rejected_sensor: Value
    """The sensor that was left out, counted from 1; or 0."""
    fouling: Value
    """The share of the heater's film coefficient that is lost, judged against the array's flow."""


class Rises(NamedTuple):
    """All that the estimators see. Sensors run along the first axis of `array`."""

    T_inlet: Value
    heater: Value
    array: Value
    power: Value

    @property
    def conductance(self) -> Value:
        return self.power / np.maximum(self.heater, 1e-3)


def two_point(meter: Meter, rises: Rises) -> Value:
    """The flow that the heater's rise implies, within what the meter can show."""
    flow = flow_at_conductance(meter, rises.conductance, rises.T_inlet)
    shown = np.logical_and(flow > _STOPPED * meter.V_flow_min, rises.power > _NO_POWER * meter.heater_power)
    return np.where(shown, np.minimum(flow, _fit.SEARCHED[1] * meter.V_flow_max), 0.0)


def _holds(condition: Value) -> Value:
    return np.where(condition, 1.0, 0.0)


def array(meter: Meter, x: Value, rises: Rises, by_heater: Value, noise: Value) -> Reading:
    """`x` is `meter.x_sensor`, shaped to go with the rises, and `by_heater` is the `two_point` flow."""
    fit = _fit.fit(meter, x, rises.array, rises.T_inlet, rises.power, noise)

    # The heater says whether fuel moves, as it knows at once. The wake says which way, unless the flow is
    # off the scale, where the wake is too faint to say anything.
    powered = _holds(rises.power > _NO_POWER * meter.heater_power)
    moving = _holds(by_heater > 0)
    off_scale = by_heater >= _fit.SEARCHED[1] * meter.V_flow_max
    fastest = np.maximum(by_heater, meter.V_flow_max)
    no_wake = _fit.mostly_cooler(meter, x, rises.array, fastest, rises.T_inlet, _NO_WAKE * rises.power)
    forward = moving * np.where(off_scale, 1.0, 1 - _holds(no_wake))

    # A wake that has yet to arrive looks like a great flow, which the heater rules out.
    flow = np.where(fit.fits, fit.V_flow, np.minimum(fit.V_flow, by_heater / _STOPPED))
    flow = np.where(off_scale, by_heater, flow)
    rejected = forward * _holds(fit.fits) * fit.outlier
    flags = {
        Status.NO_FLOW: powered - moving,
        Status.REVERSED: moving - forward,
        Status.BELOW_RANGE: forward * _holds(flow < meter.V_flow_min / _RANGE_MARGIN),
        Status.ABOVE_RANGE: forward * _holds(flow > meter.V_flow_max * _RANGE_MARGIN),
        Status.SENSOR_REJECTED: _holds(rejected > 0),
        Status.POOR_FIT: forward * (1 - _holds(fit.fits)),
        Status.HEATER_OFF: 1 - powered,
    }
    fouling = 1 - rises.conductance / heater_conductance(meter, flow, rises.T_inlet)
    return Reading(
        forward * flow,
        sum(int(flag) * raised for flag, raised in flags.items()),
        rejected,
        forward * np.clip(fouling, -1.0, 1.0),
    )
