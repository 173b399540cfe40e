"""Puts the parts of the report together."""

import itertools
import math
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import orjson
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from .._results.figure import Figure
from .._results.record import Record
from .._results.traces import Traces
from .balances import sheet
from .clock import Clock, span_text
from .coupling import coupling_diagram
from .pictures import component_pictures
from .plots import time_plots
from .sankey import sankey
from .settings import settings
from .style import signed, tied

_TEMPLATES = Path(__file__).with_name("templates")
_LEADING = ("fuel_kWh", "efficiency", "hours_too_cold", "condensate_kg")
_MOST_OWN_LEADING, _MOST_IN_A_ROW = 5, 5


def write_report(record: Record, traces: Traces, path: Path) -> None:
    system = record.system
    clock = Clock.of(system, record.simulated)
    plots = time_plots(system, traces)
    components = [(member, component_pictures(member, record, traces, clock)) for member in system.members]
    pictures = [*plots, *(picture for _, each in components for picture in each)]
    charts = [chart for picture in pictures for chart in picture.charts]
    leading, others = _figures(record)

    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"signed": signed, "span": span_text, "tied": tied}
    page = environment.get_template("report.html").render(
        system=system,
        period=clock.period,
        version=version("heatfmu"),
        warnings=record.warnings,
        leading=leading,
        columns=math.ceil(len(leading) / max(math.ceil(len(leading) / _MOST_IN_A_ROW), 1)),
        others=others,
        plots=plots,
        components=[(member, each) for member, each in components if each],
        sankey=sankey(record.energy),
        sheets=[each for each in (sheet("Energy", record.energy), sheet("Water", record.water)) if each],
        coupling=coupling_diagram(system),
        settings=[(member, settings(member, record.parameters[member.name])) for member in system.members],
        chart_numbers=itertools.count(),
        data=_script_json({"clock": clock.axis(), "charts": charts}),
        style=_asset(_TEMPLATES / "report.css"),
        script=_asset(_TEMPLATES / "report.js"),
        plotly=_asset(Path(str(files("plotly"))) / "package_data" / "plotly.min.js"),
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _figures(record: Record) -> tuple[list[Figure], list[Figure]]:
    """Those that lead, and the rest. Where no fuel is burnt, the scenario's own come first."""
    every = [*record.figures, *record.balance_figures]
    own = every[: min(len(record.system.spec.figures), _MOST_OWN_LEADING)]
    usual = [figure for name in _LEADING for figure in every if figure.name == name and figure not in own]
    balance = [figure for figure in every if figure.name == "energy_balance_error"]
    burns = any(figure.name == "fuel_kWh" for figure in usual)
    leading = [*usual, *balance, *own] if burns else [*own, *usual, *balance]
    return leading, [figure for figure in every if figure not in leading]


def _script_json(content: object) -> Markup:
    """JSON that no text in it can break out of a script element."""
    return Markup(orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY).decode().replace("<", "\\u003c"))


def _asset(path: Path) -> Markup:
    return Markup(path.read_text(encoding="utf-8"))
