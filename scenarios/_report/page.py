"""Puts the parts of the report together."""

from pathlib import Path

from jinja2 import Template

from .._results.record import Record
from .._results.traces import Traces

_PAGE = """<!doctype html><meta charset="utf-8"><title>{{ title }}</title><h1>{{ title }}</h1>
<dl>{% for figure in figures %}<dt>{{ figure.label }}<dd>{{ figure.text }}{% endfor %}</dl>"""


def write_report(record: Record, traces: Traces, path: Path) -> None:
    figures = [*record.figures, *record.balance_figures]
    page = Template(_PAGE, autoescape=True).render(title=record.system.title, figures=figures)
    path.write_text(page, encoding="utf-8")
