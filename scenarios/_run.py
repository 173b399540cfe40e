"""Runs a scenario from start to end, and writes its table, summary and report."""

import contextlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._files.errors import RunError
from ._results import folder
from ._results.figure import Figure
from ._results.record import Record
from ._results.table import TableWriter
from ._results.traces import Traces
from ._simulation import Simulation
from ._system.reader import read_system
from ._system.system import Overrides

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[str, float | None], None]


@dataclass(frozen=True)
class Result:
    """A finished run: its folder, and the content of its `summary.json`."""

    folder: Path
    summary: dict[str, Any]
    _figures: tuple[Figure, ...] = ()
    _shelf: Path | None = None

    @property
    def kpi(self) -> dict[str, Any]:
        return self.summary["kpi"]

    @property
    def report(self) -> Path:
        return self.folder / folder.REPORT

    def table(self) -> "pd.DataFrame":
        """`results.csv`, in SI, indexed by seconds from the start."""
        import pandas as pd

        return pd.read_csv(self.folder / folder.TABLE, index_col="time")


def run(
    scenario: str | Path,
    out: str | Path,
    *,
    weather: str | Path | None = None,
    weather_shift: float | str | None = None,
    start: str | None = None,
    days: float | None = None,
    step: float | str | None = None,
    backend: str | None = None,
    set: Mapping[str, Any] | None = None,
    tables: Mapping[str, str | Path] | None = None,
    report: bool = True,
    progress: Progress | None = None,
) -> Result:
    """Run a shipped scenario or a scenario file, and write its results into the folder `out`.

    The keywords are the options of `heatfmu run`: `set={"heater.Q_nominal": "35 kW"}`. `progress` is
    called with what is being done and the share of it that is done, or None. Wrong input raises
    `InputError` before anything is simulated; a failure in mid-run raises `RunError`.
    """
    tell = progress or (lambda stage, share: None)
    overrides = Overrides(weather, weather_shift, start, days, step, backend, set or {}, tables or {})
    system = read_system(scenario, overrides, lambda stage: tell(stage, None))
    with contextlib.closing(Simulation(system)) as simulation:
        names, every = _recorded(simulation)
        with folder.staging(Path(out)) as staged:
            traces = _traces(simulation) if report else None
            failure = _simulate(simulation, staged / folder.TABLE, names, every, traces, tell)
            record = simulation.record()
            if traces and failure is None:
                failure = _draw(record, traces, staged / folder.REPORT, tell)
            summary = record.summary(names, None if failure is None else str(failure) or "interrupted")
            (staged / folder.SUMMARY).write_text(summary, encoding="utf-8")
            shelf = folder.publish_run(staged, complete=failure is None)
    if isinstance(failure, RunError | OSError):
        kept = Path(out) / folder.incomplete(folder.TABLE)
        raise RunError(f"{failure}\nThe rows so far are in {kept}.") from failure
    if failure:
        raise failure
    return Result(Path(out), json.loads(summary), (*record.figures, *record.balance_figures), shelf)


def _recorded(simulation: Simulation) -> tuple[list[str], int]:
    """The table's variables, and the steps between its rows."""
    system, columns = simulation.system, simulation.tally.columns
    spec, place = system.spec.simulation, system.place / "simulation"
    for index, plot in enumerate(system.spec.plots):
        for label, reference in plot.lines.items():
            columns.find(reference, system.place / "plots" / index / "lines" / label)
    interval = 0.0 if spec.record_every is None else (place / "record_every").duration(spec.record_every)
    return columns.matching(spec.record, place / "record"), max(round(interval / system.timing.step), 1)


def _traces(simulation: Simulation) -> Traces:
    layout, timing = simulation.master.layout, simulation.system.timing
    return Traces(layout.column, layout.size, timing.steps, timing.step)


def _simulate(
    simulation: Simulation, path: Path, names: list[str], every: int, traces: Traces | None, tell: Progress
) -> BaseException | None:
    """Step to the end, writing the table on the way. Returns what stopped it early, if anything did."""
    master, steps = simulation.master, simulation.system.timing.steps
    with path.open("wb") as file:
        table = TableWriter(file, {name: master.layout.column[name] for name in names}, every)

        def write(first: int, rows: np.ndarray) -> None:
            numbers = first + np.arange(len(rows))
            table.write(numbers, numbers * master.step, rows)

        simulation.listeners = [write, traces.add] if traces else [write]
        for listener in simulation.listeners:
            listener(0, master.values[None])
        stride = min(max(steps // 200, 1), simulation.block)
        try:
            try:
                while master.steps < steps:
                    tell("Simulating", master.steps / steps)
                    simulation.advance(min(stride, steps - master.steps))
            finally:
                simulation.flush()
        except (RunError, KeyboardInterrupt) as failure:
            return failure
    return None


def _draw(record: Record, traces: Traces, path: Path, tell: Progress) -> BaseException | None:
    """Write the report. Returns what stopped it, if anything did, so that the rows are still kept."""
    try:
        tell("Drawing the report", None)
        from ._report import write_report

        write_report(record, traces, path)
    except (Exception, KeyboardInterrupt) as failure:
        path.unlink(missing_ok=True)
        return failure
    return None
