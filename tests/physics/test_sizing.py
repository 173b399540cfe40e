import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatfmu.physics import sizing

C = 273.15


def test_the_worked_soil_example():
    assert sizing.soil_temperature_above_pipe(0.8, 0.4, 1.2) - C == pytest.approx(27.468, abs=5e-4)
    assert sizing.soil_temperature_between_pipes(0.8, 0.4, 1.2) - C == pytest.approx(24.747, abs=5e-4)
    assert sizing.soil_heat_flux(0.8, 1.2) == pytest.approx(30.594, abs=5e-4)


@pytest.mark.parametrize(("cover", "a"), [("glass", 1.0), ("film", 0.8)])
def test_heating_power_with_tabulated_air(cover, a):
    """Dry air weighs 1.395 kg/m³ at −20 °C and 1.204 kg/m³ at 20 °C."""
    expected = 6 * 300 * 40 * (1 + a * (1.395 - 1.204)) / 0.8
    beta = sizing.zone_ratio(C + 20, C + 30, C - 20)
    assert sizing.heating_power(6, 300, C + 20, C - 20, cover, beta) == pytest.approx(expected, rel=1e-3)


def test_the_duct_formulas_are_the_balances_in_rounded_form():
    """The hand method's 342·10³ is ρ T c_p at 97 kPa, and its 174 is ρ T / 2 at 100 kPa."""
    T = C + 55
    flow = sizing.warm_air_flow(40e3, T, C + 15)
    assert flow * 97e3 / (287.05 * T) * 1007 * 40 == pytest.approx(40e3, rel=0.01)
    assert sizing.duct_speed(flow, 0.4) == pytest.approx(flow / (math.pi * 0.2**2), rel=0.003)
    assert sizing.duct_diameter(flow, sizing.duct_speed(flow, 0.4)) == pytest.approx(0.4)
    assert sizing.duct_pressure(2, 8, T) == pytest.approx(2 * 1e5 / (287.05 * T) * 8**2 / 2, rel=0.003)


def test_a_jet_by_hand():
    """X = 0.082 · 2 + 0.145 · 0.04 = 0.1698 m, so d0 / X = 0.23557."""
    assert sizing.jet(2, 0.04, 10, 30) == pytest.approx(
        (1.17162, 1.13074, 0.22379, 2.47350, 1.59717), rel=1e-4
    )


@given(st.floats(0.3, 5), st.floats(2, 20), st.floats(0.1, 1.5))
def test_the_largest_hole_just_meets_its_limit(distance, start, limit):
    for_speed = sizing.hole_diameter_for_speed(distance, start, limit)
    for_temperature = sizing.hole_diameter_for_temperature(distance, start, limit)
    assert sizing.jet(distance, for_speed, start, 1).axial_speed == pytest.approx(limit)
    assert sizing.jet(distance, for_temperature, 1, start).axial_excess == pytest.approx(limit)


@pytest.mark.parametrize(
    ("length", "rows", "pitch"), [(60, 2, 0.3), (40, 2, 0.2), (39, 4, 0.39), (15, 6, 0.225)]
)
def test_rows_are_added_in_pairs_until_the_pitch_is_200_mm(length, rows, pitch):
    assert sizing.holes(0.4, length, 0.02, 1.0) == pytest.approx((400, rows, pitch))
