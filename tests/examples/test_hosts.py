"""The examples for tools that the tests cannot run use the names of the FMU as it is built."""

import re

import fmpy
import pytest

from heatfmu.scenarios import export
from support import ROOT
from support.exports import variables


@pytest.fixture(scope="module")
def fmu(tmp_path_factory):
    return export("greenhouse", tmp_path_factory.mktemp("hosts") / "greenhouse.fmu")


def test_the_modelica_model_drives_every_input_and_reads_only_outputs(fmu):
    text = (ROOT / "examples/GreenhouseControl.mo").read_text(encoding="utf-8")
    assert f"{fmpy.read_model_description(fmu).modelExchange.modelIdentifier}_me_FMU house;" in text
    driven = set(re.findall(r"(?m)^ *house\.(\w+) =", text))
    read = set(re.findall(r"= house\.(\w+)", text))
    assert driven == variables(fmu, "input").keys()
    assert set() < read <= variables(fmu, "output").keys()


def test_the_matlab_script_drives_every_input_and_reads_only_outputs(fmu):
    text = (ROOT / "examples/greenhouse_control.m").read_text(encoding="utf-8")
    assert set(re.findall(r"\bin\('(\w+)'\)", text)) == variables(fmu, "input").keys()
    assert set() < set(re.findall(r"\bout\('(\w+)'\)", text)) <= variables(fmu, "output").keys()
