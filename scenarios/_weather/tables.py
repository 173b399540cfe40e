"""Weather in a table with named columns: TMY3, PVGIS, Open-Meteo, or anyone's own CSV or xlsx."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from ..._files import series
from ..._files.dates import DAY, HOUR, Stamps
from ..._files.errors import InputError
from ..._files.quantities import conversion
from ..._files.sheet import Sheet
from ..._files.table import Column, Header, Table, find_header
from ..._files.text import fold, shorten
from .records import Records, Site, lay_on_calendar, zone_name
from .site import site_from_cells, stated_number, stated_text
from .variables import MEASURED, VARIABLES

_DATE_REMEDY = "Write the dates as 2018-04-03, or head the column 'date (DD/MM/YYYY)' or 'date (MM/DD/YYYY)'."


def read_table(sheet: Sheet) -> Records:
    headers = [header for name, variable in VARIABLES.items() for header in (name, *variable.headers)]
    header = find_header(sheet, [*headers, *series.TIME_NAMES])
    found = {name: header.first_of((name, *variable.headers)) for name, variable in VARIABLES.items()}
    sources = {name: column for name, column in found.items() if column}
    if "T_outside" not in sources:
        raise sheet.error(
            header.line,
            "this is not an EPW or TMY3 file, and no column holds the air's temperature. "
            "In a table, head that column 'temperature (°C)'.",
        )
    clock = series.time_columns(header)
    table = Table(header, clock[0], [*clock, *sources.values()])
    stamps = series.read_times(table, clock, None, _DATE_REMEDY)
    kind = _kind(header)
    site = _site(header, kind)
    records = Records(kind, site, table, *_calendar_time(stamps), sources=sources)
    if kind == "Table":
        records.notes.append(f"The column '{shorten(clock[0].header)}' holds {stamps.description}.")
    step = float(np.median(np.diff(records.time)))
    _move_to_standard_time(records, header, clock[0], stamps)
    _move_to_irradiance(records, header, step)
    if kind in ("TMY3", "PVGIS typical year") and np.ptp(records.time) < 365 * DAY - 1.5 * step:
        raise table.error(
            -1,
            None,
            f"the rows stop here, after {len(table.lines)} of a year's 8760 hours: the file is cut short "
            "(truncated). Get it again or, for a part of a year, remove the lines above the header.",
        )
    records.values = {name: _in_si(records, name, step) for name in sources}
    return records


def _kind(header: Header) -> str:
    if header.find("Dry-bulb") and header.above and len(header.above[-1].cells) >= 7:
        return "TMY3"
    if header.find("T2m") and stated_text(header.above, "latitude"):
        return "PVGIS typical year" if header.find("G(h)") else "PVGIS"
    return "Open-Meteo" if stated_text(header.above, "utc_offset_seconds") else "Table"


def _site(header: Header, kind: str) -> Site:
    sheet, above = header.sheet, header.above
    if kind == "TMY3":
        places = {"time zone": 3, "latitude": 4, "longitude": 5, "elevation": 6}
        return site_from_cells(sheet, above[-1], above[-1].cells[1].title(), places)
    latitude, longitude, elevation, zone = (
        stated_number(sheet, above, name) for name in ("latitude", "longitude", "elevation", "time zone")
    )
    return Site("", latitude, longitude, None if zone is None else zone * HOUR, elevation)


def _calendar_time(stamps: Stamps) -> tuple[np.ndarray, list[bool]]:
    if stamps.days is None:  # Counted from 1 January, as `heatfmu weather` writes it.
        return stamps.seconds.copy(), [bool(365 * DAY < np.ptp(stamps.seconds) < 366 * DAY)]
    days = stamps.days.astype(int).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    year, month = np.divmod(months.astype(int), 12)
    return lay_on_calendar(year + 1970, month + 1, (days - months).astype(int) + 1, stamps.seconds)


def _move_to_standard_time(records: Records, header: Header, clock: Column, stamps: Stamps) -> None:
    """Rows in UTC, or in summer time, go to the site's standard time."""
    site = records.site
    written: np.ndarray | float | None = stamps.utc_offsets
    if written is None and (fold(clock.unit) in ("utc", "gmt") or records.format.startswith("PVGIS")):
        written = 0.0
    elif written is None:
        written = stated_number(header.sheet, header.above, "utc_offset_seconds")
    if written is None:
        if site.utc_offset is None:
            records.notes.append("The times name no zone, so they are taken as local standard time.")
        return
    zone = site.utc_offset if site.utc_offset is not None else _named_zone(header)
    if zone is None and np.any(written):
        zone = float(np.min(written))
    if zone is None and site.longitude is not None:
        zone = round(((site.longitude + 180) % 360 - 180) / 15) * HOUR
        records.notes.append("The file gives no local zone, so that of its longitude is used.")
    if zone is None:
        records.notes.append("The rows are in UTC and stay so, as the file gives no longitude.")
        return
    records.time += zone - written
    records.site = replace(site, utc_offset=zone)
    if np.any(written != zone):
        records.notes.append(f"The rows are moved from {zone_name(np.max(written))} to {zone_name(zone)}.")


