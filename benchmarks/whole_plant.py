"""The whole-plant FMU against the master: CPU time, and the error of each in the air's temperature.

    python benchmarks/whole_plant.py [DAYS]

Both run the scenario with its controllers, and give the temperature every five minutes. The reference is the
same FMU at a tolerance of 1e-7; that the master converges to it shows in the table.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import fmpy
import numpy as np

from heatfmu.scenarios import Plant, export

INTERVAL = 300.0
CASES = [("plant", {}), ("greenhouse", {}), ("greenhouse", {"thermostat.sample_period": "60 s"})]
Timed = tuple[np.ndarray, float]


def timed(advance: Callable[[int], float], rows: int) -> Timed:
    begun = time.process_time()
    temperatures = np.array([advance(row) for row in range(rows)])
    return temperatures, time.process_time() - begun


def whole(folder: str, rows: int, tolerance: float | None = None) -> Timed:
    description = fmpy.read_model_description(folder, validate=False)
    wanted = [each.valueReference for each in description.modelVariables if each.name == "greenhouse_T_air"]
    fmu = fmpy.instantiate_fmu(folder, description, "CoSimulation")
    fmu.setupExperiment(tolerance=tolerance)
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()

    def advance(row: int) -> float:
        fmu.doStep(row * INTERVAL, INTERVAL)
        return fmu.getReal(wanted)[0]

    result = timed(advance, rows)
    fmu.freeInstance()
    return result


def master(scenario: str, changes: dict[str, str], rows: int, step: float) -> Timed:
    with Plant(scenario, inputs=[], outputs=["greenhouse.T_air"], step=step, set=changes) as plant:
        return timed(lambda _: plant.step(repeat=round(INTERVAL / step))["greenhouse.T_air"], rows)


def main(days: float) -> None:
    rows = round(days * 86400 / INTERVAL)
    for scenario, changes in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            fmu = export(scenario, Path(scratch) / "whole.fmu", closed_loop=True, set=changes)
            folder = fmpy.extract(fmu, Path(scratch) / "whole")
            reference, _ = whole(folder, rows, 1e-7)
            results = {"one FMU": whole(folder, rows)}
        results |= {f"master, {step} s": master(scenario, changes, rows, step) for step in (300, 60, 10, 2)}
        print(
            f"{scenario}, {days:g} days", *(f"{name} = {value}" for name, value in changes.items()), sep=", "
        )
        print(f"{'':23}CPU s   ratio   RMS error, K   largest, K")
        for label, (temperatures, seconds) in results.items():
            error, ratio = temperatures - reference, seconds / results["one FMU"][1]
            rms, largest = np.sqrt(np.mean(error**2)), np.abs(error).max()
            print(f"  {label:16} {seconds:9.3f} {ratio:7.1f} {rms:14.5f} {largest:12.5f}", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 2)
