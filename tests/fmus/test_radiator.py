import numpy as np
import pytest

from support.rig import Refused, Rig

DAY = 86400
FLOW = 2000 / 10  # W/K at the rating


def exact_output(excess, flow_share, exponent):
    """The closed solution of ṁ c dθ/dx = −K θⁿ, rated at 2 kW and 75/65/20 °C."""
    if exponent == 1:
        outlet = abs(excess) * (45 / 55) ** (1 / flow_share)
    else:
        power = 1 - exponent
        outlet = (abs(excess) ** power + (45**power - 55**power) / flow_share) ** (1 / power)
    return np.sign(excess) * FLOW * flow_share * (abs(excess) - outlet)


@pytest.mark.parametrize("exponent", [1, 1.3, 1.6])
def test_the_steady_output_is_exact_at_any_flow_and_with_cold_water(exponent):
    with Rig("Radiator", exponent=exponent) as radiator:
        for excess in (55, 20, -12):
            for valve in (1, 0.3, 0.1, 0.02):
                radiator.step(10 * DAY, T_supply=293.15 + excess, valve=valve)
                assert radiator["Q_room"] == pytest.approx(exact_output(excess, valve, exponent), rel=2e-3)


def test_a_rating_at_another_temperature_follows_en_442():
    with Rig("Radiator", T_supply=328.15, flow_ratio=(30 / 50) ** 1.3) as radiator:
        radiator.step(DAY)
        assert radiator["T_return"] == pytest.approx(318.15, abs=0.1)  # 55/45/20 °C
        assert radiator["Q_room"] == pytest.approx(2000 * (30 / 50) ** 1.3, rel=0.015)


def test_with_the_valve_shut_it_cools_by_the_power_law():
    capacity = 2000 * (0.0058 * 4186 + 0.026 * 500)
    coefficient = FLOW * (45**-0.3 - 55**-0.3) / 0.3
    with Rig("Radiator", T_start=343.15, valve=0) as radiator:
        radiator.step(3600)
        excess = (50**-0.3 + 0.3 * coefficient * 3600 / capacity) ** (-1 / 0.3)
        assert radiator["T_return"] - 293.15 == pytest.approx(excess, abs=0.05)
        assert radiator["E_water"] == 0
        assert radiator["E_room"] == pytest.approx(capacity * (50 - excess), rel=2e-3)


def test_frost_is_reported_unless_there_is_antifreeze():
    with Rig("Radiator", valve=0, T_room=263.15) as radiator, pytest.raises(Refused, match="has frozen"):
        radiator.step(DAY)
    with Rig("Radiator", valve=0, T_room=263.15, T_freeze=250) as radiator:
        assert radiator.step(DAY)["T_return"] == pytest.approx(263.15, abs=0.05)


def test_an_impossible_rating_is_refused():
    with pytest.raises(Refused, match="T_supply_nominal must be"):
        Rig("Radiator", T_supply_nominal=330)
