"""Dates within a year that has no number."""

import contextlib
import datetime
import re

from ..._files.dates import new_year, year_length
from .place import Place


def seconds_into_year(text: str, place: Place, leap: bool = False) -> float:
    """`01-15` or `01-15 06:00` as seconds from 1 January 00:00."""
    if match := re.fullmatch(r"(\d{1,2})-(\d{1,2})(?:[ T](\d{1,2}):(\d\d))?", text.strip()):
        month, day, hour, minute = map(int, match.groups("0"))
        with contextlib.suppress(ValueError):
            moment = new_year(leap).replace(month=month, day=day, hour=hour, minute=minute)
            return (moment - new_year(leap)).total_seconds()
    raise place.error(f"'{text}' is not a day of the weather's year. Write MM-DD, such as 01-15.")


def date_text(seconds: float, leap: bool = False) -> str:
    moment = new_year(leap) + datetime.timedelta(seconds=seconds % year_length(leap))
    return f"{moment.day} {moment:%B %H:%M}"
