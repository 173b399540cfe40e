"""A table as a time series: which columns give the time, whether it advances, and what to do about gaps."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from . import dates
from .cells import CellError
from .dates import DAY, Stamps
from .errors import InputError, suggestion
from .quantities import conversion
from .table import Column, Header, Table
from .text import fold, shorten

_DATES = ("date", "datum", "fecha", "data", "дата")
_CLOCKS = ("time", "zeit", "uhrzeit", "tijd", "heure", "hora", "час", "время")
_BOTH = ("datetime", "date/time", "timestamp", "zeitstempel", "elapsed", "elapsed time")
_FIELDS = ("year", "month", "day", "hour", "minute")
TIME_NAMES = (*_DATES, *_CLOCKS, *_BOTH, *_FIELDS)
_DATE = r"\d[-/.] ?\d+[-/.] ?\d|\d{8}|[^\W\d]{3}.*\d"
_SPREADSHEET_DAY_OF_1970 = 25569
_MISSING_MARKS = (-999.0, -999.9, -9900.0, -9999.0, -9999.9, -99999.0)


def time_columns(header: Header, name: str | None = None) -> list[Column]:
    """One column; or a date and a clock; or year, month, day, hour and perhaps minute."""

    def looks_like(column: Column | None, pattern: str) -> Column | None:
        return column if column and re.search(pattern, header.first_cell(column)[:100]) else None

    date = looks_like(header.first_of(_DATES), _DATE)
    clock = looks_like(header.first_of(_CLOCKS), ":") or looks_like(header.find("hour"), r"^\d\d?(:|$)")
    chosen = header.find(name) if name else None
    if name and not chosen:
        raise missing_column(header, name)
    if date and clock and chosen in (None, date, clock):
        return [date, clock]
    if single := chosen or header.first_of(_BOTH) or date or header.first_of((*_CLOCKS, "date")):
        return [single]
    fields = [header.find(field) for field in _FIELDS]
    if all(fields[:4]):
        return list(filter(None, fields))
    return [next((each for each in header.columns if looks_like(each, _DATE)), header.columns[0])]


def missing_column(header: Header, name: str, taken: Collection[Column | None] = ()) -> InputError:
    """`taken` are the columns that other names have found, which are no use as a hint."""
    others = [shorten(each.header) for each in header.columns if each.header and each not in taken]
    hint = f"{suggestion(name, others)} " if others else ""
    return header.sheet.error(
        header.line, f"there is no column '{shorten(name)}'. {hint}Add the column, or name the right one."
    )


def read_times(table: Table, columns: list[Column], order: str | None, remedy: str) -> Stamps:
    """The rows' times. `remedy` tells the user how to settle the order of day and month."""
    texts = [[cell.strip() for cell in table.texts(each)] for each in columns]
    if len(columns) > 2:
        joined = [f"{y}-{m}-{d} {h}:{''.join(rest) or 0}" for y, m, d, h, *rest in zip(*texts, strict=True)]
    elif len(columns) == 2 and re.search(_DATE, texts[1][0][:100]):
        joined = texts[1]
    elif len(columns) == 2:
        # A workbook's dates come with a clock of midnight.
        joined = [
            f"{day.removesuffix(' 00:00:00')} {clock}{':00' * clock.isdecimal()}"
            for day, clock in zip(*texts, strict=True)
        ]
    else:
        joined = texts[0]
    # A header such as "Date (MM/DD/YYYY)" says the order itself.
    letters = "".join(dict.fromkeys(re.findall("[dmy]", columns[0].unit.lower())))
    order = order or (letters if letters in ("dmy", "mdy", "ymd") else None)
    compact_date = re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d(\d{4}|\d{6})?", joined[0])
    if re.fullmatch(r"[+-]?\d*[.,]?\d*([eE][+-]?\d+)?", joined[0]) and not compact_date:
        return _counted_times(table, columns[0])
    try:
        return dates.stamps(joined, order, remedy)
    except CellError as error:
        raise table.error(error.index, columns[0], str(error)) from None


