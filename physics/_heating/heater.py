"""The way of the gas through a tubular heater: burner, tube, fan, damper and stack."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _smooth, combustion, duct_flow, flue_gas
from ..constants import GRAVITY, Value
from ..duct_flow import Fan
from ..gas_radiation import RadiatingGas
from .burner import Burner, running
from .duct import Bulk, Duct, Gas, Pipe, cell_faces

_EXIT_LOSS = 1.0
_T_DESIGN = 293.15  # K, of the air and the room for which the fan is chosen
_T_GAS_DESIGN = 1000.0  # K, at which its heat transfer is estimated
_DESIGN_FLOW_SHARE = 0.5  # of the free delivery, for a fan that is chosen to suit


class Path(NamedTuple):
    """The gas at the intake, in the tube, and in the fan and stack."""

    intake: Bulk
    tube: Bulk
    flue: Bulk


class Flow(NamedTuple):
    rate: Value
    fan_head: Value
    draught: Value


@dataclass(frozen=True)
class Heater:
    burner: Burner
    tube: Duct
    stack_height: Value
    fan_pressure: Value
    """Zero leaves the choice of the fan to the heater."""
    fan_flow: Value
    fixed_speed: Value
    h_outside: Value
    """A typical film coefficient outside the tube, by which the fan is chosen."""

    @cached_property
    def stack(self) -> Pipe:
        return Pipe(self.stack_height, self.tube.diameter, self.tube.roughness, _EXIT_LOSS)

    def path(self, intake: Gas, tube: Bulk, outlet: Gas) -> Path:
        fuel, pressure = self.burner.fuel, self.tube.p_ambient
        return Path(Bulk.uniform(intake, fuel, pressure), tube, Bulk.uniform(outlet, fuel, pressure))

    def _losses(self, path: Path, m_air: Value) -> Value:
        """Pa, with the damper and the air shutter open."""
        in_ducts = path.tube.pressure_loss(self.tube, m_air) + path.flue.pressure_loss(self.stack, m_air)
        return self.burner.pressure_loss(m_air, path.intake.density) + in_ducts

    def _draught(self, path: Path) -> Value:
        outside, fall = path.intake.density, self.tube.slope * self.tube.length
        in_stack = (outside - path.flue.density) * self.stack_height
        return GRAVITY * (in_stack - (outside - path.tube.weight_density) * fall)

    @cached_property
    def _design_path(self) -> Path:
        """An estimate of full fire, from gas that cools exponentially."""
        burner, tube, fuel = self.burner, self.tube, self.burner.fuel
        burnt = burner.m_fuel_nominal / burner.m_air_nominal
        hot = Gas(combustion.adiabatic_temperature(fuel, burner.excess_air_nominal), burnt, 0.0)
        hot = hot._replace(vapour=burnt * fuel.water_yield)
        gas, T_gas = hot.mixture(fuel), _T_GAS_DESIGN
        radiation = RadiatingGas.in_tube(gas, tube.diameter).flux(T_gas, T_gas / 2, 0.8) / (T_gas / 2)
        h_inside = tube.film_coefficient(gas, T_gas, burner.m_air_nominal) + radiation
        conductance = np.pi * tube.diameter * tube.length / (1 / h_inside + 1 / self.h_outside)
        units = conductance / (burner.m_air_nominal * flue_gas.heat_capacity(gas, T_gas))
        left, rise = np.exp(-units), hot.T - _T_DESIGN
        mean = Bulk.uniform(hot._replace(T=_T_DESIGN + rise * (1 - left) / units), fuel, tube.p_ambient)
        return self.path(Gas(_T_DESIGN, 0.0, 0.0), mean, hot._replace(T=_T_DESIGN + rise * left))

    @cached_property
    def _design_head(self) -> Value:
        return self._losses(self._design_path, self.burner.m_air_nominal) - self._draught(self._design_path)

    @property
    def pressure_share(self) -> Value:
        """The estimated need at full fire over the barometric pressure, at which the gas is taken to be."""
        return self._design_head / self.tube.p_ambient

    @cached_property
    def fan(self) -> Fan:
        flue = self._design_path.flue
        head = np.maximum(self._design_head, self.burner.burner_pressure_drop) / (1 - _DESIGN_FLOW_SHARE**2)
        pressure = head * duct_flow.FAN_RATING_DENSITY / flue.density
        flow = self.burner.m_air_nominal * flue.mass / flue.density / _DESIGN_FLOW_SHARE
        own = self.fan_pressure > 0
        return Fan(np.where(own, self.fan_pressure, pressure), np.where(own, self.fan_flow, flow))

    @cached_property
    def spare_head(self) -> Value:
        """What the fan at full speed has beyond the estimated need at full fire, Pa."""
        flue = self._design_path.flue
        return self.fan.head(self.burner.m_air_nominal * flue.mass, flue.density) - self._design_head

    def flow(self, path: Path, m_air: Value, firing_rate: Value, damper: Value, fan_speed: Value) -> Flow:
        """The momentum balance round the whole path. The flow cannot reverse: the flue has a flap."""
        flue, draught = path.flue, self._draught(path)
        full_head = self.fan.shut_off_head(flue.density)

        def resistance(m: Value) -> Value:
            return self._losses(path, m) + self.fan.loss(m * flue.mass, flue.density)

        # A commissioned fan turns at the speed that gives the wanted air through a clear flue.
        head = resistance(self.burner.air_wanted(firing_rate)) - draught
        head = np.where(self.fan_pressure > 0, np.minimum(head, full_head), head)
        head = running(firing_rate) * np.where(self.fixed_speed, full_head, head)
        head = np.where(head > 0, fan_speed**2 * head, head)

        shutter = np.where(self.fixed_speed, np.maximum(self.spare_head, 0.0), 0.0)
        share = m_air / self.burner.m_air_nominal
        velocity_head = duct_flow.velocity_head(m_air * flue.mass, self.tube.diameter, flue.density)
        throttled = (
            shutter * share * np.abs(share) + duct_flow.damper_loss_coefficient(damper) * velocity_head
        )
        surplus = _smooth.positive(head + draught, 1e-3) - resistance(m_air) - throttled
        inertia = (self.tube.length + self.stack_height) / self.tube.section
        return Flow(surplus / inertia, head - self.fan.loss(m_air * flue.mass, flue.density), draught)


def first_below(values: Value, places: np.ndarray, limit: Value) -> Value:
    """Where `values`, joined by lines, first fall below `limit`: 0 if all lie below it, 1 if never."""
    margin = values - limit
    before, after = margin[:-1], margin[1:]
    crossing = places[:-1] + np.diff(places) * before / np.maximum(before - after, 1e-9)
    found = np.where(np.logical_and(before > 0, after <= 0), crossing, 1.0)
    return np.where(np.max(margin) > 0, -np.max(-found), 0.0)


def condensation_starts(tube: Duct, T_wall: Value, T_leaving: Value, T_dew: Value) -> tuple[Value, Value]:
    """Metres from the burner to where the wall, and the bulk of the gas, fall below the dew point."""
    faces = cell_faces(tube.cells)
    centres = (faces[:-1] + faces[1:]) / 2
    T_end = T_wall[-1] + (T_wall[-1] - T_wall[-2]) * (1 - centres[-1]) / (centres[-1] - centres[-2])
    by_wall = first_below(np.hstack([T_wall, np.minimum(T_end, T_wall[-1])]), np.append(centres, 1), T_dew)
    return tube.length * by_wall, tube.length * first_below(T_leaving, faces[1:], T_dew)
