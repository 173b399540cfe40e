"""A thermostat as another tool would export it: in °C, with dotted names and a Boolean output."""

import subprocess
import zipfile
from pathlib import Path

import fmpy

from support import ROOT, tool
from support.scenarios import write

DESCRIPTION = """<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Relay" guid="{1}" variableNamingConvention="structured">
  <CoSimulation modelIdentifier="Relay" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions><Unit name="degC"><BaseUnit K="1" offset="273.15"/></Unit></UnitDefinitions>
  <ModelVariables>
    <ScalarVariable name="sensor.T" valueReference="0" causality="input">
      <Real unit="degC" start="20"/></ScalarVariable>
    <ScalarVariable name="control.setpoint" valueReference="1" causality="parameter" variability="fixed">
      <Real unit="degC" start="15"/></ScalarVariable>
    <ScalarVariable name="discard.after" valueReference="2" causality="parameter" variability="fixed">
      <Real start="1e30"/></ScalarVariable>
    <ScalarVariable name="burner.level" valueReference="3" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="enabled" valueReference="0" causality="input" variability="discrete">
      <Boolean start="true"/></ScalarVariable>
    <ScalarVariable name="burner.on" valueReference="1" causality="output" variability="discrete">
      <Boolean/></ScalarVariable>
    <ScalarVariable name="switches" valueReference="0" causality="output" variability="discrete">
      <Integer/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="4"/><Unknown index="6"/><Unknown index="7"/></Outputs>
  </ModelStructure>
</fmiModelDescription>
"""


def build_relay(folder):
    library = folder / f"Relay{fmpy.sharedLibraryExtension}"
    headers, source = Path(fmpy.__file__).parent / "c-code", ROOT / "tests/support/foreign_controller.c"
    subprocess.run([tool("cc", "gcc"), "-shared", "-fPIC", f"-I{headers}", source, "-o", library], check=True)
    with zipfile.ZipFile(folder / "relay.fmu", "w") as archive:
        archive.writestr("modelDescription.xml", DESCRIPTION)
        archive.write(library, f"binaries/{fmpy.platform}/{library.name}")
    return folder / "relay.fmu"


def with_relay(folder, relay, output="burner.on", more=""):
    return write(
        folder,
        "greenhouse",
        (
            "[components.vents]",
            f"[components.relay]\nfmu = '{relay}'\ncontrol.setpoint = '12 °C'\n{more}\n[components.vents]",
        ),
        ("modulation.output -> heater.firing_rate", f"relay.{output} -> heater.firing_rate"),
        ("thermostat.T_measured,", "thermostat.T_measured, relay.sensor.T,"),
        ('"thermostat.demand",', '"relay.*",'),
    )
