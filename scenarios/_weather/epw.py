"""EnergyPlus weather files. Hour 1 is the hour that ends at 01:00, in the header's standard time."""

import re
from itertools import islice

import numpy as np

from ..._files.dates import HOUR
from ..._files.sheet import Row, Sheet
from ..._files.table import Column, Header, Table
from ..._files.text import fold
from ...physics.constants import ZERO_CELSIUS
from .records import Records, lay_on_calendar, zone_name
from .site import site_from_cells, stated_number

# The field's place and name, the value from which it counts as missing, and its factor and offset to SI.
_FIELDS = {
    "T_outside": (6, "dry bulb temperature", 99.9, 1, ZERO_CELSIUS),
    "T_dew": (7, "dew point temperature", 99.9, 1, ZERO_CELSIUS),
    "RH_outside": (8, "relative humidity", 999, 0.01, 0),
    "pressure": (9, "atmospheric pressure", 999999, 1, 0),
    "sky_infrared": (12, "horizontal infrared radiation", 9999, 1, 0),
    "global_irradiance": (13, "global horizontal radiation", 9999, 1, 0),
    "direct_irradiance": (14, "direct normal radiation", 9999, 1, 0),
    "diffuse_irradiance": (15, "diffuse horizontal radiation", 9999, 1, 0),
    "wind_speed": (21, "wind speed", 999, 1, 0),
    "total_cloud": (22, "total sky cover", 99, 0.1, 0),
    "opaque_cloud": (23, "opaque sky cover", 99, 0.1, 0),
}
_CLOCK = {"year": (0, 9999), "month": (1, 12), "day": (1, 31), "hour": (0, 24)}
_WIDTH = 24
_HEAD_ROWS = 30


def is_epw(sheet: Sheet) -> bool:
    rows = list(islice(sheet.rows(), _HEAD_ROWS))
    starts = {fold(row.cells[0]) for row in rows}
    return "dataperiods" in starts or (sheet.path.suffix.lower() == ".epw" and "location" in starts)


def read_epw(sheet: Sheet) -> Records:
    head = {fold(row.cells[0]): row for row in islice(sheet.rows(), _HEAD_ROWS)}
    for name in ("LOCATION", "DATA PERIODS"):
        if fold(name) not in head:
            raise sheet.error(
                None, f"the EPW header has no {name} line: the file is cut short (truncated). Get it again."
            )
    location, periods = head["location"], head["dataperiods"]
    while len(location.cells) > 10 and not location.cells[-1].strip():
        location.cells.pop()
    extra = max(len(location.cells) - 10, 0)  # A comma in the place's name moves the numbers along.
    places = {
        name: i + extra for i, name in enumerate(("latitude", "longitude", "time zone", "elevation"), 6)
    }
    site = site_from_cells(sheet, location, "".join(location.cells[1:2]), places)

    clock = [Column(i, name, name) for i, name in enumerate(_CLOCK)]
    sources = {name: Column(i, label, label) for name, (i, label, *_) in _FIELDS.items()}
    if not (first := next(sheet.rows(periods.line + 1), None)):
        raise sheet.error(periods.line, "no records follow the header: the file is truncated. Get it again.")
    header = Header(sheet, periods.line, [*clock, *sources.values()], [], first.line)
    table = Table(header, clock[0], header.columns, width=_WIDTH)
    year, month, day, hour = (_whole_numbers(table, column, *_CLOCK[column.name]) for column in clock)
    _check_complete(table, periods, month, day, hour)

    # Files write the minute as 0 or 60 for the same hour, so records are timed by their place in the hour.
    stated = re.fullmatch(r"\s*([1-9]\d?)\s*", "".join(periods.cells[2:3]))
    per_hour = int(stated[1]) if stated else 1
    middle = (hour - 1 + (np.arange(len(hour)) % per_hour + 0.5) / per_hour) * HOUR
    time, leap_years = lay_on_calendar(year, month, day, middle)
    assert site.utc_offset is not None
    note = f"Each record is timed at the middle of its interval, in {zone_name(site.utc_offset)}."
    comments = [row for name, row in head.items() if name.startswith("comments")]
    if (offset := stated_number(sheet, comments, "irradiance time offset")) is not None:
        time += (0.5 / per_hour + offset) * HOUR + site.utc_offset
        note = (
            f"PVGIS writes its rows in UTC, with the irradiance {offset:+g} h from each hour's end: "
            f"they are moved to {zone_name(site.utc_offset)}."
        )

    records = Records("EPW", site, table, time, leap_years, sources=sources, notes=[note])
    for name, (_, _, missing, factor, zero) in _FIELDS.items():
        values = table.numbers(sources[name])[0]
        records.values[name] = np.where(values >= missing, np.nan, values * factor + zero)
    return records


def _whole_numbers(table: Table, column: Column, low: int, high: int) -> np.ndarray:
    values = table.numbers(column)[0]
    if (wrong := ~((values >= low) & (values <= high) & (values % 1 == 0))).any():
        raise table.error(int(np.argmax(wrong)), column, f"this must be a whole number from {low} to {high}.")
    return values.astype(int)


def _check_complete(table: Table, periods: Row, month: np.ndarray, day: np.ndarray, hour: np.ndarray) -> None:
    """A part of a year is welcome, if the header says that it is one."""
    ends = [re.findall(r"\d{1,4}", cell) for cell in periods.cells[5:] if "/" in cell]
    end = tuple(int(number) for number in ends[-1] if len(number) < 3)[:2] if ends else ()
    last = (month[-1], day[-1])
    if len(end) == 2 and (last != end or hour[-1] < 23) and not (last == (1, 1) and len(hour) > 8760):
        raise table.error(
            -1,
            None,
            f"the records stop at {last[0]}/{last[1]} hour {hour[-1]}, after {len(hour)} rows, but "
            f"DATA PERIODS runs to {end[0]}/{end[1]}: the file is cut short (truncated). Get it again or, "
            f"for a part of a year, end it with a whole day and correct the dates on line {periods.line}.",
        )
