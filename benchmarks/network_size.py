"""What a step of HeaterNetwork costs as the network grows: a ladder of heated rungs between two headers."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from support.networks import write_network
from support.rig import Rig

STEPS = 300


def ladder(rungs: int) -> dict:
    """3 · rungs branches, and 6 cells in each rung."""
    header = {"length": 2, "diameter": 0.1 * np.sqrt(rungs)}
    rung = {"length": 15, "diameter": 0.08, "loss_coefficient": 20, "mounting": "suspended", "cells": 6}
    branches = {
        "burner": ("outside", "a0", header | {"Q_nominal": 1e4 * rungs, "excess_air_nominal": 2}),
        "stack": (f"b{rungs - 1}", "outside", header | {"fan_pressure": 1000, "fan_flow": 0.05 * rungs}),
    }
    branches |= {f"rung{i}": (f"a{i}", f"b{i}", rung) for i in range(rungs)}
    for side in "ab":
        branches |= {f"{side}_{i}": (f"{side}{i}", f"{side}{i + 1}", header) for i in range(rungs - 1)}
    return branches


def seconds_per_step(rungs: int, folder: Path) -> float:
    """The best of three runs, under a firing rate that swings in three hours."""
    with Rig(
        "HeaterNetwork", options={"network": write_network(folder / "ladder.toml", ladder(rungs))}
    ) as rig:
        rig.step(3600)
        costs = []
        for _ in range(3):
            start = time.process_time()
            for _ in range(STEPS):
                rig.step(60, firing_rate_burner=0.8 + 0.2 * np.cos((rig.time - 3600) / 1800))
            costs.append((time.process_time() - start) / STEPS)
        assert rig["locked_out_burner"] == 0
        return min(costs)


if __name__ == "__main__":
    print("| Branches | Cells | µs per step of 60 s |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for rungs in map(int, sys.argv[1:] or (2, 20)):
            print(f"| {3 * rungs} | {6 * rungs} | {1e6 * seconds_per_step(rungs, Path(scratch)):.0f} |")
