"""Each mistake gives exit status 2 and one message with the file, the place and the cause."""

import pytest

from support.scenarios import command, write

LINK = '"modulation.output -> heater.firing_rate"'
MISTAKES = {
    "component type": (
        '"TubularHeater"',
        '"TubeHeater"',
        "components.heater.type",
        "Did you mean 'TubularHeater'",
    ),
    "parameter": ("Q_nominal =", "Q_nomnal =", "components.heater.Q_nomnal", "Did you mean 'Q_nominal'"),
    "key": ("duration =", "duraton =", "simulation.duraton", "Did you mean 'duration'"),
    "enumeration": ('"natural_gas"', '"natral gas"', "heater.fuel", "Did you mean 'natural_gas'"),
    "option": ('length = "21 m"', 'mounting = "hung"', "heater.mounting", "suspended"),
    "range": ('"21 m"', '"-3 m"', "heater.length", "It must lie between"),
    "unit of a parameter": ('"21 m"', '"21 kW"', "heater.length", "wrong kind of unit"),
    "bare temperature": ('T_start = "15 °C"', "T_start = 15", "greenhouse.T_start", 'Write "15 °C"'),
    "bare temperature in a schedule": ('"25 °C"', "25", "schedules.T_venting.value", 'Write "25 °C"'),
    "output set": ('length = "21 m"', "T_flue = 400", "heater.T_flue", "is an output"),
    "rule": ("gain = 0.012", "output_min = 2", "components.vents", "output_min must not exceed output_max"),
    "component": (
        LINK,
        '"thermostat.demand -> heatr.firing_rate"',
        "connections[10]",
        "Did you mean 'heater'",
    ),
    "variable": (
        LINK,
        '"thermostat.demand -> heater.firing"',
        "connections[10]",
        "Did you mean 'firing_rate'",
    ),
    "unit": (LINK, '"greenhouse.T_air -> heater.firing_rate"', "connections[10]", "(K) cannot drive"),
    "direction": (LINK, '"heater.firing_rate -> thermostat.demand"', "connections[10]", "Swap the two ends"),
    "arrow": (LINK, '"thermostat.demand, heater.firing_rate"', "connections[10]", "is not a connection"),
    "driven twice": (
        LINK,
        f'{LINK}, "vents.output -> heater.firing_rate"',
        "connections[11]",
        "driven twice",
    ),
    "set and driven": ('length = "21 m"', "firing_rate = 1", "connections[10]", "driven twice"),
    "date": ('"01-08"', '"02-30"', "simulation.start", "MM-DD"),
    "step": ('step = "5 min"', 'step = "0 s"', "simulation.step", "longer than zero"),
    "too many steps": ('step = "5 min"', 'step = "0.001 s"', "simulation.step", "100,000,000"),
    "clock": ('"06:00"', '"7 am"', "schedules.T_heating.daily", "time of day"),
    "time order": (
        'value = "25 °C"',
        'points = [["2 h", "25 °C"], ["1 h", "26 °C"]]',
        "points[2]",
        "time order",
    ),
    "plot": ('= "greenhouse.T_cover"', '= "greenhouse.T_covr"', "plots[1].lines", "Did you mean 'T_cover'"),
    "score": (
        'temperature = "greenhouse.T_air"',
        'temperature = "heater.Q_flue"',
        "scores.temperature",
        "(W)",
    ),
    "fault": (
        "[control]",
        '[[faults]]\nkind = "nois"\nat = "x"\n[control]',
        "faults[1].kind",
        "Did you mean 'noise'",
    ),
    "negative price": ('"0.08 €/kWh"', '"-0.08 €/kWh"', "scores.fuel_price", "is negative"),
    "bare zero as a limit": ('highest = "30 °C"', "highest = 0", "scores.highest", 'Write "0 °C"'),
    "version": ("format_version = 1", "format_version = 2", "format_version", "Upgrade heatfmu"),
    "too many components": (
        "[coupling]",
        "".join(f"[components.c{n}]\n" for n in range(200)) + "[coupling]",
        "components",
        "200",
    ),
}


@pytest.mark.parametrize(("old", "new", "place", "cause"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_in_the_scenario(tmp_path, capsys, old, new, place, cause):
    scenario = write(tmp_path, "greenhouse", (old, new))
    status, printed, error = command(capsys, "run", scenario, "--out", tmp_path / "out")
    assert (status, printed, error.count("\n")) == (2, "", 1)
    assert error.startswith(f"Error: {scenario}, line ")
    assert place in error
    assert cause in error
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["grenhouse"], "Did you mean 'greenhouse'"),
        (["absent.toml"], "absent.toml"),
        (["greenhouse", "--weather", "absent.epw"], "absent.epw"),
        (["greenhouse", "--set", "heater.lenght=3"], "--set heater.lenght: TubularHeater has no parameter"),
        (["greenhouse", "--set", "heatr.length=3"], "Did you mean 'heater'"),
        (["greenhouse", "--set", "heater.length"], "NAME=VALUE"),
        (["greenhouse", "--set", "heater.length=nan"], "not a finite number"),
        (["greenhouse", "--days", "-1"], "--days"),
        (["greenhouse", "--start", "15 January"], "--start"),
        (["greenhouse", "--backend", "c"], "--backend"),
        (["greenhouse", "--table", "log=x.csv"], "no table 'log'"),
    ],
)
def test_a_mistake_in_the_command(tmp_path, capsys, arguments, cause):
    status, _, error = command(capsys, "run", *arguments, "--out", tmp_path / "out")
    assert (status, error.count("\n")) == (2, 1)
    assert cause in error
    assert not (tmp_path / "out").exists()
