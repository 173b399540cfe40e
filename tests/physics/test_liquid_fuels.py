import numpy as np
import pytest

from heatfmu.physics.liquid_fuels import PRESETS

T = 273.15 + np.array([0.0, 20, 40, 60])


@pytest.mark.parametrize(
    ("fuel", "stand_in", "tolerance"),
    [
        ("petrol", [0.746, 0.603, 0.5, 0.424], 0.01),  # heptane, mm²/s, CoolProp
        ("diesel", [2.969, 1.986, 1.444, 1.112], 0.08),  # dodecane, CoolProp; lighter than diesel
        ("biodiesel", [13.733, 7.377, 4.561, 3.108], 0.05),  # methyl oleate, thermo
    ],
)
def test_viscosity_changes_with_temperature_as_a_pure_stand_in_does(fuel, stand_in, tolerance):
    change = PRESETS[fuel].viscosity_at(T) / PRESETS[fuel].viscosity
    assert change == pytest.approx(np.array(stand_in) / stand_in[2], rel=tolerance)
