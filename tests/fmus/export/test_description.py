"""What an FMU says of itself."""

import zipfile
from xml.etree import ElementTree

import pytest
from fmpy.validation import validate_fmu

from heatfmu.fmus import build
from support.native.direct import ERROR, Direct, described
from support.native.models import AWKWARD_TEXT, Awkward


def xml_of(fmu):
    return ElementTree.fromstring(zipfile.Path(fmu, "modelDescription.xml").read_bytes())


def dependencies(unknowns):
    return {each.variable.name: {known.name for known in each.dependencies} for each in unknowns}


def test_dependencies_are_exact(kettle):
    description = described(kettle)
    stored = {name: set() for name in ("T", "E", "E_loss", "reading", "readings")}
    assert dependencies(description.outputs) == stored | {"Q_loss": {"T", "T_air"}, "E_stored": {"T"}}
    assert dependencies(description.derivatives) == {
        "der(T)": {"T", "T_air", "Q", "is_on"},
        "der(E)": {"Q"},
        "der(E_loss)": {"T", "T_air"},
    }
    initial = dependencies(description.initialUnknowns)
    assert initial["T"] == initial["reading"] == {"T_air", "warmer"}
    assert initial["E_stored"] == {"T_air", "warmer", "capacity"}
    assert initial["E"] == set()


def test_units_types_and_bounds(kettle):
    assert validate_fmu(str(kettle)) == []
    variables = Direct(kettle).variables
    air = variables["T_air"]
    assert (air.unit, air.displayUnit, air.min, air.max, air.start) == (
        "K",
        "degC",
        "253.15",
        "323.15",
        "293.15",
    )
    difference = xml_of(kettle).find(".//ScalarVariable[@name='warmer']/Real")
    assert (difference.get("relativeQuantity"), difference.get("displayUnit")) == ("true", None)
    assert [item.name for item in variables["lid"].declaredType.items] == ["on", "off"]
    assert (variables["is_on"].type, variables["readings"].type) == ("Boolean", "Integer")
    assert (variables["loss"].variability, variables["capacity"].variability) == ("tunable", "fixed")
    assert (variables["der(E)"].unit, variables["der(E)"].derivative) == ("W", variables["E"])
    base = next(unit.baseUnit for unit in described(kettle).unitDefinitions if unit.name == "W/K")
    assert (base.kg, base.m, base.s, base.K) == (1, 2, -3, -1)


def test_flows_name_their_totals_and_accounts(kettle):
    root = xml_of(kettle)
    path = "Annotations/Tool[@name='heatfmu']/Signal"
    assert {v.get("name"): s.attrib for v in root.iter("ScalarVariable") for s in v.findall(path)} == {
        "Q": {"total": "E", "account": "gained", "saturates": "true"},
        "Q_loss": {"total": "E_loss", "account": "lost"},
        "E_stored": {"account": "stored"},
    }


def test_an_fmu_carries_its_page_icon_and_licences(kettle):
    with zipfile.ZipFile(kettle) as archive:
        assert archive.read("model.png").startswith(b"\x89PNG")
        assert "from -20 °C to 50 °C" in archive.read("documentation/index.html").decode()
        assert b"MIT" in archive.read("documentation/licenses/license.txt")
        assert b"Modelica Association" in archive.read("documentation/licenses/license-fmi-headers.txt")


@pytest.mark.parametrize(
    ("value", "ending"), [(0.0, "."), (2.0, " = 200 %% is out of range: it must be at most 100 %%.")]
)
def test_text_stays_text_in_the_description_the_page_and_the_log(value, ending):
    path, name = build(Awkward), f"size_{AWKWARD_TEXT}"
    assert validate_fmu(str(path)) == []
    page = zipfile.Path(path, "documentation/index.html").read_text(encoding="utf-8")
    assert "<script>" not in page and "<i>" not in page
    fmu = Direct(path).set(**{name: value}).do("EnterInitializationMode")
    assert fmu.variables["same"].description == AWKWARD_TEXT
    assert fmu.call("ExitInitializationMode") == ERROR
    assert fmu.log[0].endswith(AWKWARD_TEXT.replace("%", "%%").replace("#", "##") + ending)
