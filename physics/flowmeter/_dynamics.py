"""The flowmeter in time: the heater with its cut-out, the wake's travel, and the read-out's filters."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import _smooth
from ..constants import ZERO_CELSIUS, Value
from ._reading import Reading, Rises, Status
from ._steady import Meter, axial_rise, axis_speed, heater_conductance

CUT_OUT_BAND = 5.0  # K below T_cut_out, in which the power fades to nothing
DEAD_READING = ZERO_CELSIUS - 50  # the bottom of a sensor's scale
_HEATER_CAPACITY = 3.8e6  # J/(m³ K): steel
_STEP_CHANGE = 0.005  # of a rise, beyond its noise: more than this is news, and is not damped


class Temperatures(NamedTuple):
    """The meter's states, or their rates."""

    T_heater_true: Value
    T_outlet: Value
    T_inlet_probe: Value
    wake_rise: Value
    probe_rise: Value


class HeatFlows(NamedTuple):
    Q_heater: Value
    Q_carried: Value
    Q_wall: Value
    E_stored: Value


@dataclass(frozen=True)
class Instrument:
    """The meter as it is built, which is more than its calibration knows."""

    meter: Meter
    T_cut_out: Value
    sensor_lag: Value

    @property
    def _heater_capacity(self) -> Value:
        return _HEATER_CAPACITY * np.pi / 4 * self.meter.heater_diameter**2 * self.meter.heater_length

    @property
    def _fuel_capacity(self) -> Value:
        return self.meter.fuel.heat_capacity * self.meter.flow_area * self.meter.x_sensor[-1]

    @property
    def _wall_conductance(self) -> Value:
        return self.meter.h_wall * np.pi * self.meter.bore * self.meter.x_sensor[-1]

    def power(self, T_heater: Value) -> Value:
        return self.meter.heater_power * np.clip((self.T_cut_out - T_heater) / CUT_OUT_BAND, 0.0, 1.0)

    def _wake(self, V_flow: Value, T_inlet: Value) -> tuple[Value, Value]:
        """The steady rise at each sensor per watt, and the share of the heat that goes the array's way."""
        meter = self.meter
        forward = _smooth.step(V_flow, -3 * meter.creeping_flow, 0.0)
        return axial_rise(meter, meter.x_sensor, V_flow, T_inlet, 1.0), forward

    def steady(self, V_flow: Value, T_inlet: Value, fouling: Value) -> Temperatures:
        meter = self.meter
        film = (1 - fouling) * heater_conductance(meter, V_flow, T_inlet)
        held_back = np.maximum(self.T_cut_out - T_inlet, 0.0) / (CUT_OUT_BAND / meter.heater_power + 1 / film)
        power = np.minimum(meter.heater_power, held_back)
        per_watt, forward = self._wake(V_flow, T_inlet)
        wake = forward * power * per_watt
        mixed = power / (meter.fuel.heat_capacity * np.abs(V_flow) + self._wall_conductance)
        return Temperatures(T_inlet + power / film, T_inlet + mixed, T_inlet, wake, wake)

    def rates(
        self, T: Temperatures, V_flow: Value, T_inlet: Value, fouling: Value
    ) -> tuple[Temperatures, HeatFlows]:
        meter = self.meter
        power = self.power(T.T_heater_true)
        to_fuel = (1 - fouling) * heater_conductance(meter, V_flow, T_inlet) * (T.T_heater_true - T_inlet)
        carried = meter.fuel.heat_capacity * np.abs(V_flow) * (T.T_outlet - T_inlet)
        wall = self._wall_conductance * (T.T_outlet - T_inlet)
        stored = self._heater_capacity * (T.T_heater_true - ZERO_CELSIUS)
        stored = stored + self._fuel_capacity * (T.T_outlet - ZERO_CELSIUS)

        # Upwind from sensor to sensor, diluted as in the steady field, which is thus met exactly.
        per_watt, forward = self._wake(V_flow, T_inlet)
        dilution = per_watt[1:] / (per_watt[:-1] + 1e-30)
        arriving = np.hstack([forward * to_fuel * per_watt[0], dilution * T.wake_rise[:-1]])
        gaps = np.diff(np.hstack([0.0, meter.x_sensor]))

        rates = Temperatures(
            T_heater_true=(power - to_fuel) / self._heater_capacity,
            T_outlet=(to_fuel - carried - wall) / self._fuel_capacity,
            T_inlet_probe=(T_inlet - T.T_inlet_probe) / self.sensor_lag,
            wake_rise=(arriving - T.wake_rise) * axis_speed(meter, V_flow, T_inlet) / gaps,
            probe_rise=(T.wake_rise - T.probe_rise) / self.sensor_lag,
        )
        return rates, HeatFlows(power, carried, wall, stored)


def damped(old: Rises, variance: Value, new: Rises, memory: Value, noise: Value) -> tuple[Rises, Value]:
    """A running mean that keeps `memory` of the old value, and the share of a reading's variance left in it.

    It starts afresh when a rise or the power has clearly changed, so that it delays no start or stop.
    """
    was, now = np.hstack([old.heater, old.array]), np.hstack([new.heater, new.array])
    changed = np.logical_or(
        np.max(np.abs(now - was) - _STEP_CHANGE * np.abs(was)) > 8 * noise,
        np.abs(new.power - old.power) > _STEP_CHANGE * old.power,
    )
    keep = np.where(changed, 0.0, np.minimum(memory, 1 / (1 + variance)))  # at first, the plain mean
    mean = Rises(*(keep * before + (1 - keep) * after for before, after in zip(old, new, strict=True)))
    return mean, keep**2 * variance + (1 - keep) ** 2


def confirmed(meter: Meter, reading: Reading, T_inlet: Value, suspected_for: Value, delay: Value) -> Reading:
    """Names no sensor until it has stood out for `delay` longer than a change takes to cross the array."""
    wait = delay + meter.x_sensor[-1] / axis_speed(meter, reading.V_flow, T_inlet)
    early = np.where(np.logical_and(reading.rejected_sensor > 0, suspected_for < wait), 1.0, 0.0)
    return reading._replace(
        status=reading.status + early * (int(Status.POOR_FIT) - int(Status.SENSOR_REJECTED)),
        rejected_sensor=(1 - early) * reading.rejected_sensor,
    )
