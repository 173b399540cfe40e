import pickle
import zipfile

import numpy as np
import pytest

from heatfmu.fmus import build
from heatfmu.scenarios import InputError, Plant, RunError, Snapshot, run
from support.relay import DESCRIPTION, build_relay, with_relay
from support.scenarios import RADIATOR, write


@pytest.fixture(scope="module")
def relay(tmp_path_factory):
    return build_relay(tmp_path_factory.mktemp("relay"))


@pytest.mark.parametrize("output", ["burner.on", "burner.level"])
def test_a_foreign_fmu_closes_the_loop_on_the_greenhouse(tmp_path, relay, output):
    table = run(with_relay(tmp_path, relay, output), tmp_path, days=0.25, step=60, report=False).table()
    assert table["greenhouse.T_air"].loc[7200:].mean() == pytest.approx(285.15, abs=1)
    assert table["relay.switches"].iloc[-1] == np.abs(np.diff(table["heater.firing_rate"])).sum() > 10


def test_a_boolean_input_is_set_and_can_be_driven(tmp_path, relay):
    scenario = with_relay(tmp_path, relay, more="enabled = false")
    assert run(scenario, tmp_path, days=0.1, report=False).kpi["fuel_kWh"] < 1e-6
    with Plant(scenario, inputs=["relay.enabled"], outputs=["relay.burner.on"]) as plant:
        assert [plant.step({"relay.enabled": on})["relay.burner.on"] for on in (False, True)] == [0, 1]


def test_a_discarded_step_fails_the_run_with_the_fmus_own_words(tmp_path, relay):
    with pytest.raises(RunError, match=r"relay \(Relay\) failed at t = 600 s .*gave up after 600 s"):
        run(with_relay(tmp_path, relay, more="discard.after = 600"), tmp_path, days=1, step=60)


def test_an_fmu_that_cannot_save_its_state_is_named(tmp_path, relay):
    with Plant(with_relay(tmp_path, relay)) as plant, pytest.raises(InputError, match="relay cannot save"):
        plant.snapshot()


@pytest.mark.parametrize("entry", ["../outside.txt", "/absolute.txt", "a/../../b", "..\\up.txt", "C:/drive"])
def test_an_archive_whose_paths_leave_its_folder_is_refused(tmp_path, entry):
    with zipfile.ZipFile(tmp_path / "bad.fmu", "w") as archive:
        archive.writestr("modelDescription.xml", DESCRIPTION)
        archive.writestr(entry, "text")
    with pytest.raises(InputError, match="leaves the FMU's folder"):
        run(with_relay(tmp_path, tmp_path / "bad.fmu"), tmp_path / "out")


def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.fmu", "w") as archive:
        archive.writestr("resources/zeros", "0")
        archive.getinfo("resources/zeros").file_size = 3 * 2**30  # as its directory declares
    with pytest.raises(InputError, match="exceeds the limit of 1 GiB"):
        run(with_relay(tmp_path, tmp_path / "big.fmu"), tmp_path / "out")


CONTROLLER = """
class Valve:
    inputs = {"T": "K"}
    outputs = {"opening": "1", "calls": "1"}

    def __init__(self, T_set, fails_at=1e9, answer=None):
        self.T_set, self.fails_at, self.answer, self.calls = T_set, fails_at, answer, []

    def step(self, time, step, inputs):
        self.calls.append(time)
        if time >= self.fails_at:
            return {"opening": 0, "calls": float(self.answer)} if self.answer else 1 / 0
        return {"opening": inputs["T"] < self.T_set, "calls": len(self.calls)}
"""


def with_class(folder, more=""):
    (folder / "mine.py").write_text(CONTROLLER)
    return write(
        folder,
        RADIATOR,
        ('type = "PIController"', f'python = "mine.py:Valve"\nT_set = "14 °C"\n{more}'),
        ('"schedule.comfort -> valve.setpoint",', ""),
        ("valve.measured", "valve.T"),
        ("valve.output", "valve.opening"),
    )


def test_a_python_class_acts_on_the_measurement_at_the_start_of_each_step(tmp_path):
    table = run(with_class(tmp_path), tmp_path, days=0.5, report=False).table()
    was_cold = (table["room.T_air"] < 287.15).to_numpy()[:-1]
    assert 0 < was_cold.mean() < 1
    assert np.array_equal(table["radiator.valve"].to_numpy()[1:], was_cold)


def test_a_snapshot_holds_a_python_class(tmp_path):
    with Plant(with_class(tmp_path), outputs=["valve.calls"]) as plant:
        plant.step(repeat=3)
        saved = plant.snapshot()
        saved.save(tmp_path / "a.snapshot")
        for each in (saved, saved, Snapshot.load(tmp_path / "a.snapshot")):
            plant.restore(each)
            assert plant.step(repeat=2) == {"valve.calls": 5}


def test_an_attribute_that_a_file_would_change_is_named_and_can_be_pickled(tmp_path):
    scenario = with_class(tmp_path)
    (tmp_path / "mine.py").write_text(CONTROLLER.replace("answer, []", "answer, [(1, 2)]"))
    with Plant(scenario, outputs=["valve.calls"]) as plant:
        with pytest.raises(InputError, match=r"valve.calls cannot be saved"):
            plant.snapshot().save(tmp_path / "a.snapshot")
        plant.restore(pickle.loads(pickle.dumps(plant.snapshot())))
        assert plant.step() == {"valve.calls": 2}


def test_a_snapshot_holds_an_fmu_that_the_scenario_names_by_its_file(tmp_path):
    fmu = build("PIController", tmp_path)
    with Plant(write(tmp_path, RADIATOR, ('type = "PIController"', f"fmu = '{fmu}'")), [], ["*"]) as plant:
        plant.step(repeat=30)
        plant.snapshot().save(tmp_path / "a.snapshot")
        expected = plant.step(repeat=30)
        plant.restore(Snapshot.load(tmp_path / "a.snapshot"))
        assert plant.step(repeat=30) == expected


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ("", r"valve \(Valve\) failed at t = 120 s .*ZeroDivisionError"),
        ("answer = 'nan'", "valve.calls is not a finite number at t = 180 s"),
    ],
)
def test_a_python_class_that_fails_is_named(tmp_path, more, reason):
    with pytest.raises(RunError, match=reason):
        run(with_class(tmp_path, f"fails_at = 120\n{more}"), tmp_path)
    assert len((tmp_path / "results.incomplete.csv").read_text().splitlines()) == 4
