import re

import pytest

from heatfmu._files.errors import InputError
from heatfmu.scenarios._sizing.sheet import size
from support import ROOT
from support.scenarios import command

EXAMPLE = ROOT / "examples" / "sizing.toml"


@pytest.fixture
def changed(tmp_path):
    """The example with other values. A new key goes at the end, or in place of the key `instead_of`."""

    def changed(instead_of=None, **values):
        text = EXAMPLE.read_text(encoding="utf-8")
        for key, value in values.items():
            text, found = re.subn(rf"(?m)^{instead_of or key} = .*", f"{key} = {value!r}", text)
            text += "" if found else f"{key} = {value!r}\n"
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        return size(tmp_path / "a.toml")

    return changed


def figures(sheet):
    return {line.label: line.value for lines in sheet.sections.values() for line in lines}


def test_the_command_prints_the_worked_example(capsys):
    status, printed, warned = command(capsys, "size", EXAMPLE)
    for figure in ("27.468 +°C", "24.747 +°C", "30.594 +W/m²"):
        assert re.search(figure, printed)
    assert (status, warned) == (0, "")


def test_the_example_by_hand():
    """ρ is 1.3674 kg/m³ at −15 °C and 1.2208 at 16 °C; the temperature at the plants sets the holes."""
    power = 6.4 * 340 * 31 * 1.1466 / 0.95
    flow = power * 328 / (342e3 * 39) / 2
    hole = 0.082 * 1.5 * 3 / (0.35 * 39 - 0.145 * 3)
    expected = {
        "Heating power Q": power,
        "Soil heating power": 200 * 30.594,
        "Flow in each duct L": flow,
        "Duct diameter d": (1.27 * flow / 8) ** 0.5,
        "Total pressure at the inlet": 2 * 174 * 64 / 328,
        "Hole diameter d0": hole,
        "Holes in each duct n": 306,
        "Rows": 4,
        "Pitch": 4 * 24 / 306,
        "Temperature on the axis": 273.15 + 19,
    }
    found = figures(size(EXAMPLE))
    assert {label: found[label] for label in expected} == pytest.approx(expected, rel=1e-4)


def test_given_values_override_derived_ones(changed):
    found = figures(changed(diameter="500 mm", hole_diameter="25 mm", power="60 kW"))
    assert found["Inlet speed v0"] == pytest.approx(1.27 * 30e3 * 328 / (342e3 * 39) / 0.25)
    assert found["Holes in each duct n"] == 600
    assert figures(changed("beta", T_roof="25 °C"))["Zone ratio β"] == pytest.approx(31 / 40)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_however_it_is_saved(tmp_path, encoding):
    text = EXAMPLE.read_text(encoding="utf-8").replace("[soil]", "[Soil]").replace("T_plants", "t_plants")
    text = text.replace('"0.8 m"', '"0,8 m"').replace("\n", "\r\n\r\n")
    (tmp_path / "a.toml").write_bytes(text.encode(encoding))
    assert size(tmp_path / "a.toml") == size(EXAMPLE)


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"spacing": "3 m"}, "not physical: .*the pipes give no heat"),
        ({"depth": "2 m"}, "not physical: .*outside 5 °C to 45 °C"),
        ({"spacing": "0.1 m", "conductivity": 0.3}, "not physical: .*between the pipes is warmer"),
        ({"diameter": "300 mm"}, "above the allowed inlet_speed"),
        ({"hole_diameter": "40 mm"}, "The jets pass excess_at_plants. Lower hole_diameter to 27.9 mm"),
        ({"hole_area_ratio": 0.5}, "leaves the holes at about 16 m/s"),
    ],
)
def test_warnings(changed, values, warning):
    assert re.search(warning, changed(**values).warnings[0])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"T_supply": "10 °C"}, "duct.T_supply: supply air at 10 °C cannot heat .* Raise T_supply"),
        ({"T_outside": "20 °C"}, "house.T_outside: .*Lower T_outside"),
        ({"distance_to_plants": "0.1 m", "length": "5 m"}, "duct.length: .*has room for fewer.*Raise length"),
        (
            {"speed_at_plants": 40, "excess_at_plants": 50},
            "speed_at_plants|excess_at_plants: .*hole_diameter",
        ),
        ({"hole_diameter": "0.5 m"}, "duct.hole_diameter: .*Give a smaller hole_diameter"),
        ({"diameter": "50 mm"}, "duct.diameter: .*Raise diameter"),
        ({"T_plants": 16}, 'house.T_plants: .*ambiguous.*"16 °C"'),
        ({"floor_area": "-5 m²"}, "house.floor_area: .*out of range"),
        ({"spacing": 800}, "soil.spacing: .*without a unit is in m"),
        ({"lenght": 3}, "Did you mean 'length'"),
    ],
)
def test_refusals_say_which_value_to_change(changed, values, message):
    with pytest.raises(InputError, match=rf"a.toml, line \d+, .*({message})"):
        changed(**values)
