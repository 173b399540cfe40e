"""`heatfmu export`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from . import _options as options
from ._console import progress_bar, warn


def export(
    scenario: options.Scenario,
    out: Annotated[
        Path, Option(metavar="FILE.ssp|FILE.fmu", help="A package of FMUs, or the whole plant as one FMU.")
    ],
    weather: options.Weather = None,
    weather_shift: options.WeatherShift = None,
    start: options.Start = None,
    days: options.Days = None,
    step: options.Step = None,
    settings: options.Set = None,
    tables: options.Tables = None,
    platform: Annotated[
        str, Option(metavar="host|all", help="all: Linux, Windows and macOS binaries.")
    ] = "host",
    closed_loop: Annotated[
        bool, Option("--closed-loop", help="Keep the controllers inside the FMU, as an SSP always does.")
    ] = False,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace a file that has other content.")] = False,
) -> None:
    """Write a scenario for other tools, as an SSP package or one FMU."""
    from .. import scenarios

    warnings: list[str] = []
    with progress_bar() as progress:
        progress(f"Building {out.name}", None)
        scenarios.export(
            scenario,
            out,
            weather=weather,
            weather_shift=weather_shift,
            start=start,
            days=days,
            step=step,
            set=options.assignments("--set", settings),
            tables=options.assignments("--table", tables),
            platform=platform,
            closed_loop=closed_loop,
            overwrite=overwrite,
            warn=warnings.append,
        )
    warn(warnings)
    print(out)
