import numpy as np
import pytest

from heatfmu.physics import fire


# The values that design tables print for EN 1991-1-2's curves, in °C after so many minutes.
@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("iso834", {5: 576, 30: 842, 60: 945, 90: 1006, 120: 1049, 240: 1153}),
        ("hydrocarbon", {1: 743, 5: 948, 10: 1034, 30: 1098, 120: 1100}),
        ("external", {5: 588, 10: 662, 15: 676, 60: 680}),
    ],
)
def test_tabulated_values(name, table):
    found = fire.CURVES[name](60.0 * np.array(list(table))) - 273.15
    assert found == pytest.approx(list(table.values()), abs=0.51)


@pytest.mark.parametrize("curve", fire.CURVES.values())
def test_nothing_burns_before_ignition(curve):
    assert curve(-100) == curve(0) == pytest.approx(293.15)
