import csv
import subprocess
import sys

import pytest

from heatfmu.fmus._catalogue import components
from heatfmu.scenarios._system.library import shipped
from support import ROOT
from support.scenarios import RADIATOR, command, write


def test_list_names_every_component_and_scenario(capsys):
    status, printed, _ = command(capsys, "list")
    assert status == 0
    assert {*components(), *shipped()} <= set(printed.split())


@pytest.mark.parametrize("name", components())
def test_show_describes_each_component(capsys, name):
    status, printed, _ = command(capsys, "show", name)
    assert status == 0
    assert all(heading in printed for heading in (f"{name}: ", "Parameters", "Inputs", "Outputs"))


def test_new_copies_a_scenario_that_runs_and_never_overwrites(tmp_path, capsys):
    file = tmp_path / "my house.toml"
    assert command(capsys, "new", "greenhouse", file)[0] == 0
    status, printed, _ = command(
        capsys, "run", file, "--days", 0.1, "--set", "heater.Q_nominal=35 kW", "--out", tmp_path
    )
    assert status == 0
    assert all(
        word in printed for word in ("Fuel", "Efficiency", "Energy balance", str(tmp_path / "report.html"))
    )
    file.write_text("mine")
    assert command(capsys, "new", "greenhouse", file)[0] == 2
    assert file.read_text() == "mine"


def test_the_build_script_builds_both_back_ends(tmp_path):
    subprocess.run([sys.executable, ROOT / "build_fmus.py", "Thermostat", "--out", tmp_path], check=True)
    built = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*"))
    assert built == ["native/Thermostat.fmu", "pythonfmu/Thermostat.fmu"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Thermostt"], "Did you mean 'Thermostat'"),
        (["TubularHeater", "--option", "cell=3"], "Did you mean 'cells'"),
        (["TubularHeater", "--option", "cells=1000000"], "must be a whole number from"),
        (["Thermostat", "--platform", "amiga"], "no platform"),
    ],
)
def test_build_refuses_before_it_builds(tmp_path, capsys, arguments, cause):
    status, _, error = command(capsys, "build", *arguments, "--out", tmp_path / "out")
    assert status == 2
    assert cause in error
    assert not (tmp_path / "out").exists()


def test_help_loads_no_heavy_package():
    heavy = {"numpy", "pandas", "casadi", "fmpy", "pydantic", "rich"}
    code = f"import sys, heatfmu.cli; print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


def test_users_text_stays_text_on_the_console_and_in_the_table(tmp_path, capsys):
    name, title = '=cmd|" [bold]<b>', "[red]*/ #include <x>[/blink]"
    edits = [
        ("[components.tank]", f"[components.'{name}']"),
        ('"tank.T_water -> radiator.T_supply"', f"'{name}.T_water -> radiator.T_supply'"),
    ]
    edits += [('"radiator.Q_water -> tank.Q_radiator_1"', f"'radiator.Q_water -> {name}.Q_radiator_1'")]
    status, printed, _ = command(
        capsys, "run", write(tmp_path, f"title = '{title}'{RADIATOR}", *edits), "--out", tmp_path
    )
    assert status == 0
    assert title in printed
    with (tmp_path / "results.csv").open(encoding="utf-8", newline="") as file:
        header, first = next(rows := csv.reader(file)), next(rows)
    assert len(header) == len(first)
    assert f"'{name}.T_water" in header
    assert not any(cell.startswith("=") for cell in header)
