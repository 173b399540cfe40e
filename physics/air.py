"""Dry and moist air near room conditions. Enthalpy is zero for dry air at 0 °C.

Source: ASHRAE Handbook, Fundamentals, chapter 1; Sutherland's law for the transport properties.
"""

import numpy as np

from . import water
from .constants import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS, Value

MOLAR_MASS = 0.028966  # kg/mol
R_DRY = GAS_CONSTANT / MOLAR_MASS  # J/(kg K)
CP_DRY = 1006.0  # J/(kg K)
PRANDTL = 0.71
_MASS_RATIO = water.MOLAR_MASS / MOLAR_MASS


def density(T: Value, pressure: Value = ATMOSPHERE) -> Value:
    """Density of dry air, kg/m³."""
    return pressure / (R_DRY * T)


def viscosity(T: Value) -> Value:
    """Dynamic viscosity, Pa s; within 2 % from 240 to 600 K."""
    return 1.458e-6 * T * np.sqrt(T) / (T + 110.4)


def conductivity(T: Value) -> Value:
    """Thermal conductivity, W/(m K); within 2 % from 240 to 600 K."""
    return 2.495e-3 * T * np.sqrt(T) / (T + 194.0)


def humidity_ratio(p_vapour: Value, pressure: Value = ATMOSPHERE) -> Value:
    """Mass of vapour per mass of dry air, from the vapour's partial pressure."""
    return _MASS_RATIO * p_vapour / (pressure - p_vapour)


def vapour_pressure(humidity: Value, pressure: Value = ATMOSPHERE) -> Value:
    """The vapour's partial pressure, Pa, from the humidity ratio."""
    return pressure * humidity / (_MASS_RATIO + humidity)


def relative_humidity(T: Value, humidity: Value, pressure: Value = ATMOSPHERE) -> Value:
    """Vapour pressure over that at saturation (over ice below freezing), from the humidity ratio."""
    return vapour_pressure(humidity, pressure) / water.saturation_pressure(T)


def enthalpy(T: Value, humidity: Value) -> Value:
    """Enthalpy of moist air per mass of dry air, J/kg."""
    return CP_DRY * (T - ZERO_CELSIUS) + humidity * water.vapour_enthalpy(T)
