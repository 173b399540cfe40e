"""A run that fails keeps its rows, and never harms those of an earlier run."""

import json
import resource
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from heatfmu.scenarios import run
from support.scenarios import RADIATOR, command, write

FILES = ("results.csv", "summary.json", "report.html")


@pytest.fixture
def earlier(tmp_path):
    """A folder, with an awkward name, that holds a finished run; and a check that it still does."""
    out = tmp_path / "résultats d'été 温室"
    run(write(tmp_path, RADIATOR), out)
    contents = {name: (out / name).read_bytes() for name in FILES}

    def is_intact(folder=out):
        return all((folder / name).read_bytes() == contents[name] for name in FILES) and not list(
            out.glob(".*")
        )

    return out, is_intact


def test_an_fmu_that_fails_in_mid_run_is_named_with_the_time_and_the_reason(tmp_path, earlier, capsys):
    out, is_intact = earlier
    boiling = ["--set", "tank.volume=10 L", "--set", "tank.Q_heater=40 kW"]
    status, _, error = command(capsys, "run", tmp_path / "scenario.toml", *boiling, "--out", out)
    assert status == 1
    kept = pd.read_csv(out / "results.incomplete.csv")["time"]
    assert len(kept) > 5
    parts = (f"tank (WaterTank) failed at t = {kept.iloc[-1]:g} s", "boiled dry", "incomplete")
    assert all(part in error for part in parts)
    assert json.loads((out / "summary.incomplete.json").read_text())["complete"] is False
    assert is_intact()


def test_ctrl_c_while_the_report_is_drawn_keeps_every_row(tmp_path, earlier):
    out, is_intact = earlier

    def interrupt(stage, share):
        if "report" in stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "scenario.toml", out, progress=interrupt)
    assert (out / "results.incomplete.csv").read_bytes() == (out / "results.csv").read_bytes()
    assert is_intact()


def test_a_second_run_moves_the_first_aside(tmp_path, earlier):
    out, is_intact = earlier
    assert len(run(tmp_path / "scenario.toml", out, step="1 h").table()) == 3
    assert is_intact(out / "earlier" / "1")


def long_run(tmp_path, out, **keywords):
    arguments = [
        sys.executable,
        "-m",
        "heatfmu.cli",
        "run",
        tmp_path / "scenario.toml",
        "--days",
        "3650",
        "--out",
        out,
    ]
    return subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, **keywords)


def test_ctrl_c_keeps_the_rows_so_far(tmp_path, earlier):
    out, is_intact = earlier
    process = long_run(tmp_path, out, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    while process.poll() is None and not any(
        path.stat().st_size > 1e6 for path in out.glob(".*/results.csv")
    ):
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
    assert not pd.read_csv(out / "results.incomplete.csv").isna().any().any()
    assert is_intact()


def test_a_full_disk_is_reported(tmp_path, earlier):
    out, is_intact = earlier
    process = long_run(
        tmp_path, out, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**22, 2**22))
    )
    assert "could not be written" in process.communicate()[1]
    assert process.returncode == 1
    assert is_intact()
