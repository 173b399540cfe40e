"""A measured log, from CSV or xlsx, as SI time series without gaps."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from . import series
from .dates import read_date_order
from .errors import InputError
from .sheet import read_sheet
from .table import Column, Table, find_header
from .text import shorten
from .units import Unit, read_unit

_DATE_REMEDY = 'Set date_order = "day-first" or "month-first" for this table, or write dates as 2018-04-03.'
_GAP_REMEDY = "Fill the gap, cut the log there, or raise max_gap for this table."


@dataclass(frozen=True)
class Log:
    time: np.ndarray
    """Seconds from the first row."""
    columns: dict[str, np.ndarray]
    units: dict[str, str]
    """Each column's SI unit, in FMI's spelling."""
    first: datetime | None
    """The first row's date and time, by the log's own clock."""
    notes: list[str]


def read_log(
    path: Path | str,
    columns: Mapping[str, str],
    *,
    time_column: str | None = None,
    date_order: str | None = None,
    max_gap: float,
    sparse: Collection[str] = (),
) -> Log:
    """Read the `columns`, each given with its unit; an empty unit is the header's, or else none.

    Gaps of up to `max_gap` seconds are bridged, except in the `sparse` columns, which keep NaN where blank.
    """
    sheet = read_sheet(path)
    header = find_header(sheet, [*columns, *series.TIME_NAMES, *filter(None, [time_column])])
    found = {}
    for name in columns:
        if not (column := header.find(name)):
            raise series.missing_column(header, name, [header.find(each) for each in columns])
        found[name] = column
    clock = series.time_columns(header, time_column)
    table = Table(header, clock[0], [*clock, *found.values()])

    try:
        order = read_date_order(date_order)
    except InputError as error:
        raise sheet.error(None, str(error)) from None
    stamps = series.read_times(table, clock, order, _DATE_REMEDY)
    time = np.round(stamps.instants - stamps.instants[0], 6)
    series.check_advancing(table, time)
    gaps = series.Gaps(table, time, max_gap, _GAP_REMEDY)

    values, units = {}, {}
    for name, column in found.items():
        numbers, file_unit = table.numbers(column)
        unit = _unit(table, column, columns[name], file_unit)
        si = series.blank_missing_marks(numbers) * unit.factor + unit.offset
        values[name], units[name] = si if name in sparse else gaps.bridge(column, si), unit.si

    first = None
    if stamps.days is not None:
        first = datetime(1970, 1, 1) + timedelta(float(stamps.days[0]), float(stamps.seconds[0]))
    summary = (
        f"{len(time)} rows, every {series.duration(gaps.step)} for {series.duration(time[-1])}"
        f"{f' from {first:%Y-%m-%d %H:%M}' if first else ''}, "
        f"read as {sheet.description} and {stamps.description}."
    )
    return Log(time, values, units, first, [summary, *sheet.notes, *gaps.notes()])


def _unit(table: Table, column: Column, stated: str, in_file: str) -> Unit:
    def refuse(message: str) -> InputError:
        return table.sheet.error(table.header.line, f"column '{shorten(column.header)}': {message}")

    try:
        unit = read_unit(stated or in_file)
    except InputError as error:
        raise refuse(str(error)) from None
    try:
        other = read_unit(in_file) if in_file.strip("-") else unit
    except InputError:
        return unit  # What stands in the header's brackets is a remark.
    if other.powers != unit.powers or not (
        math.isclose(other.factor, unit.factor) and other.offset == unit.offset
    ):
        raise refuse(
            f"the file gives the unit {shorten(in_file)}, but the scenario states {shorten(stated)}. "
            "Correct the one that is wrong."
        )
    return unit
