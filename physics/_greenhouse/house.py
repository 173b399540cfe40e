"""What a house is made of, and the areas and capacities that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import air
from .._presets import chosen
from ..constants import ZERO_CELSIUS, Value
from ..sizing import INFILTRATION_COEFFICIENT


@dataclass(frozen=True)
class Material:
    """A cover. Emissivity and transmittance are for long-wave radiation."""

    emissivity: Value
    transmittance: Value
    sun_absorptance: Value
    capacity: Value  # J/(m² K), glazing bars included
    infiltration: Value  # m³/kg: the `a` of 1 + a (ρ_out − ρ_in)


# Glass of 4 mm, and 0.2 mm of polyethylene with an infrared filler.
MATERIALS = {
    "glass": Material(0.86, 0.0, 0.05, 8400.0, INFILTRATION_COEFFICIENT["glass"]),
    "film": Material(0.40, 0.50, 0.03, 1000.0, INFILTRATION_COEFFICIENT["film"]),
}
AIR_DENSITY = air.density(ZERO_CELSIUS + 20)
"""Each zone holds a fixed mass of dry air, so the balances need no term for its expansion."""


def facing_share(wall_ratio: Value) -> Value:
    """View factor from floor to ceiling, taken as two discs joined by `wall_ratio` times their area."""
    return 1 / (wall_ratio / 4 + np.sqrt(1 + wall_ratio**2 / 16)) ** 2


@dataclass(frozen=True)
class House:
    """The parameters of `GreenhouseAir`, which describes each."""

    floor_area: Value
    cover_area: Value
    height: Value
    roof_slope: Value
    roof_zone_share: Value
    cover: Value
    sun_transmittance: Value
    h_wind: Value
    leakiness: Value
    fittings_capacity: Value
    building_view: Value
    building_excess: Value
    shared_wall_area: Value
    h_shared_wall: Value
    neighbour_exposure: Value
    neighbour_sun_rise: Value
    soil_conductivity: Value
    soil_capacity: Value
    soil_wetness: Value
    floor_reflectance: Value
    edge_loss: Value
    T_deep_soil: Value
    soil_excess_start: Value
    heated_floor_area: Value
    h_floor: Value
    leaf_area_max: Value
    crop_growth_time: Value
    cropped_share: Value
    stomata_day: Value
    stomata_night: Value
    transpiration_limit: Value
    h_leaf: Value
    vent_ratio: Value
    vent_height: Value
    vent_discharge: Value
    wind_coefficient_lee: Value
    wind_coefficient_windward: Value
    zone_mixing: Value
    convective_to_roof: Value
    rail_pipe_conductance: Value
    crop_pipe_conductance: Value
    pipe_cooling_time: Value
    soil_pipe_length: Value
    energy_screen_leak: Value
    energy_screen_transmittance: Value
    blackout_screen_leak: Value
    lamp_power: Value
    lamp_light_share: Value
    fog_capacity: Value
    fog_below_RH: Value

    @cached_property
    def material(self) -> Material:
        return chosen(self.cover, MATERIALS.values(), MATERIALS["glass"])

    @cached_property
    def roof(self) -> Value:
        return np.minimum(1 / np.cos(self.roof_slope), self.cover_area / self.floor_area)

    @cached_property
    def wall(self) -> Value:
        """The cover that is not roof. Never quite zero, so that its temperature stays defined."""
        return np.maximum(self.cover_area / self.floor_area - self.roof, 1e-4)

    @cached_property
    def shared_wall(self) -> Value:
        return self.shared_wall_area / self.floor_area

    @cached_property
    def roof_view(self) -> Value:
        return facing_share(self.wall + self.shared_wall)

    @cached_property
    def heated_floor(self) -> Value:
        return self.heated_floor_area / self.floor_area

    @cached_property
    def soil(self) -> Value:
        """The floor that is not heated. Never quite zero, like `wall`."""
        return np.maximum(1 - self.heated_floor, 1e-4)

    @cached_property
    def plant_air_mass(self) -> Value:
        return AIR_DENSITY * self.height * (1 - self.roof_zone_share)

    @cached_property
    def roof_air_mass(self) -> Value:
        return AIR_DENSITY * self.height * self.roof_zone_share

    def behind_shared_wall(self, T_heated: Value, T_outside: Value, irradiance: Value) -> Value:
        """Temperature of a neighbouring room that, like a greenhouse, partly follows the weather."""
        drift = self.neighbour_exposure * (T_outside - T_heated)
        return T_heated + drift + self.neighbour_sun_rise * irradiance
