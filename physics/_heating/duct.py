"""A steel duct in cells: gas, vapour, wall and condensate. The heater and the network share it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _smooth, duct_flow, flue_gas, water
from .._stream import inlet_weight
from ..combustion import LATENT_HEAT, Fuel
from ..constants import STEFAN_BOLTZMANN, Value
from ..flue_gas import DRY_AIR, T_REFERENCE, Mixture
from ..gas_radiation import RadiatingGas

HELD_AIR = 0.6
"""kg/m³. The gas stores next to nothing, so what it stores is taken as constant."""
HELD_HEAT_CAPACITY = 1200.0  # J/K per kg of that air
_STEEL = 7850 * 500.0  # J/(m³ K)
_INNER_EMISSIVITY = 0.8  # oxidised steel
_CLINGING = 0.05  # kg/m² of droplets that stay on the wall
_FOG_RATE = 15.0  # e-foldings of supersaturation while the gas crosses a cell
_FIRST_CELL = 0.35  # of the mean length; cells grow evenly from there


class Gas(NamedTuple):
    """Gas at one place or many: its temperature, and its fuel burnt and vapour per kg of air."""

    T: Value
    burnt: Value
    vapour: Value

    def mixture(self, fuel: Fuel) -> Mixture:
        return DRY_AIR.plus(fuel.reaction, self.burnt).with_vapour(self.vapour)

    def enthalpy(self, fuel: Fuel) -> Value:
        return flue_gas.enthalpy(self.mixture(fuel), self.T)

    def density(self, fuel: Fuel, pressure: Value) -> Value:
        return flue_gas.density(self.mixture(fuel), self.T, pressure)

    def where(self, condition: Value, otherwise: "Gas") -> "Gas":
        if condition is True:
            return self
        return Gas(*(np.where(condition, a, b) for a, b in zip(self, otherwise, strict=True)))


class Cells(NamedTuple):
    """A duct's states, or their rates. The gas's values are those with which it leaves each cell."""

    T_leaving: Value
    vapour: Value
    T_wall: Value
    condensate: Value
    """kg per m² of wall."""


@dataclass(frozen=True)
class Pipe:
    """What resists a flow."""

    length: Value
    diameter: Value
    roughness: Value
    loss_coefficient: Value

    @property
    def section(self) -> Value:
        return np.pi / 4 * self.diameter**2

    def pressure_loss(self, m_flow: Value, density: Value, viscosity: Value) -> Value:
        gradient = duct_flow.friction_gradient(m_flow, self.diameter, self.roughness, density, viscosity)
        fittings = self.loss_coefficient * duct_flow.velocity_head(m_flow, self.diameter, density)
        return gradient * self.length + fittings


class Bulk(NamedTuple):
    """The gas in a pipe, averaged so that it gives the pipe's friction and weight."""

    mass: Value
    """Per kg of air."""
    density: Value
    """The inverse of the mean specific volume, which friction goes with."""
    viscosity: Value
    weight_density: Value
    """The mean density."""
    expansion: Value
    """Rise of mass × volume from inlet to outlet, per kg² of air: what accelerates the gas."""

    @classmethod
    def uniform(cls, gas: Gas, fuel: Fuel, pressure: Value) -> "Bulk":
        mixture = gas.mixture(fuel)
        density = flue_gas.density(mixture, gas.T, pressure)
        return cls(mixture.mass, density, flue_gas.viscosity(mixture, gas.T), density, 0.0)

    def pressure_loss(self, pipe: Pipe, m_air: Value) -> Value:
        acceleration = self.expansion * m_air * np.abs(m_air) / pipe.section**2
        return pipe.pressure_loss(m_air * self.mass, self.density, self.viscosity) + acceleration


class Release(NamedTuple):
    """What a flame adds to each cell."""

    heat: Value = 0.0
    """W."""
    vapour: Value = 0.0
    """kg per kg of air."""
    stirring: Value = 1.0
    """Convection over that of a developed flow."""


class Balances(NamedTuple):
    rates: Cells
    outlet: Gas
    bulk: Bulk
    T_gas: Value
    """The mean in each cell."""
    condensing: Value
    """kg/s in each cell; negative where the wall dries."""
    drained: Value
    liquid_loss: Value
    """W: the drain's sensible heat, less the latent heat won. With the outlet's enthalpy, the flue loss."""


def cell_faces(cells: int) -> np.ndarray:
    """Where the cells meet, as shares of the length. They are shortest where the gas changes fastest."""
    even = np.linspace(0, 1, cells + 1)
    return even * (_FIRST_CELL + (1 - _FIRST_CELL) * even)


