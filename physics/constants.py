"""Physical constants, and the type of a value in an equation."""

from typing import Any, TypeAlias

__all__ = ["ATMOSPHERE", "GAS_CONSTANT", "GRAVITY", "STEFAN_BOLTZMANN", "ZERO_CELSIUS", "Value"]

Value: TypeAlias = Any
"""A float, a NumPy array, or the symbol that stands for either while a model is traced."""

ZERO_CELSIUS = 273.15  # K
ATMOSPHERE = 101325.0  # Pa
GRAVITY = 9.80665  # m/s²
STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m² K⁴)
GAS_CONSTANT = 8.314462618  # J/(mol K)
