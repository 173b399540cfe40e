"""Dates within a year that has no number."""

import datetime
import re

from .place import Place
from .signals import DAY

COMMON_YEAR, _LEAP_YEAR = 2001, 2000


def _new_year(leap: bool) -> datetime.datetime:
    return datetime.datetime(_LEAP_YEAR if leap else COMMON_YEAR, 1, 1)


def seconds_into_year(text: str, place: Place, leap: bool = False) -> float:
    """`01-15` or `01-15 06:00` as seconds from 1 January 00:00."""
    match = re.fullmatch(r"(\d{1,2})-(\d{1,2})(?:[ T](\d{1,2}):(\d\d))?", text.strip())
    try:
        month, day, hour, minute = (int(part or 0) for part in match.groups())  # type: ignore[union-attr]
        moment = _new_year(leap).replace(month=month, day=day, hour=hour, minute=minute)
    except (AttributeError, ValueError):
        raise place.error(
            f"'{text}' is not a day of the weather's year. Write MM-DD, such as 01-15."
        ) from None
    return (moment - _new_year(leap)).total_seconds()


def date_text(seconds: float, leap: bool = False) -> str:
    moment = _new_year(leap) + datetime.timedelta(seconds=seconds % ((365 + leap) * DAY))
    return f"{moment.day} {moment:%B %H:%M}"
