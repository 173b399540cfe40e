"""The scores by which runs and controllers compare. docs/controllers.md defines each."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..._files.dates import HOUR
from ...fmus.contract import SENT
from .._system import schema
from .._system.place import Place
from .._system.system import System
from .figure import Figure
from .reading import Columns

_KWH = 3.6e6
_ALIGHT = 0.01  # a burner counts as on above this firing rate


def _price_per_kwh(written: Any, place: Place) -> float:
    is_bare = not isinstance(written, str) or "/" not in written
    price = place.quantity(written, "1") if is_bare else place.quantity(written, "1/J") * _KWH
    if price < 0:
        raise place.error(f"the price '{written}' is negative. Give zero or more.")
    return price


def _blanks(spec: schema.Scores, price: float, margin: float, condensing: list[str]) -> dict[str, Figure]:
    """Each score's label, unit and note."""
    beyond = f" by over {margin:g} K" if margin else ""
    places = " and ".join(filter(None, [", ".join(condensing[:-1]), *condensing[-1:]]))
    figures = [
        Figure("fuel_kWh", "Fuel", None, "kWh", note="on the lower heating value"),
        Figure("efficiency", "Efficiency", None, "1", "%", "heat delivered over fuel"),
        Figure("cost", "Fuel cost", None, spec.currency, note=f"at {price:g} {spec.currency}/kWh"),
        Figure("co2_kg", "CO₂", None, "kg", note="from the fuel"),
        Figure("condensate_kg", "Condensate", None, "kg", note=f"in {places}"),
        Figure("hours_too_cold", "Too cold", None, "h", note=f"below its limit{beyond}"),
        Figure("kelvin_hours_outside_band", "Outside the band", None, "K h", note="too cold or too warm"),
        Figure("hours_too_humid", "Too humid", None, "h", note="above the humidity limit"),
        Figure("burner_starts", "Burner starts", None, "1"),
        Figure("actuator_travel", "Actuator travel", None, "1", note="in full strokes"),
    ]
    return {figure.name: figure for figure in figures}


class Scores:
    def __init__(self, system: System, columns: Columns, actuators: list[str]) -> None:
        self._system, self._columns = system, columns
        spec, place = system.spec.scores, system.place / "scores"
        self._hours_per_step = system.timing.step / HOUR
        self._price = _price_per_kwh(spec.fuel_price, place / "fuel_price")
        self._margin = (place / "margin").quantity(spec.margin, "K", difference=True)
        self._temperature = self._humidity = self._lowest = self._highest = None
        if spec.temperature:
            self._temperature, port = columns.find(spec.temperature, place / "temperature", "K")
            self._lowest = columns.level(
                "0 K" if spec.lowest is None else spec.lowest, port, place / "lowest"
            )
            self._highest = columns.level(
                "1e4 K" if spec.highest is None else spec.highest, port, place / "highest"
            )
        if spec.humidity:
            self._humidity, port = columns.find(spec.humidity, place / "humidity", "1")
            self._humidity_limit = columns.level(spec.humidity_limit, port, place / "humidity_limit")
        self._heaters = [m for m in system.members if m.shipped and "E_fuel" in m.ports]
        rates = [
            f"{m.name}.{name}" for m in self._heaters for name in m.ports if re.match("firing_rate", name)
        ]
        self._burners = [columns.index[name] for name in rates if name in columns.index]
        sent = [
            (m, p) for m in self._heaters for p in m.ports.values() if p.account is SENT and p.unit == "W"
        ]
        self._delivered = [columns.index[f"{member.name}.{port.total}"] for member, port in sent]
        self.blanks = _blanks(
            spec, self._price, self._margin, [m.name for m in system.members if "M_condensate" in m.ports]
        )
        self._actuators = [columns.index[name] for name in actuators]
        ports = [system.ports[name] for name in actuators]
        self._stroke = (
            [port.minimum if port.saturates else -np.inf for port in ports],
            [port.maximum if port.saturates else np.inf for port in ports],
        )

    def increments(self, before: np.ndarray | None, rows: np.ndarray) -> dict[str, float]:
        """What these steps add to each running sum. Before the first step, every actuator is at zero."""
        sums: dict[str, Any] = {}
        if self._lowest and self._highest:
            temperature = rows[:, self._temperature]
            cold = np.maximum(self._lowest(rows) - self._margin - temperature, 0)
            warm = np.maximum(temperature - self._highest(rows) - self._margin, 0)
            sums["hours_too_cold"] = np.count_nonzero(cold) * self._hours_per_step
            sums["kelvin_hours_outside_band"] = (cold + warm).sum() * self._hours_per_step
        if self._humidity is not None:
            humid = rows[:, self._humidity] > self._humidity_limit(rows)
            sums["hours_too_humid"] = np.count_nonzero(humid) * self._hours_per_step

        def course(columns: list[int]) -> np.ndarray:
            return np.vstack(
                [np.zeros(len(columns)) if before is None else before[columns], rows[:, columns]]
            )

        if self._burners:
            alight = course(self._burners) > _ALIGHT
            sums["burner_starts"] = np.count_nonzero(alight[1:] & ~alight[:-1])
        if self._actuators:
            sums["actuator_travel"] = np.abs(
                np.diff(np.clip(course(self._actuators), *self._stroke), axis=0)
            ).sum()
        return {name: float(value) for name, value in sums.items()}

    def figures(self, sums: dict[str, float], last: np.ndarray) -> list[Figure]:
        values: dict[str, float | None] = {}
        if self._heaters:
            fuel = sum(self._totals("E_fuel", last).values())
            values["fuel_kWh"] = fuel / _KWH
            values["efficiency"] = float(last[self._delivered].sum() / fuel) if fuel > 1 else None
            values["cost"] = fuel / _KWH * self._price
            values["co2_kg"] = sum(self._totals("M_CO2", last).values())
        if condensed := self._totals("M_condensate", last):
            values["condensate_kg"] = sum(condensed.values())
        return [replace(self.blanks[name], value=value) for name, value in (values | sums).items()]

    def _totals(self, variable: str, row: np.ndarray) -> dict[str, float]:
        having = [m.name for m in self._system.members if m.shipped and variable in m.ports]
        return {name: float(row[self._columns.index[f"{name}.{variable}"]]) for name in having}
