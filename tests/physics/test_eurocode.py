import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from heatfmu.physics import eurocode

# From magnelpy (concrete) and sfeprapy (steel). °C; concrete's lower and upper conductivity, density ratio
# and specific heat at 0, 1.5 and 3 % of moisture; steel's conductivity and specific heat.
TABLE = [
    (20, 1.333, 1.9514, 1.0, 900.0, 900.0, 900.0, 53.334, 439.8018),
    (110, 1.2173, 1.7433, 1.0, 910.0, 1470.0, 2020.0, 50.337, 492.5358),
    (150, 1.1688, 1.6564, 0.9918, 950.0, 1276.4706, 1600.0, 49.005, 510.4175),
    (300, 1.0033, 1.361, 0.965, 1050.0, 1050.0, 1050.0, 44.01, 564.74),
    (600, 0.7492, 0.9146, 0.9325, 1100.0, 1100.0, 1100.0, 34.02, 760.2174),
    (700, 0.6873, 0.8086, 0.9238, 1100.0, 1100.0, 1100.0, 30.69, 1008.1579),
    (735, 0.6683, 0.7766, 0.9207, 1100.0, 1100.0, 1100.0, 29.5245, 5000.0),
    (800, 0.6368, 0.724, 0.915, 1100.0, 1100.0, 1100.0, 27.3, 803.2609),
    (1200, 0.5488, 0.5996, 0.88, 1100.0, 1100.0, 1100.0, 27.3, 650.0),
]


def properties(T):
    return np.array(
        [
            *(eurocode.concrete_conductivity(T, limit) for limit in (0, 1)),
            eurocode.concrete_density(T) / 2300,
            *(eurocode.concrete_specific_heat(T, moisture) for moisture in (0, 0.015, 0.03)),
            eurocode.steel_conductivity(T),
            eurocode.steel_specific_heat(T),
        ]
    )


@pytest.mark.parametrize("row", TABLE, ids=lambda row: str(row[0]))
def test_properties_match_two_other_libraries(row):
    assert properties(row[0] + 273.15) == pytest.approx(row[1:], rel=5e-4)


def test_properties_are_held_outside_the_standards_range():
    assert properties(200.0) == pytest.approx(properties(293.15))
    assert properties(2000.0) == pytest.approx(properties(1473.15))


@pytest.mark.parametrize("moisture", [0, 0.02, 0.1])
def test_enthalpies_are_the_integrals_of_the_heat_capacities(moisture):
    T = np.linspace(200, 1700, 150_001)
    steel = eurocode.STEEL_DENSITY * eurocode.steel_specific_heat(T)
    concrete = eurocode.concrete_density(T, 2400) * eurocode.concrete_specific_heat(T, moisture)
    for capacity, enthalpy in (
        (steel, eurocode.steel_enthalpy(T)),
        (concrete, eurocode.concrete_enthalpy(T, moisture, 2400)),
    ):
        np.testing.assert_allclose(enthalpy - enthalpy[0], cumulative_trapezoid(capacity, T, initial=0), 1e-6)
        assert np.interp(293.15, T, enthalpy) == pytest.approx(0, abs=10)
