"""Integrates with SciPy over one span of constant inputs, and carries what it learnt to the next.

Radau is a one-step method, so a jump in the inputs does not send it back to first order, like BDF.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import Radau
from scipy.sparse import csc_array

Rates = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""From the states, their rates and the rates of the totals."""

_STAGES = 3
_ROUNDING = 1e-13
_UNCHECKED = 1e100
_MOST_STEPS = 20_000
_DENSE_UP_TO = 64


class Pace(NamedTuple):
    """All that one span hands to the next. A saved state holds it, so that a replay is exact."""

    step: float = 0.0
    jacobian: np.ndarray = np.zeros(0)
    """The entries of the sparsity pattern; empty until first needed."""
    wasted: int = 0
    """Evaluations that a fresh Jacobian would have saved."""


class GaveUp(ArithmeticError):
    """The integration stopped short, `elapsed` seconds into its span."""

    def __init__(self, elapsed: float, x: np.ndarray, step: float) -> None:
        super().__init__(f"the integrator gave up, with its step at {step:.3g} s")
        self.elapsed, self.x = elapsed, x


def _independent_groups(pattern: Sequence[Sequence[int]]) -> np.ndarray:
    """A group for each state, such that no rate depends on two states of one group."""
    groups: list[int] = []
    reached: list[set[int]] = []
    for rows in pattern:
        group = next((g for g, taken in enumerate(reached) if taken.isdisjoint(rows)), len(reached))
        if group == len(reached):
            reached.append(set())
        reached[group].update(rows)
        groups.append(group)
    return np.array(groups, dtype=int)


class Integrator:
    """`pattern` lists, for each state, the rates that depend on it."""

    def __init__(self, pattern: Sequence[Sequence[int]], nominals: np.ndarray, totals: int) -> None:
        self._nominals, self._totals = nominals, totals
        self._groups = _independent_groups(pattern)
        self._group_count = len(set(self._groups))
        self._rows = np.array([row for rows in pattern for row in rows], dtype=int)
        self._columns = np.repeat(np.arange(len(pattern)), [len(rows) for rows in pattern])

    def _differences(self, rates: Rates, x: np.ndarray) -> np.ndarray:
        base = rates(x)[0]
        nudges = 1e-8 * np.maximum(np.abs(x), self._nominals)
        changes = [rates(x + nudges * (self._groups == g))[0] - base for g in range(self._group_count)]
        entries = np.array(changes)[self._groups[self._columns], self._rows] / nudges[self._columns]
        return np.nan_to_num(entries, nan=0.0, posinf=0.0, neginf=0.0)

    def _matrix(self, entries: np.ndarray) -> Any:
        """The totals' rows stay empty: they are dense, and would leave no two states in one group."""
        size = len(self._nominals) + self._totals
        if size > _DENSE_UP_TO:
            return csc_array((entries, (self._rows, self._columns)), shape=(size, size))
        matrix = np.zeros((size, size))
        matrix[self._rows, self._columns] = entries
        return matrix

    def advance(
        self, rates: Rates, x: np.ndarray, span: float, tolerance: float, pace: Pace
    ) -> tuple[np.ndarray, np.ndarray, Pace]:
        """The states after `span` seconds, what the totals have gained, and the pace for the next span."""
        n = len(x)
        if n == 0:
            return x, span * rates(x)[1], pace
        entries, wasted = pace.jacobian, pace.wasted
        solver: Any = None

        def jacobian(t: float, change: np.ndarray) -> Any:
            # Radau asks when it starts, when Newton's iteration fails, and after a step that needed an extra
            # iteration. A new Jacobian is worth its price only once those have cost as much.
            nonlocal entries, wasted
            has_failed = solver is not None and t == solver.t
            wasted += _STAGES if solver is not None else 0
            if has_failed or wasted >= self._group_count or not entries.size:
                entries, wasted = self._differences(rates, x + change[:n]), 0
            return self._matrix(entries)

        # The unknown is the change since the start, so that no offset such as 273 K loosens the tolerance.
        allowed = tolerance * self._nominals + _ROUNDING * np.abs(x)
        solver = Radau(
            lambda t, change: np.concatenate(rates(x + change[:n])),
            0.0,
            np.zeros(n + self._totals),
            span,
            rtol=tolerance,
            atol=np.concatenate([allowed, np.full(self._totals, _UNCHECKED)]),
            jac=jacobian,
            first_step=min(pace.step, span) or None,
        )
        # What follows a jump in the inputs is most like what followed the last, so the first step is kept.
        first_step = 0.0
        for _ in range(_MOST_STEPS):
            try:
                solver.step()
            except (ValueError, RuntimeError):  # from the LU, where the rates are not finite
                break
            first_step = first_step or float(solver.h_abs)
            if solver.status != "running":
                break
        if solver.status != "finished":
            raise GaveUp(solver.t, x + solver.y[:n], solver.step_size or 0.0)
        return x + solver.y[:n], solver.y[n:], Pace(first_step, entries, wasted)
