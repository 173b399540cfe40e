"""The numbers that a weather file states above its table: where the site is, and how its clock is set."""

import re

from ..._files.dates import HOUR
from ..._files.errors import InputError
from ..._files.sheet import Row, Sheet
from ..._files.text import shorten
from .records import Site

_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "time zone": (-12, 14),
    "elevation": (-1000, 9000),
    "irradiance time offset": (-2, 2),
    "utc_offset_seconds": (-12 * HOUR, 14 * HOUR),
}


def site_number(sheet: Sheet, line: int, name: str, text: str) -> float:
    low, high = _RANGES[name]
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = float("nan")
    if not low <= value <= high:
        raise sheet.error(
            line, f"the {name} is '{shorten(text)}'. Correct it to a number from {low:g} to {high:g}."
        )
    return value


def site_from_cells(sheet: Sheet, row: Row, name: str, places: dict[str, int]) -> Site:
    """A site whose numbers stand at fixed places in a row, as in EPW and TMY3."""
    cells = [*row.cells, *[""] * max(places.values())]
    value = {
        key: site_number(sheet, row.line, key, cells[i]) for key, i in places.items() if key != "elevation"
    }
    try:
        elevation = site_number(sheet, row.line, "elevation", cells[places["elevation"]])
    except InputError:
        elevation = None
    return Site(
        shorten(name.strip()), value["latitude"], value["longitude"], value["time zone"] * HOUR, elevation
    )


def stated_text(rows: list[Row], name: str) -> tuple[int, str] | None:
    """The line and the text of a detail given as `name: value`, in the next cell, or in the cell below."""
    label = re.compile(
        rf"[#\s]*{name.replace(' ', '[ _]?')}\s*(?:[(\[][^)\]]*[)\]])?\s*(?:[:=]\s*(.*))?", re.I
    )
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        for i, cell in enumerate(row.cells):
            if match := label.fullmatch(cell.strip()[:200]):
                beside = row.cells[i + 1].strip() if i + 1 < len(row.cells) else ""
                if match[1] or re.match(r"[+\-−]?\d", beside):
                    return row.line, match[1] or beside
                if below and i < len(below.cells):
                    return below.line, below.cells[i].strip()
    return None


def stated_number(sheet: Sheet, rows: list[Row], name: str) -> float | None:
    line, text = stated_text(rows, name) or (0, "")
    # A detail in other words, such as the zone "Europe/Berlin", is not this number.
    if number := re.fullmatch(r"(?:UTC|GMT)?\s*([+\-−]?\d+(?:[.,]\d+)?)\s*[°mh]?", text):
        return site_number(sheet, line, name, number[1])
    return None
