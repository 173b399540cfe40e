"""Chooses the order in which the linear solver eliminates the states, and finds the fill that results."""

import heapq
from collections.abc import Collection, Sequence
from typing import NamedTuple


class Elimination(NamedTuple):
    order: list[int]
    lower: list[list[int]]
    """For each row of L, its columns left of the diagonal. Rows and columns count in the new order."""
    upper: list[list[int]]


def eliminate(pattern: Sequence[Collection[int]]) -> Elimination:
    """Markowitz's rule on the diagonal: next comes the pivot that changes the fewest entries.

    `pattern` holds the columns of each row of a square matrix.
    """
    size = len(pattern)
    rows = [set(columns) - {row} for row, columns in enumerate(pattern)]
    columns: list[set[int]] = [set() for _ in rows]
    for row, entries in enumerate(rows):
        for column in entries:
            columns[column].add(row)

    def cost(pivot: int) -> int:
        return len(rows[pivot]) * len(columns[pivot])

    candidates = sorted((cost(pivot), pivot) for pivot in range(size))
    place: dict[int, int] = {}
    lower: list[list[int]] = [[] for _ in rows]
    while candidates:
        listed_cost, pivot = heapq.heappop(candidates)
        if pivot in place or listed_cost != cost(pivot):
            continue
        place[pivot] = len(place)
        for row in columns[pivot]:
            lower[row].append(place[pivot])
            rows[row] |= rows[pivot]
            rows[row] -= {row, pivot}
        for column in rows[pivot]:
            columns[column] |= columns[pivot]
            columns[column] -= {column, pivot}
        for changed in rows[pivot] | columns[pivot]:
            heapq.heappush(candidates, (cost(changed), changed))
    return Elimination(
        list(place),
        [lower[row] for row in place],
        [sorted(place[column] for column in rows[row]) for row in place],
    )
