"""Works out, from a matrix's pattern alone, every step of its factorisation. `sparse_lu.c` takes them."""

import heapq
from collections.abc import Iterator, Sequence

Entry = tuple[int, int]
"""A row and a column."""


class Elimination:
    """L·D·U with the pivots on the diagonal. Its numbers lie in one array: D, then L, then U."""

    def __init__(self, size: int, pattern: Sequence[Entry]) -> None:
        self._steps = list(_markowitz(size, pattern))
        self.pivots = [pivot for pivot, _, _ in self._steps]
        self.lower = _by_readiness([(row, pivot) for pivot, rows, _ in self._steps for row in rows])
        self.upper = _by_readiness(
            [(pivot, each) for pivot, _, columns in self._steps[::-1] for each in columns]
        )
        entries = [*((i, i) for i in range(size)), *self.lower, *self.upper]
        self.places = {entry: place for place, entry in enumerate(entries)}

    def scalings(self) -> list[list[int]]:
        """For each pivot, the places of its row of U."""
        return [[self.places[pivot, column] for column in columns] for pivot, _, columns in self._steps]

    def updates(self) -> list[list[tuple[int, int, int]]]:
        """For each pivot, the places of each `a -= b·c`."""
        places = self.places
        return [
            [(places[i, j], places[i, pivot], places[pivot, j]) for i in rows for j in columns]
            for pivot, rows, columns in self._steps
        ]


def _markowitz(size: int, pattern: Sequence[Entry]) -> Iterator[tuple[int, list[int], list[int]]]:
    """Each pivot, with the rows and columns that it changes. Next comes the one that changes the fewest."""
    rows: list[set[int]] = [set() for _ in range(size)]
    columns: list[set[int]] = [set() for _ in range(size)]
    for row, column in pattern:
        if row != column:
            rows[row].add(column)
            columns[column].add(row)
    # Of equals, the one least recently changed: a chain is then taken from both ends at once.
    waits = [0] * len(rows)

    def cost(pivot: int) -> tuple[int, int, int]:
        return len(rows[pivot]) * len(columns[pivot]), waits[pivot], pivot

    remaining = set(range(len(rows)))
    candidates = sorted(map(cost, remaining))
    while candidates:
        listed = heapq.heappop(candidates)
        pivot = listed[-1]
        if pivot not in remaining or listed != cost(pivot):
            continue
        remaining.remove(pivot)
        yield pivot, sorted(columns[pivot]), sorted(rows[pivot])
        for row in columns[pivot]:
            rows[row] |= rows[pivot]
            rows[row] -= {row, pivot}
        for column in rows[pivot]:
            columns[column] |= columns[pivot]
            columns[column] -= {column, pivot}
        for changed in rows[pivot] | columns[pivot]:
            waits[changed] = max(waits[changed], waits[pivot] + 1)
            heapq.heappush(candidates, cost(changed))


def _by_readiness(entries: Sequence[Entry]) -> list[Entry]:
    """Reorder a substitution so that neighbouring steps seldom wait for each other."""
    ready: dict[int, int] = {}
    timed = []
    for row, column in entries:
        ready[row] = max(ready.get(row, 0), ready.get(column, 0)) + 1
        timed.append((ready[row], row, column))
    return [(row, column) for _, row, column in sorted(timed)]
