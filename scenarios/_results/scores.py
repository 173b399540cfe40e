"""The scores by which runs and controllers compare. docs/controllers.md defines each."""

import re
from typing import Any

import numpy as np

from ...fmus.contract import SENT
from .._system.members import Member
from .._system.system import System
from .figure import Figure
from .reading import Columns

_HOUR, _KWH = 3600.0, 3.6e6
_ALIGHT = 0.01  # a burner counts as on above this firing rate


class Scores:
    def __init__(self, system: System, columns: Columns, actuators: list[str]) -> None:
        self._system, self._columns = system, columns
        spec, place = system.spec.scores, system.place / "scores"
        self._hours_per_step = system.timing.step / _HOUR
        self._margin = (place / "margin").quantity(spec.margin, "K", difference=True)
        self._temperature = self._humidity = self._lowest = self._highest = None
        if spec.temperature:
            self._temperature, port = columns.find(spec.temperature, place / "temperature", "K")
            self._lowest = columns.level(spec.lowest or "0 K", port, place / "lowest")
            self._highest = columns.level(spec.highest or "1e4 K", port, place / "highest")
        if spec.humidity:
            self._humidity, port = columns.find(spec.humidity, place / "humidity", "1")
            self._humidity_limit = columns.level(spec.humidity_limit, port, place / "humidity_limit")
        self._heaters = [m for m in system.members if m.shipped and "E_fuel" in m.ports]
        rates = [
            f"{m.name}.{name}" for m in self._heaters for name in m.ports if re.match("firing_rate", name)
        ]
        self._burners = [columns.index[name] for name in rates if name in columns.index]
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
        def total(variable: str, members: list[Member]) -> dict[str, float]:
            return {
                m.name: float(last[self._columns.index[f"{m.name}.{variable}"]])
                for m in members
                if variable in m.ports
            }

        spec, figures = self._system.spec.scores, []
        if self._heaters:
            fuel = sum(total("E_fuel", self._heaters).values())
            sent = [
                (m, p) for m in self._heaters for p in m.ports.values() if p.account is SENT and p.unit == "W"
            ]
            useful = sum(last[self._columns.index[f"{m.name}.{p.total}"]] for m, p in sent)
            figures += [
                Figure("fuel_kWh", "Fuel", fuel / _KWH, "kWh", note="on the lower heating value"),
                Figure(
                    "efficiency",
                    "Efficiency",
                    float(useful / fuel) if fuel > 1 else None,
                    "1",
                    "%",
                    "heat delivered over fuel",
                ),
                Figure(
                    "cost",
                    "Fuel cost",
                    fuel / _KWH * spec.fuel_price,
                    spec.currency,
                    note=f"at {spec.fuel_price:g} {spec.currency}/kWh",
                ),
                Figure(
                    "co2_kg", "CO₂", sum(total("M_CO2", self._heaters).values()), "kg", note="in the flue gas"
                ),
            ]
        if drained := total("M_condensate", [m for m in self._system.members if m.shipped]):
            note = ", ".join(
                f"{name} {Figure('', '', round(mass, 1), 'kg').text}" for name, mass in drained.items()
            )
            figures.append(Figure("condensate_kg", "Condensate", sum(drained.values()), "kg", note=note))
        beyond = f"by more than {self._margin:g} K" if self._margin else ""
        running = {
            "hours_too_cold": ("Too cold", "h", f"below the band {beyond}".rstrip()),
            "kelvin_hours_outside_band": (
                "Outside the band",
                "K h",
                f"too cold or too warm {beyond}".rstrip(),
            ),
            "hours_too_humid": ("Too humid", "h", "above the humidity limit"),
            "burner_starts": ("Burner starts", "1", ""),
            "actuator_travel": ("Actuator travel", "1", "in full strokes"),
        }
        return figures + [
            Figure(name, running[name][0], value, running[name][1], note=running[name][2])
            for name, value in sums.items()
        ]
