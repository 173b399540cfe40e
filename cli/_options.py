"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._files.errors import InputError

Scenario = Annotated[
    str, Argument(metavar="SCENARIO", help="A shipped name (see `heatfmu list`) or a TOML file.")
]
Weather = Annotated[
    Path | None, Option(metavar="FILE", help="EPW, TMY3, PVGIS or CSV weather. Default: Greensboro.")
]
WeatherShift = Annotated[str | None, Option(metavar="TIME", help='Move the weather in time, such as "1 h".')]
Start = Annotated[str | None, Option(metavar="MM-DD", help="The first day.")]
Days = Annotated[float | None, Option(metavar="N", help="The length of the run.")]
Step = Annotated[str | None, Option(metavar="SECONDS", help='The communication step: 60, or "15 min".')]
Backend = Annotated[str | None, Option(metavar="native|pythonfmu", help="Which FMUs run. Default: native.")]
Set = Annotated[
    list[str] | None,
    Option("--set", metavar="COMPONENT.NAME=VALUE", help='Change a value, such as heater.Q_nominal="35 kW".'),
]
Tables = Annotated[
    list[str] | None, Option("--table", metavar="NAME=FILE", help="The file for a scenario's table.")
]


def assignments(flag: str, given: list[str] | None) -> dict[str, str]:
    """Repeated `NAME=VALUE` arguments."""
    pairs = [text.partition("=") for text in given or ()]
    for name, equals, value in pairs:
        if not (name.strip() and equals and value.strip()):
            raise InputError(
                f"{flag} {name}{equals}{value}: write it as NAME=VALUE, in quotes if it holds a space."
            )
    return {name.strip(): value.strip() for name, _, value in pairs}