def _named_zone(header: Header) -> float | None:
    """The standard time of a zone such as Europe/Berlin."""
    _, name = stated_text(header.above, "time zone") or (0, "")
    try:
        offsets = [datetime(2020, month, 1, tzinfo=ZoneInfo(name)).utcoffset() for month in (1, 7)]
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None
    return min(each.total_seconds() for each in offsets if each is not None) if "/" in name else None


def _move_to_irradiance(records: Records, header: Header, step: float) -> None:
    """Time each row at the instant that its irradiance stands for."""
    irradiance = records.sources.get("global_irradiance")
    offset = stated_number(header.sheet, header.above, "irradiance time offset")
    if offset is not None:
        records.time += offset * HOUR
        records.notes.append(f"Each row is timed at its irradiance, {offset:+g} h from the hour.")
    elif records.format == "TMY3" or (irradiance and fold(irradiance.name) == "shortwaveradiation"):
        records.time -= step / 2
        records.notes.append(
            "Each row sums up the interval before its time, so it is timed at that interval's middle."
        )
    else:
        records.notes.append("Each row stands for the instant of its time.")


def _in_si(records: Records, name: str, step: float) -> np.ndarray:
    column, variable, table = records.sources[name], VARIABLES[name], records.table
    values, unit = table.numbers(column)
    values = series.blank_missing_marks(values)
    if column.unit.lower() in ("h", "n") or not unit.strip("-"):
        unit = _usual_unit(records, name, values)  # In PVGIS's G(h), the h is a plane.
    if fold(unit) in ("tenths", "okta", "oktas"):
        return values / (10 if fold(unit) == "tenths" else 8)
    try:
        factor, offset = conversion(unit, variable.unit)
    except InputError as error:
        if variable.unit == "W/m2" and step > 0:
            with suppress(InputError):  # The energy of each row's interval.
                return values * conversion(unit, "J/m2")[0] / step
        if name not in MEASURED:
            records.warnings.append(f"The column '{shorten(column.header)}' is left out: {error}")
            return np.full_like(values, np.nan)
        raise table.sheet.error(table.header.line, f"column '{shorten(column.header)}': {error}") from None
    return values * factor + offset


def _usual_unit(records: Records, name: str, values: np.ndarray) -> str:
    """The unit of a column that states none: the values' size tells K from °C, % from 1, and Pa from hPa."""
    unit, largest = VARIABLES[name].unit, np.nanmax(values, initial=0)
    if unit == "K" and largest < 150:
        unit = "°C"
    elif unit == "1" and largest > 1.1:
        unit = "%" if largest > 10 or name == "RH_outside" else "tenths"
    elif unit == "Pa" and largest < 2000:
        unit = "hPa" if largest > 200 else "kPa"
    header = records.sources[name].header
    if records.format == "Table" and header != name and name in ("T_outside", "wind_speed") and unit != "K":
        records.warnings.append(
            f"The column '{shorten(header)}' states no unit, and is taken to be in {unit}. "
            f"Put the unit in its header, as in '{shorten(header)} ({unit})'."
        )
    return unit
