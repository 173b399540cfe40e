"""Fits the scenario `greenhouse-bleiswijk` to measured logs, with SciPy on the FMU.

    python examples/fit_greenhouse.py reference.csv aicu.csv
    python examples/fit_greenhouse.py reference.csv --check aicu.csv

One set of values serves all the logs. The search starts from the guesses below, not from the scenario's own
fitted values, and prints lines to paste into the scenario.
"""

import argparse
import ctypes
import tempfile
from pathlib import Path

import fmpy
import numpy as np
from scipy.optimize import least_squares

from heatfmu.fmus import build
from heatfmu.scenarios import Plant, run

SCENARIO = "greenhouse-bleiswijk"
UNKNOWNS = {  # lowest, guess, highest; in SI
    "sun_transmittance": (0.4, 0.6, 0.8),
    "vent_discharge": (0.15, 0.3, 0.65),
    "zone_mixing": (0.1, 0.4, 1.5),
    "blackout_screen_leak": (0.002, 0.02, 0.1),
    "rail_pipe_conductance": (1.5, 3.0, 9.0),
    "crop_pipe_conductance": (0.4, 1.0, 2.0),
    "stomata_day": (0.003, 0.008, 0.02),
    "stomata_night": (0.0003, 0.0015, 0.003),
    "transpiration_limit": (2e-5, 6e-5, 2e-4),
    "crop_size_start": (0.02, 0.1, 0.3),
    "fog_capacity": (0.0, 3e-5, 1e-4),
    "soil_excess_start": (0.0, 4.0, 10.0),
    "T_neighbour": (288.15, 292.15, 296.15),
    "neighbour_exposure": (0.0, 0.2, 0.5),
    "neighbour_sun_rise": (0.0, 0.01, 0.025),
}
DRIVEN_BY = {
    "T_outside": "Tout",
    "RH_outside": "Rhout",
    "wind_speed": "Windsp",
    "global_irradiance": "Iglob",
    "net_longwave": "Pyrgeo",
    "T_rail_pipe": "PipeLow",
    "T_crop_pipe": "PipeGrow",
    "vent_lee": "VentLee",
    "vent_wind": "Ventwind",
    "energy_screen": "EnScr",
    "blackout_screen": "BlackScr",
    "lamps": "AssimLight",
}
STEP = 900.0  # s: three rows at a time, which makes the search three times as fast
EQUALLY_BAD = np.array([1.0, 0.065])  # an error of 1 K weighs as much as one of 6.5 % RH
PULL = 0.1  # towards the guesses: moving a value across its whole range weighs like an error of 0.1 K


def run_scenario(log: Path, values: dict[str, float], **options):
    """The scenario's summary and table, with these values for the greenhouse."""
    settings = {f"greenhouse.{name}": value for name, value in values.items()}
    with tempfile.TemporaryDirectory() as folder:
        result = run(SCENARIO, folder, tables={"log": log}, set=settings, report=False, **options)
        return result.summary, result.table()


class Compartment:
    """The scenario's FMU on one log, stepped directly so that the log is read only once."""

    def __init__(self, log: Path, folder: str, days: float | None) -> None:
        summary, table = run_scenario(log, {}, step=STEP, days=days)
        self.measured = table[["log.Tair", "log.RHair"]].to_numpy()[1:]
        self.counted = ~np.isnan(self.measured) & (table.index.to_numpy()[1:, None] >= 86400)
        with Plant(SCENARIO, tables={"log": log}) as plant:
            columns = plant.forecast(summary["duration"], STEP / 2)
        self.inputs = np.column_stack([columns[f"log.{name}"][1::2] for name in DRIVEN_BY.values()])

        description = fmpy.read_model_description(folder)
        self.fmu = fmpy.instantiate_fmu(folder, description, "CoSimulation")
        self.reference = {each.name: each.valueReference for each in description.modelVariables}
        reals = {each.name for each in description.modelVariables if each.type == "Real"}
        self.known = {
            name: value for name, value in summary["parameters"]["greenhouse"].items() if name in reals
        }

    def _references(self, names):
        return (ctypes.c_uint * len(names))(*(self.reference[name] for name in names))

    def errors(self, values: dict[str, float]) -> np.ndarray:
        """Model less measurement after the first day, running freely."""
        fmu, settings = self.fmu, self.known | values
        fmu.reset()
        fmu.setupExperiment(tolerance=1e-3)
        fmu.setReal(self._references(settings), list(settings.values()))
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()

        driven, read = self._references(DRIVEN_BY), self._references(["T_air", "RH_air"])
        predicted = np.empty(self.measured.shape)
        rows = zip(np.ctypeslib.as_ctypes(self.inputs), np.ctypeslib.as_ctypes(predicted), strict=True)
        for index, (inputs, outputs) in enumerate(rows):
            fmu.fmi2SetReal(fmu.component, driven, len(driven), inputs)
            fmu.fmi2DoStep(fmu.component, index * STEP, STEP, True)
            fmu.fmi2GetReal(fmu.component, read, len(read), outputs)
        return ((predicted - self.measured) / EQUALLY_BAD)[self.counted] / np.sqrt(len(predicted))


def fit(logs: list[Path], unknowns=UNKNOWNS, days: float | None = None) -> dict[str, float]:
    lowest, guess, highest = np.array(list(unknowns.values())).T

    def values(place: np.ndarray) -> dict[str, float]:
        """From each value's place in its range, counted from 1 to 2 as SciPy's differences are relative."""
        return dict(zip(unknowns, (lowest + (place - 1) * (highest - lowest)).tolist(), strict=True))

    def residuals(place: np.ndarray) -> np.ndarray:
        errors = np.concatenate([each.errors(values(place)) for each in compartments])
        return np.concatenate([errors / np.sqrt(len(logs)), PULL * (place - start)])

    start = 1 + (guess - lowest) / (highest - lowest)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        fmpy.extract(str(build("GreenhouseAir")), folder)
        compartments = [Compartment(log, folder, days) for log in logs]
        found = least_squares(residuals, start, bounds=(1, 2), diff_step=3e-3, ftol=1e-3, x_scale=0.1)
        for each in compartments:
            each.fmu.freeInstance()
    return {name: float(f"{value:.4g}") for name, value in values(found.x).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("logs", nargs="+", type=Path, help="the logs to fit")
    parser.add_argument("--check", nargs="+", type=Path, default=[], help="logs to run with the result only")
    arguments = parser.parse_args()
    values = fit(arguments.logs)
    for name, value in values.items():
        print(f"{name} = {value}")
    for log in (*arguments.logs, *arguments.check):
        kpi = run_scenario(log, values)[0]["kpi"]
        role = "fitted" if log in arguments.logs else "not fitted"
        print(f"# {log.name}, {role}: RMSE {kpi['T_rmse']:.3f} K and {100 * kpi['RH_rmse']:.2f} % RH")


if __name__ == "__main__":
    main()
