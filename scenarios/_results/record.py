"""What is known of a finished run: the source of its summary and of its report."""

import json
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from .._system.calendar import date_text
from .._system.system import System
from .balance import TOLERANCE, Balance
from .figure import Figure

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Record:
    system: System
    parameters: dict[str, dict[str, Any]]
    """Of each member, every parameter and unconnected input as it ran, in SI."""
    figures: list[Figure]
    energy: Balance
    water: Balance
    simulated: float
    """Seconds."""
    lock_outs: list[Figure]

    @property
    def balance_figures(self) -> list[Figure]:
        named = (("energy", self.energy), ("water", self.water))
        return [
            Figure(
                f"{name}_balance_error",
                f"{name.capitalize()} balance",
                each.error,
                "1",
                "%",
                "residual over input",
            )
            for name, each in named
            if each.entries
        ]

    @property
    def warnings(self) -> list[str]:
        found = list(self.system.warnings)
        for latch in self.lock_outs:
            burner = latch.name.replace(".locked_out_", " ").removesuffix(".locked_out")
            found.append(
                f"The burner ‘{burner}’ locked out after {latch.text}, for lack of air or of a flame."
            )
        for name, balance in (("energy", self.energy), ("water", self.water)):
            if balance.error > TOLERANCE:
                found.append(f"The {name} balance does not close: it is off by {100 * balance.error:.3g} %.")
                if balance.unreceived:
                    found[-1] += (
                        f" Nothing receives {', '.join(balance.unreceived)}. Connect it, or, if it leaves the"
                        " system, list it under `open` in [coupling]."
                    )
        return found

    def summary(self, columns: list[str], failure: str | None = None) -> str:
        system, timing = self.system, self.system.timing
        content = {
            "format_version": FORMAT_VERSION,
            "heatfmu_version": version("heatfmu"),
            "complete": failure is None,
            **({} if failure is None else {"failure": failure}),
            "title": system.title,
            "backend": system.backend,
            "weather": system.site,
            "start": date_text(timing.start, timing.leap),
            "step": timing.step,
            "duration": self.simulated,
            "energy_balance_error": self.energy.error,
            "water_balance_error": self.water.error,
            "kpi": {figure.name: figure.value for figure in self.figures},
            "kpi_units": {figure.name: figure.unit for figure in self.figures},
            "energy_balance": _terms(self.energy),
            "water_balance": _terms(self.water),
            "units": {"time": "s"} | {name: system.ports[name].unit for name in columns},
            "parameters": self.parameters,
            "notes": list(system.notes),
            "warnings": self.warnings,
        }
        return json.dumps(content, indent=2, ensure_ascii=False, default=str) + "\n"


def _terms(balance: Balance) -> dict[str, dict[str, float]]:
    terms: dict[str, dict[str, float]] = {}
    for entry in balance.entries:
        terms.setdefault(entry.account.value, {})[f"{entry.component}.{entry.variable}"] = entry.amount
    return terms