def _weight_in_cell(conductance: Value, capacity_rate: Value) -> Value:
    """Within a short cell the wall cools along with the gas, about half as fast, so N is halved there."""
    squared = capacity_rate * capacity_rate
    share = 1 - 2 * squared / (conductance * conductance + 4 * squared)
    return inlet_weight(conductance * share, capacity_rate)


def _upstream(values: Value, inlet: Value, forward: Value) -> Value:
    behind = np.hstack([inlet, values[:-1]])
    return behind if forward is True else np.where(forward, behind, np.hstack([values[1:], inlet]))


@dataclass(frozen=True)
class Duct(Pipe):
    cells: int
    wall_thickness: Value
    slope: Value
    """Fall per length, towards the drain at the far end."""
    convection_factor: Value
    p_ambient: Value

    @cached_property
    def shares(self) -> np.ndarray:
        return np.diff(cell_faces(self.cells))

    @cached_property
    def lengths(self) -> Value:
        return self.length * self.shares

    @cached_property
    def centres(self) -> Value:
        return self.length * (cell_faces(self.cells)[1:] - self.shares / 2)

    @cached_property
    def outer_diameter(self) -> Value:
        return self.diameter + 2 * self.wall_thickness

    @cached_property
    def inner_areas(self) -> Value:
        return np.pi * self.diameter * self.lengths

    @cached_property
    def outer_areas(self) -> Value:
        return np.pi * self.outer_diameter * self.lengths

    @cached_property
    def held_air(self) -> Value:
        return HELD_AIR * self.section * self.lengths

    def _wall_capacity(self, x: Cells) -> Value:
        steel = _STEEL * self.wall_thickness * (self.inner_areas + self.outer_areas) / 2
        return steel + water.CP_LIQUID * self.inner_areas * x.condensate

    def stored_energy(self, x: Cells) -> Value:
        in_gas = self.held_air * (HELD_HEAT_CAPACITY * (x.T_leaving - T_REFERENCE) + LATENT_HEAT * x.vapour)
        return np.sum(in_gas + self._wall_capacity(x) * (x.T_wall - T_REFERENCE))

    def stored_water(self, x: Cells) -> Value:
        return np.sum(self.held_air * x.vapour + self.inner_areas * x.condensate)

    def film_coefficient(self, gas: Mixture, T: Value, m_air: Value) -> Value:
        """Convection from the gas to the wall, W/(m² K)."""
        reynolds = m_air * gas.mass * (self.diameter / self.section) / flue_gas.viscosity(gas, T)
        nusselt = self.convection_factor * duct_flow.nusselt(reynolds)
        return nusselt * flue_gas.conductivity(gas, T) / self.diameter

    def balances(
        self,
        x: Cells,
        fuel: Fuel,
        inlet: Gas,
        m_air: Value,
        release: Release,
        Q_outside: Value,
        forward: Value = True,
    ) -> Balances:
        """The rates for a flow `m_air` ≥ 0, which enters at the far end unless it runs `forward`."""
        entering = inlet.mixture(fuel)
        T_in = _upstream(x.T_leaving, inlet.T, forward)
        vapour_in = _upstream(x.vapour, inlet.vapour, forward)
        leaving = entering.with_vapour(x.vapour)
        enthalpy = flue_gas.enthalpy(leaving, x.T_leaving)
        enthalpy_in = _upstream(enthalpy, flue_gas.enthalpy(entering, inlet.T), forward)

        middle, T_middle = entering.with_vapour((vapour_in + x.vapour) / 2), (T_in + x.T_leaving) / 2
        capacity = flue_gas.heat_capacity(middle, T_middle)
        convection = release.stirring * self.film_coefficient(middle, T_middle, m_air) * self.inner_areas
        burnt_out = entering.with_vapour(inlet.vapour + np.sum(release.vapour))
        radiating = RadiatingGas.in_tube(burnt_out, self.diameter, self.p_ambient)
        grey = radiating.emissivity(T_middle) * (T_middle + x.T_wall) * (T_middle**2 + x.T_wall**2)
        weight = _weight_in_cell(convection + STEFAN_BOLTZMANN * self.inner_areas * grey, m_air * capacity)
        T_gas = x.T_leaving + weight * (T_in - x.T_leaving)
        radiation = self.inner_areas * radiating.flux(T_gas, x.T_wall, _INNER_EMISSIVITY)
        Q_wall = convection * (T_gas - x.T_wall) + radiation

        # Chilton and Colburn's analogy, as the flow of air that the wall brings to equilibrium.
        exchanged = convection / capacity * flue_gas.LEWIS ** (-2 / 3)
        mean = entering.with_vapour(x.vapour + _weight_in_cell(exchanged, m_air) * (vapour_in - x.vapour))
        on_wall = exchanged * mean.moles * water.MOLAR_MASS * self._driving_force(mean, x)
        excess = leaving.H2O / leaving.moles - self._saturated(x.T_leaving)
        fog = _FOG_RATE * m_air * _smooth.positive(excess, 2e-3)
        condensing = on_wall + fog
        # The vapour gives half of its superheat to the wall (Ackermann's correction, to first order).
        Q_vapour = on_wall * water.CP_VAPOUR * ((T_gas + x.T_wall) / 2 - T_REFERENCE)
        Q_fog = fog * (water.CP_LIQUID * (x.T_leaving - T_REFERENCE) - LATENT_HEAT)

        outlet = self._outlet(x, inlet, forward)
        bulk = self._bulk(middle, T_gas, inlet, outlet, fuel)
        running = self._running(x, np.where(forward, m_air, -m_air))
        running_in = _upstream(running, 0.0, True)
        liquid = water.CP_LIQUID * (x.T_wall - T_REFERENCE)
        Q_liquid = running_in * (_upstream(liquid, 0.0, True) - liquid) + condensing * (LATENT_HEAT - liquid)

        to_wall = Q_wall + Q_vapour + Q_fog
        vapour_lost = m_air * (vapour_in + release.vapour - x.vapour)
        rates = Cells(
            (m_air * (enthalpy_in - enthalpy) + release.heat - to_wall)
            / (HELD_HEAT_CAPACITY * self.held_air),
            (vapour_lost - condensing) / self.held_air,
            (to_wall + Q_liquid - Q_outside) / self._wall_capacity(x),
            (condensing + running_in - running) / self.inner_areas,
        )
        # Condensation is a small difference of states times a large rate, which magnifies the integrator's
        # error. What is reported is no more than the stream has lost, which is as sure as the states.
        reported = np.minimum(condensing, np.maximum(vapour_lost, 0.0))
        liquid_loss = running[-1] * liquid[-1] - LATENT_HEAT * np.sum(vapour_lost)
        return Balances(rates, outlet, bulk, T_gas, reported, running[-1], liquid_loss)

    def _saturated(self, T: Value) -> Value:
        """The mole fraction of vapour over liquid water."""
        return np.minimum(water.saturation_pressure_liquid(T) / self.p_ambient, 1.0)

    def _driving_force(self, gas: Mixture, x: Cells) -> Value:
        """Colburn and Hougen's ln((1 − y_wall)/(1 − y_gas)), in a form that stays finite at boiling.

        Vapour condenses on the whole wall, but evaporates only from the share that is wet.
        """
        in_gas, at_wall = gas.H2O / gas.moles, self._saturated(x.T_wall)
        force = 2 * (in_gas - at_wall) / (2 - in_gas - at_wall)
        wet = x.condensate / (np.abs(x.condensate) + _CLINGING)
        return wet * force + (1 - wet) * _smooth.positive(force, 5e-4)

    def _outlet(self, x: Cells, inlet: Gas, forward: Value) -> Gas:
        last = Gas(x.T_leaving[-1], inlet.burnt, x.vapour[-1])
        return last.where(forward, Gas(x.T_leaving[0], inlet.burnt, x.vapour[0]))

    def _bulk(self, gas: Mixture, T: Value, inlet: Gas, outlet: Gas, fuel: Fuel) -> Bulk:
        volumes = flue_gas.volume(gas, T, self.p_ambient)
        volume, mass = np.sum(self.shares * volumes), np.sum(self.shares * gas.mass)
        # Hot cells hold most of the friction, so they weigh most in the viscosity.
        T_friction = np.sum(self.shares * volumes * T) / volume
        first, last = inlet.mixture(fuel), outlet.mixture(fuel)
        return Bulk(
            mass,
            mass / volume,
            flue_gas.viscosity(first.plus(last), T_friction),
            np.sum(self.shares * gas.mass / volumes),
            last.mass * flue_gas.volume(last, outlet.T, self.p_ambient)
            - first.mass * flue_gas.volume(first, inlet.T, self.p_ambient),
        )

    def _running(self, x: Cells, m_air: Value) -> Value:
        """Condensate that leaves each cell for the next, kg/s."""
        holdup = np.pi * self.diameter * _smooth.positive(x.condensate - _CLINGING, _CLINGING / 2)
        # The stream runs in the cold part of the duct, so the gas that drags it is taken as cold.
        gradient = duct_flow.friction_gradient(m_air, self.diameter, self.roughness, 1.05, 1.8e-5)
        return duct_flow.rivulet_flow(holdup, self.diameter, self.slope, gradient)
