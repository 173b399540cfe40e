"""Water with a free surface: how it evaporates, and its temperature as it freezes and boils."""

import numpy as np

from . import _smooth, air, water
from .constants import ATMOSPHERE, GRAVITY, ZERO_CELSIUS, Value

__all__ = ["ice_share", "surface_fluxes", "temperature"]

_LEWIS = 0.85
_LEAST_AIR = 0.02  # of the pressure at the surface; the film theory has no limit as it tends to zero


def temperature(enthalpy: Value) -> Value:
    """Temperature of water, slush or ice, K, from its enthalpy, J/kg (zero for the liquid at 0 °C)."""
    above = np.maximum(enthalpy, 0.0) / water.CP_LIQUID
    return ZERO_CELSIUS + above + np.minimum(enthalpy + water.HEAT_OF_FUSION, 0.0) / water.CP_ICE


def ice_share(enthalpy: Value) -> Value:
    """The frozen share of the mass, from the same enthalpy: −h over the heat of fusion, within 0 and 1."""
    return np.clip(-enthalpy / water.HEAT_OF_FUSION, 0.0, 1.0)


def surface_fluxes(
    T_water: Value, T_air: Value, RH_air: Value, pressure: Value = ATMOSPHERE
) -> tuple[Value, Value]:
    """Convection, W/m², and evaporation, kg/(m² s), from a free surface into still air.

    Turbulent free convection above a plate, Nu = 0.15 Ra^(1/3) (Lloyd and Moran; Ra from 10⁷ to 10¹¹,
    so a surface wider than about 0.5 m), driven by the difference in density that both heat and vapour
    make. Where the air at the surface is the heavier, h falls to that of a 0.01 % difference.
    Evaporation follows by analogy, with the Stefan flow: ṁ = h/(c_p Le^(2/3)) · ln((1 + W_s)/(1 + W)).
    """
    most = (1 - _LEAST_AIR) * pressure
    surface = np.minimum(water.saturation_pressure(T_water), most)
    ambient = np.minimum(RH_air * water.saturation_pressure(T_air), most)
    light, heavy = air.density(T_water, pressure, surface), air.density(T_air, pressure, ambient)
    T_film, density = (T_water + T_air) / 2, (light + heavy) / 2
    buoyancy = GRAVITY * (_smooth.positive((heavy - light) / density, 1e-3) + 1e-4)
    rayleigh_per_m3 = buoyancy * air.PRANDTL * (density / air.viscosity(T_film)) ** 2
    h = 0.15 * air.conductivity(T_film) * rayleigh_per_m3 ** (1 / 3)
    drive = np.log((1 + air.humidity_ratio(surface, pressure)) / (1 + air.humidity_ratio(ambient, pressure)))
    return h * (T_water - T_air), h / (air.CP_DRY * _LEWIS ** (2 / 3)) * drive
