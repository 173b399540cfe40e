"""Everything that is summed as a run goes: its scores, its own figures and its balances."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._master.layout import Layout
from .._system import schema
from .._system.system import System
from .balance import Balance, Ledger
from .figure import Figure
from .reading import Columns
from .scores import Scores
from .statistic import Running, Statistic


@dataclass(frozen=True)
class Sums:
    first: np.ndarray
    last: np.ndarray
    scores: dict[str, float]
    statistics: list[Running]
    has_stepped: bool = False


class Tally:
    def __init__(self, system: System, layout: Layout, commanded: Sequence[str] = ()) -> None:
        self.columns = Columns(system, layout)
        spec, place = system.spec, system.place
        actuators = self.columns.matching(spec.control.actuators, place / "control" / "actuators")
        self._scores = Scores(system, self.columns, actuators or list(commanded))
        self._statistics = [
            Statistic(n, each, self.columns, place / "figures" / n) for n, each in spec.figures.items()
        ]
        for name in spec.figures.keys() & self._scores.blanks.keys():
            raise (place / "figures" / name).error(f"'{name}' is the name of a score. Choose another.")
        latches = [
            f"{m.name}.{n}"
            for m in system.members
            for n in m.ports
            if m.shipped and n.startswith("locked_out")
        ]
        self._own = len(self._statistics)
        self._statistics += [
            Statistic(
                name, schema.Figure(label="", of=name, take="first_above", against=0.5), self.columns, place
            )
            for name in latches
        ]
        self._layout, self._ledger = layout, Ledger(system, layout)

    def begin(self, row: np.ndarray) -> Sums:
        rows = row[None].copy()
        statistics = [each.extend(Running(), np.zeros(1), rows) for each in self._statistics]
        return Sums(rows[0], rows[0], self._scores.increments(None, rows[:0]), statistics)

    def extend(self, sums: Sums, times: np.ndarray, rows: np.ndarray) -> Sums:
        if not len(rows):
            return sums
        added = self._scores.increments(sums.last if sums.has_stepped else None, rows)
        return replace(
            sums,
            last=rows[-1].copy(),
            scores={name: value + added[name] for name, value in sums.scores.items()},
            statistics=[
                s.extend(r, times, rows) for s, r in zip(self._statistics, sums.statistics, strict=True)
            ],
            has_stepped=True,
        )

    def save(self, sums: Sums) -> dict[str, Any]:
        return {
            "first": self._layout.named(sums.first),
            "scores": sums.scores,
            "figures": {s.name: vars(r) for s, r in zip(self._statistics, sums.statistics, strict=True)},
        }

    def load(self, saved: Mapping[str, Any], row: np.ndarray, has_stepped: bool) -> Sums:
        """A score or a figure that was not saved counts from `row` on."""
        scores = {
            name: saved["scores"].get(name, 0.0) for name in self._scores.increments(None, row[None][:0])
        }
        statistics = [Running(**saved["figures"].get(each.name, {})) for each in self._statistics]
        return Sums(self._layout.row(saved["first"]), row.copy(), scores, statistics, has_stepped)

    def _watched(self, sums: Sums) -> list[Figure]:
        return [each.figure(running) for each, running in zip(self._statistics, sums.statistics, strict=True)]

    def figures(self, sums: Sums) -> list[Figure]:
        return self._watched(sums)[: self._own] + self._scores.figures(sums.scores, sums.last)

    def lock_outs(self, sums: Sums) -> list[Figure]:
        """For each burner that locked out, when it first did."""
        return [figure for figure in self._watched(sums)[self._own :] if figure.value is not None]

    def balance(self, unit: str, sums: Sums) -> Balance:
        """Of energy (`J`) or of water (`kg`)."""
        return self._ledger.balance(unit, sums.first, sums.last)
