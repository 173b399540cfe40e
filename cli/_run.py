"""`heatfmu run`."""

from pathlib import Path
from typing import Annotated

import typer

from . import _options as options
from ._console import print_table, progress_bar, warn


def run(
    scenario: options.Scenario,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go. Default: out/SCENARIO.")
    ] = None,
    weather: options.Weather = None,
    weather_shift: options.WeatherShift = None,
    start: options.Start = None,
    days: options.Days = None,
    step: options.Step = None,
    backend: options.Backend = None,
    settings: options.Set = None,
    tables: options.Tables = None,
) -> None:
    """Run a scenario, and write its results and report."""
    from .. import scenarios

    with progress_bar() as progress:
        result = scenarios.run(
            scenario,
            out or Path("out") / Path(scenario).stem,
            weather=weather,
            weather_shift=weather_shift,
            start=start,
            days=days,
            step=step,
            backend=backend,
            set=options.assignments("--set", settings),
            tables=options.assignments("--table", tables),
            progress=progress,
        )
    summary = result.summary
    for note in summary["notes"]:
        print(note)
    days_run = summary["duration"] / 86400
    length = f"{days_run:.4g} day{'s' * (days_run != 1)}" if days_run >= 1 else f"{24 * days_run:.3g} h"
    period = f"{length} from {summary['start']}" if summary["weather"] else length
    title = f"{summary['title']}: {period}, steps of {summary['step']:g} s, {summary['backend']} FMUs"
    rows = [(each.label, each.shown_number, each.shown_unit, each.note) for each in result._figures]
    print("\n" if summary["notes"] else "", end="")
    print_table(title, rows or [("No key figures",)], right=[1])
    warn(summary["warnings"])
    if result._shelf:
        print(f"Earlier results: {result._shelf}")
    print(f"Report: {result.report}")
