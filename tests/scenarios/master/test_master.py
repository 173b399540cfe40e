import numpy as np
import pytest

from heatfmu.scenarios import run
from heatfmu.scenarios._system.reader import read_system
from heatfmu.scenarios._system.system import Overrides
from support.scenarios import RADIATOR, write


@pytest.mark.parametrize("step", [1, 60, 900])
def test_what_one_fmu_sends_arrives_in_the_other_at_any_step(tmp_path, step):
    result = run(write(tmp_path, RADIATOR), tmp_path, step=step, report=False)
    table = result.table()
    assert table["radiator.E_room"].iloc[-1] > 1e6
    np.testing.assert_allclose(table["room.E_radiator"], table["radiator.E_room"], rtol=1e-10, atol=1e-6)
    assert result.summary["energy_balance_error"] < 1e-5


def test_the_coupling_error_falls_in_proportion_to_the_step(tmp_path):
    scenario = write(tmp_path, RADIATOR)
    final = {
        s: run(scenario, tmp_path, step=s, report=False).table()["tank.T_water"].iloc[-1]
        for s in (1, 100, 400)
    }
    assert (final[400] - final[1]) / (final[100] - final[1]) == pytest.approx(4, rel=0.3)


def test_controllers_step_first_and_senders_before_receivers(tmp_path):
    members = read_system(write(tmp_path, RADIATOR), Overrides()).members
    assert [member.name for member in members] == ["valve", "radiator", "room", "tank"]


def test_a_flow_that_closes_a_loop_is_counted_while_it_is_on_its_way(tmp_path):
    # Each slab's top heats the other's, so no order suits both flows.
    loop = """
format_version = 1
[simulation]
duration = "1 h"
step = "15 min"
[components.slab]
type = "BuildingSlab"
T_channel = "60 °C"
[components.lower]
type = "BuildingSlab"
h_channel = 0
[coupling]
connections = ["slab.Q_top -> lower.Q_source_1", "lower.Q_top -> slab.Q_source_1"]
open = ["slab.Q_channel_*"]
"""
    summary = run(write(tmp_path, loop), tmp_path, report=False).summary
    assert summary["energy_balance_error"] < 1e-5


def test_flows_listed_as_open_leave_the_system(tmp_path):
    broken = ('"radiator.Q_room -> room.Q_radiator",', "")
    summary = run(write(tmp_path, RADIATOR, broken), tmp_path, report=False).summary
    assert "Nothing receives radiator.Q_room" in summary["warnings"][0]
    declared = ("[coupling]", '[coupling]\nopen = ["radiator.Q_room"]')
    summary = run(write(tmp_path, RADIATOR, broken, declared), tmp_path, report=False).summary
    assert summary["energy_balance_error"] < 1e-5
    assert not summary["warnings"]


def test_an_unconnected_input_keeps_its_default_and_set_replaces_a_connection(tmp_path):
    settings = {"radiator.valve": "25 %", "schedule.comfort": "30 °C"}
    table = run(write(tmp_path, RADIATOR), tmp_path, set=settings, report=False).table()
    assert set(table["room.T_outside"]) == {273.15}
    assert set(table["radiator.valve"]) == {0.25}
    assert set(table["valve.setpoint"]) == {303.15}


def test_only_what_is_listed_is_recorded_and_only_as_often(tmp_path):
    listed = (
        'step = "1 min"',
        'step = "1 min"\nrecord = ["room.T_*", "tank.T_water"]\nrecord_every = "30 min"',
    )
    table = run(write(tmp_path, RADIATOR, listed), tmp_path, report=False).table()
    assert list(table.index) == [0, 1800, 3600, 5400, 7200]
    assert {"room.T_air", "tank.T_water"} < set(table.columns)
    assert all(name.startswith(("room.T_", "tank.T_water")) for name in table.columns)


def test_schedules_hold_or_ramp_and_a_step_gets_their_mean(tmp_path):
    schedules = '[schedules]\nramp = { points = [[0, "0 kW"], ["1 h", "6 kW"]], linear = true }'
    edits = [
        ("[schedules]", schedules),
        ('Q_heater = "5 kW"', ""),
        ("connections = [", 'connections = ["schedule.ramp -> tank.Q_heater",'),
    ]
    table = run(
        write(tmp_path, RADIATOR, *edits), tmp_path, start="03-01 23:30", step="15 min", report=False
    ).table()
    assert list(table["schedule.comfort"]) == [290.15] * 2 + [293.15] * 4 + [290.15] * 3
    assert table["tank.E_heater"].iloc[-1] == pytest.approx((3e3 + 6e3) * 3600)


def test_a_scenarios_own_figures_match_its_table(tmp_path):
    figures = """
[figures]
top = { label = "Top", of = "room.T_air", take = "max" }
mean = { label = "Mean", of = "room.T_air", take = "mean", after = "1 h" }
rmse = { label = "RMSE", of = "room.T_air", against = "schedule.comfort", take = "rmse" }
warm = { label = "Warm", of = "room.T_air", against = "12 °C", take = "first_above" }
never = { label = "Never", of = "room.T_air", against = "90 °C", take = "first_above" }
"""
    result = run(
        write(tmp_path, RADIATOR + figures),
        tmp_path,
        step=1,
        set={"room.T_start": "11 °C", "tank.T_start": "70 °C"},
        report=False,
    )
    table, kpi = result.table(), result.kpi
    air = table["room.T_air"]
    assert kpi["top"] == air.max()
    assert kpi["mean"] == pytest.approx(air.loc[3600:].mean(), abs=1e-9)
    assert kpi["rmse"] == pytest.approx(np.sqrt(((air - table["schedule.comfort"]) ** 2).mean()))
    assert 0 < air.index[air > 285.15][0] - kpi["warm"] < 1
    assert kpi["never"] is None