def _counted_times(table: Table, column: Column) -> Stamps:
    """Time as a number: elapsed, in the header's unit or else in seconds, or a serial date."""
    values, unit = table.numbers(column)
    suffix = re.fullmatch(r"(?:.*[ _/])?(s|sec|seconds?|min|minutes?|h|hours?|days?)", column.name.lower())
    unit = unit or (suffix[1] if suffix else "")
    if not unit and fold(column.name) not in map(fold, (*TIME_NAMES, "t")):
        raise table.sheet.error(
            table.header.line,
            f"the time was sought in the column '{shorten(column.header)}', which holds plain numbers. "
            "Head the time's column 'time' for dates, or with its unit, as 'time (s)', for elapsed time.",
        )
    try:
        seconds = values * conversion(unit or "s", "s")[0]
    except InputError as error:
        raise table.error(0, column, str(error)) from None
    if (wild := np.abs(seconds) > 1e11).any():
        raise table.error(int(np.argmax(wild)), column, "this is too large for a time. Check its unit.")
    if not unit and 20_000 < values[0] < 80_000 and (np.diff(values) < 1).any():
        days, seconds = np.divmod(np.round((values - _SPREADSHEET_DAY_OF_1970) * DAY), DAY)
        return Stamps(days, seconds, description="a spreadsheet's serial dates")
    if 5e8 < seconds[0] < 4e9:
        days, seconds = np.divmod(seconds, DAY)
        return Stamps(days, seconds, np.zeros_like(days), "Unix times")
    return Stamps(None, seconds, description=f"elapsed time in {unit or 'seconds, as it has no unit'}")


def check_advancing(table: Table, time: np.ndarray) -> None:
    """Refuse a clock that stands still or runs backwards."""
    steps = np.diff(time)
    if not (steps <= 0).any():
        return
    i = int(np.argmax(steps <= 0))
    cause = f"runs backwards by {duration(-steps[i])} from" if steps[i] else "repeats that of"
    remedy = "Sort the rows by time, oldest first, and remove those that repeat."
    if i and abs(steps[i - 1] - steps[i] - 3600) < 1:
        remedy = (
            "If summer time ends here, export the file in UTC or standard time, or with each time's zone, "
            "as in 02:30+02:00. Otherwise remove the rows that repeat."
        )
    raise table.error(i + 1, None, f"the time {cause} {table.sheet.line_word} {table.lines[i]}. {remedy}")


def blank_missing_marks(values: np.ndarray) -> np.ndarray:
    """Loggers write −9999 and the like for "no value". They count as such where no real value comes near."""
    marked = np.isin(values, _MISSING_MARKS)
    if marked.any() and not (values[~marked] < 0.5 * values[marked].max()).any():
        return np.where(marked, np.nan, values)
    return values


@dataclass
class Gaps:
    """Bridges the gaps in a table's columns with straight lines, and counts them."""

    table: Table
    time: np.ndarray
    limit: float
    remedy: str

    def __post_init__(self) -> None:
        steps = np.diff(self.time)
        self.step = float(np.sort(steps)[(len(steps) - 1) // 2])
        self._blank = np.zeros(len(self.time), bool)
        self._left_out = steps > 1.5 * self.step
        self._longest = steps[self._left_out].max(initial=0)
        if (long := self._left_out & (steps > self.limit)).any():
            i = int(np.argmax(long))
            raise self.table.error(
                i + 1, None, f"there is a gap of {duration(steps[i])} before this row, {self._beyond_limit()}"
            )

    def bridge(self, column: Column | None, values: np.ndarray) -> np.ndarray:
        """The values without NaN. A gap at either end holds the nearest value."""
        blank = np.isnan(values)
        if not blank.any():
            return values
        if blank.all():
            raise self.table.error(0, column, "the column has no values. Fill it in.")
        first, after = np.flatnonzero(np.diff(blank, prepend=False, append=False)).reshape(-1, 2).T
        spans = self.time[np.minimum(after, len(values) - 1)] - self.time[np.maximum(first - 1, 0)]
        if (spans > self.limit).any():
            i = int(np.argmax(spans > self.limit))
            last = f"{self.table.sheet.line_word} {self.table.lines[after[i] - 1]}"
            raise self.table.error(
                first[i],
                column,
                f"values are missing from here to {last}: a gap of {duration(spans[i])}, "
                f"{self._beyond_limit()}",
            )
        self._blank |= blank
        self._longest = max(self._longest, spans.max())
        return np.where(blank, np.interp(self.time, self.time[~blank], values[~blank]), values)

    def notes(self) -> list[str]:
        count = np.count_nonzero(np.diff(self._blank, prepend=False, append=False)) // 2
        count += np.count_nonzero(self._left_out & ~self._blank[1:] & ~self._blank[:-1])
        if not count:
            return []
        rows = np.count_nonzero(self._blank)
        blank = f", over {rows} row{'s' * int(rows > 1)} with empty cells" if rows else ""
        return [
            f"Bridged {count} gap{'s' * int(count > 1)}{blank}; the longest is {duration(self._longest)}."
        ]

    def _beyond_limit(self) -> str:
        return f"beyond the limit of {duration(self.limit)}. {self.remedy}"


def duration(seconds: float) -> str:
    """A span of time as people say it."""
    for unit, size, least in (("days", DAY, 2 * DAY), ("h", 3600, 3600), ("min", 60, 60)):
        if abs(seconds) >= least:
            return f"{seconds / size:.4g} {unit}"
    return f"{seconds:.4g} s"
