"""How the report tells the time: by the calendar, or from the start of the run."""

import datetime
from dataclasses import dataclass

from ..._files.dates import DAY, HOUR, new_year
from .._system.calendar import date_text
from .._system.system import System

_UNITS = ((3 * DAY, DAY, "days"), (5 * HOUR, HOUR, "h"), (300.0, 60.0, "min"), (0.0, 1.0, "s"))


def _unit(span: float) -> tuple[float, str]:
    return next((size, name) for least, size, name in _UNITS if span >= least)


def span_text(seconds: float) -> str:
    """In whole hours or minutes where they make a small number, else in the unit that suits its size."""
    for size, name, longest in ((HOUR, "h", 3 * DAY), (60.0, "min", 5 * HOUR)):
        if seconds % size == 0 and 0 < seconds < longest:
            return f"{seconds / size:.0f}\u00a0{name}"
    size, name = _unit(seconds)
    return f"{seconds / size:.4g}\u00a0{name}"


@dataclass(frozen=True)
class Clock:
    start: float | None
    """Seconds into the year; None where the run has no place in it."""
    leap: bool
    duration: float

    @staticmethod
    def of(system: System, duration: float) -> "Clock":
        timing = system.timing
        placed = timing.start or any(signal.on_calendar for signal in system.signals.values())
        return Clock(timing.start if placed else None, timing.leap, duration)

    @property
    def dated(self) -> bool:
        """Dates help neither in a short run, nor where they come round again."""
        return self.start is not None and 12 * HOUR <= self.duration <= 366 * DAY

    @property
    def period(self) -> str:
        if self.start is None:
            return span_text(self.duration)
        first, last = (date_text(self.start + t, self.leap) for t in (0, self.duration))
        return f"{span_text(self.duration)}, from {first} to {last}".replace(" 00:00", "")

    def moment(self, time: float) -> str:
        """As it follows a verb: `on 3 January at 06:00`, or `after 20 min`."""
        if self.start is not None and self.dated:
            day, _, hour = date_text(self.start + time, self.leap).rpartition(" ")
            return f"on {day} at {hour}"
        return f"after {self.label(time)}" if time else "at the start"

    def label(self, time: float) -> str:
        if self.start is not None and self.dated:
            return date_text(self.start + time, self.leap)
        size, name = _unit(self.duration)
        return f"{time / size:.3g}\u00a0{name}"

    def spans(self) -> dict[str, float]:
        """The lengths of time to which a button may zoom, in seconds."""
        named = {"Month": 30 * DAY, "Week": 7 * DAY, "Day": DAY}
        shorter = {name: span for name, span in named.items() if self.dated and 2 * span <= self.duration}
        return {"All": self.duration} | shorter if shorter else {}

    def axis(self) -> dict[str, float | str]:
        """What `report.js` needs to place seconds on a time axis."""
        if self.start is None or not self.dated:
            size, name = _unit(self.duration)
            return {"duration": self.duration, "size": size, "unit": name}
        # Plotly's dates need a year, never shown, in which the next February has the right length.
        origin = new_year(self.leap).replace(tzinfo=datetime.UTC)
        if self.leap and self.start >= 60 * DAY:  # this year's 29 February is past
            origin = origin.replace(year=origin.year - 1) - datetime.timedelta(days=1)
        return {"duration": self.duration, "origin": origin.timestamp() + self.start}
