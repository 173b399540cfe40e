"""A column of dates and times, in whichever way they are spelt."""

import re
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from .cells import CellError
from .errors import InputError
from .text import fold, shorten

HOUR, DAY = 3600.0, 86400.0
_ORDERS = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first"}
# The first letters of each month's name, in English, German, Dutch, French and Spanish.
_MONTH_NAMES = (
    "jan|ene", "f[eé][bv]", "mar|mär|mrz|mrt|maa", "a[pvb]r", "may|mai|mei", "jun|juin",
    "jul|juil", "aug|aoû|ago", "sep", "o[ck]t", "nov", "d[eéi][cz]",
)  # fmt: skip
_CLOCK = re.compile(
    r"(\d+)[:h](\d\d?)(?::(\d\d?(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)
_CLOCK_START = re.compile(r"(?<![\d:])\d+[:h]\d")
_DOTTED_CLOCK = re.compile(r"(\S{6,10}) (\d\d?\.\d\d(?:\.\d\d)?)")
_COMPACT = re.compile(r"(\d{8})[T:_ ]?(\d\d)(\d\d)?(\d\d)?(Z?)")
# Only abbreviations that mean one zone: CST and IST, for example, mean several.
_ZONES = {
    "WET": "+0",
    "WEST": "+1",
    "CET": "+1",
    "CEST": "+2",
    "MEZ": "+1",
    "MESZ": "+2",
    "EET": "+2",
    "EEST": "+3",
}
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass
class Stamps:
    """The date stays apart from the clock, so that 24:00 remains on the day that it ends."""

    days: np.ndarray | None
    """Days since 1970; None where the cells have only a clock."""
    seconds: np.ndarray
    utc_offsets: np.ndarray | None = None
    """In seconds, where the cells name their zone."""
    description: str = ""

    @property
    def instants(self) -> np.ndarray:
        """Seconds on a scale that ignores changes of zone."""
        days = 0 if self.days is None else self.days
        return days * DAY + self.seconds - (0 if self.utc_offsets is None else self.utc_offsets)


def new_year(leap: bool = False) -> datetime:
    """The start of a year that stands for any other of its length."""
    return datetime(2000 if leap else 2001, 1, 1)


def year_length(leap: bool) -> float:
    return (365 + leap) * DAY


def read_date_order(text: str | None) -> str | None:
    """The order, "dmy", "mdy" or "ymd", from any of the ways to say it."""
    if text is None:
        return None
    for order, name in _ORDERS.items():
        if fold(text) in (order, fold(name), name.split("-")[0]):
            return order
    raise InputError(f"date_order is '{shorten(text)}'. Choose from {', '.join(_ORDERS.values())}.")


def stamps(cells: list[str], order: str | None, remedy: str) -> Stamps:
    """Read the cells. `remedy` tells the user how to settle the order of day and month."""
    parts = [_split(" ".join(cell.split())) for cell in cells]
    date_texts, clock_texts = [part[0] for part in parts], [part[1] for part in parts]
    clocks = {}
    for text in dict.fromkeys(clock_texts):
        try:
            clocks[text] = _clock(text, elapsed=not date_texts[0])
        except ValueError:
            raise _unreadable(cells, clock_texts.index(text)) from None
    seconds, offsets = np.array([clocks[text] for text in clock_texts]).T
    zoned = ~np.isnan(offsets)
    if zoned.any() and not zoned.all():
        index = int(np.argmax(zoned != zoned[0]))
        raise CellError(index, "some times name their zone and some do not. Write them all in one way.")
    if not any(date_texts):
        return Stamps(None, seconds, description="clock times without dates")
    days, order = _days(cells, date_texts, order, remedy)
    description = f"{_ORDERS[order]} dates" + (" with time zones" if zoned.any() else "")
    return Stamps(
        np.array([days[text] for text in date_texts]), seconds, offsets if zoned[0] else None, description
    )


def _split(cell: str) -> tuple[str, str]:
    if compact := _COMPACT.fullmatch(cell):
        return compact[1], f"{compact[2]}:{compact[3] or 0}:{compact[4] or 0}{compact[5]}"
    if not (start := _CLOCK_START.search(cell)):
        dotted = _DOTTED_CLOCK.fullmatch(cell)
        return (dotted[1], dotted[2].replace(".", ":")) if dotted else (cell, "")
    if start.start() == 0 and (clock := _CLOCK.match(cell)):
        return cell[clock.end() :].strip(" ,"), clock[0]
    return cell[: start.start()].rstrip(" ,T_-:"), cell[start.start() :]


def _clock(text: str, *, elapsed: bool) -> tuple[float, float]:
    """Seconds since midnight, and the zone's offset or NaN. A date alone stands for midnight."""
    if not text:
        return 0.0, np.nan
    start, _, name = text.rpartition(" ")
    if not (match := _CLOCK.fullmatch(start + _ZONES[name] if name in _ZONES else text)):
        raise ValueError(text)
    hours, minutes, second, half, utc, sign, zone_hours, zone_minutes = match.groups("")
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    seconds = float(second.replace(",", ".") or 0)
    if int(minutes) > 60 or seconds > 60 or (hour > 24 and not elapsed) or len(hours) > 6:
        raise ValueError(text)
    offset = int(zone_hours or 0) * 3600 + int(zone_minutes or 0) * 60
    zone = {"+": offset, "-": -offset}.get(sign, 0 if utc else np.nan)
    return hour * 3600 + int(minutes) * 60 + seconds, zone


def _days(cells: list[str], texts: list[str], order: str | None, remedy: str) -> tuple[dict[str, int], str]:
    """Each distinct date's day number, in the one order that fits them all."""
    distinct = dict.fromkeys(texts)
    if re.match(r"\D*\d{4}", texts[0]):
        orders = ["ymd"]
    elif order:
        orders = [order]
    else:  # Only day-first countries write dates with dots.
        orders = ["dmy"] if re.search(r"\d\.\s?\d", texts[0]) else ["dmy", "mdy"]
    readings: dict[str, dict[str, int]] = {each: {} for each in orders}
    for text in distinct:
        days = {each: day for each in readings if (day := _day(text, each)) is not None}
        if not days:
            raise _unreadable(cells, texts.index(text), _ORDERS[next(iter(readings))])
        readings = {each: readings[each] for each in days}
        for each, day in days.items():
            readings[each][text] = day
    (order, first), *others = readings.items()
    for _, other in others:
        if text := next((text for text in distinct if first[text] != other[text]), ""):
            one, two = (date.fromordinal(reading[text] + _EPOCH) for reading in (first, other))
            raise CellError(
                texts.index(text),
                f"the date {shorten(text)} is ambiguous: it may be {one.day} {one:%B} or {two.day} {two:%B}, "
                f"and no other row settles it. {remedy}",
            )
    return first, order


def _day(text: str, order: str) -> int | None:
    fields = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", text[:100]))
    words = re.findall(r"[^\W\d]{3,}", text[:100].lower())
    named = [number for word in words for number, name in enumerate(_MONTH_NAMES, 1) if re.match(name, word)]
    if len(fields) == 2 and named:
        year, day = fields if len(fields[0]) == 4 else reversed(fields)
        month = str(named[-1])
    elif len(fields) == 3:
        by_letter = dict(zip("ymd" if len(fields[0]) == 4 else order, fields, strict=True))
        year, month, day = (by_letter[letter] for letter in "ymd")
    else:
        return None
    century = 0 if len(year) > 2 else 1900 if int(year) > 68 else 2000
    try:
        return date(century + int(year), int(month), int(day)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None


def _unreadable(cells: list[str], index: int, order: str = "") -> CellError:
    like = f" in the {order} order of the other rows" if order and index else ""
    return CellError(
        index,
        f"'{shorten(cells[index].strip())}' is not a date and time{like}. Write it as 2018-08-14 13:05.",
    )
