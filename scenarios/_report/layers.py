"""Arranges a directed graph in layers with few crossings, after Sugiyama."""

import itertools
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from statistics import fmean
from typing import NamedTuple

Edge = tuple[Hashable, Hashable]
_SWEEPS = 8


class Bend(NamedTuple):
    """The room that an edge takes in a layer that it passes."""

    edge: int
    layer: int


def depths(nodes: Sequence[Hashable], edges: Sequence[Edge]) -> dict[Hashable, int]:
    """Each node's layer in a graph without cycles: below its sources, and otherwise close to its targets."""
    sources = {node: [a for a, b in edges if b == node] for node in nodes}
    order = list(TopologicalSorter(sources).static_order())
    depth: dict[Hashable, int] = {}
    for node in order:
        depth[node] = max((depth[source] + 1 for source in sources[node]), default=0)
    for node in reversed(order):
        targets = [b for a, b in edges if a == node]
        if len(targets) > len(sources[node]):
            depth[node] = min(depth[target] for target in targets) - 1
    return {node: depth[node] for node in nodes}


@dataclass
class Layers:
    rows: list[list[Hashable]]
    paths: list[list[Hashable]]
    """Of each edge: its first node, its bends and its last node."""
    before: dict[Hashable, list[Hashable]]
    after: dict[Hashable, list[Hashable]]

    @staticmethod
    def of(depth: Mapping[Hashable, int], edges: Sequence[Edge]) -> "Layers":
        paths = [
            [a, *(Bend(index, layer) for layer in range(depth[a] + 1, depth[b])), b]
            for index, (a, b) in enumerate(edges)
        ]
        every = {**depth, **{item: item.layer for path in paths for item in path if isinstance(item, Bend)}}
        rows: list[list[Hashable]] = [[] for _ in range(max(every.values()) + 1)]
        for item, layer in every.items():
            rows[layer].append(item)
        layers = Layers(rows, paths, {item: [] for item in every}, {item: [] for item in every})
        for a, b in (pair for path in paths for pair in itertools.pairwise(path)):
            layers.after[a].append(b)
            layers.before[b].append(a)
        layers._untangle()
        return layers

    def _untangle(self) -> None:
        """Sort each row by the mean place of its neighbours, down and up in turn, and keep the best."""
        place = {item: index for row in self.rows for index, item in enumerate(row)}
        tried = []
        for sweep in range(_SWEEPS):
            neighbours = self.after if sweep % 2 else self.before
            for row in self.rows[:: -1 if sweep % 2 else 1]:
                row.sort(key=lambda item: fmean(place[each] for each in neighbours[item] or [item]))  # noqa: B023
                place |= {item: index for index, item in enumerate(row)}
            tried.append((self._crossings(place), sweep, [list(row) for row in self.rows]))
        self.rows = min(tried)[2]

    def _crossings(self, place: Mapping[Hashable, int]) -> int:
        count = 0
        for row in self.rows:
            links = [(place[a], place[b]) for a in row for b in self.after[a]]
            count += sum((a - c) * (b - d) < 0 for (a, b), (c, d) in itertools.combinations(links, 2))
        return count

    def spread(self, extents: Mapping[Hashable, tuple[float, float]]) -> dict[Hashable, float]:
        """Positions along the rows that keep edges straight. `extents` is the room each needs either side."""
        position = dict.fromkeys(extents, 0.0)
        for sweep in range(5 * _SWEEPS):
            for row in self.rows[:: -1 if sweep % 2 else 1]:
                wanted = [
                    fmean(position[each] for each in self.before[item] + self.after[item] or [item])
                    for item in row
                ]
                gaps = [extents[a][1] + extents[b][0] for a, b in itertools.pairwise(row)]
                position |= dict(zip(row, keep_apart(wanted, gaps), strict=True))
        least = min(position[item] - extents[item][0] for item in position)
        return {item: value - least for item, value in position.items()}


def keep_apart(wanted: Sequence[float], gaps: Sequence[float]) -> list[float]:
    """The positions nearest to those wanted that keep their order and these gaps (pool adjacent violators)."""
    offsets = list(itertools.accumulate(gaps, initial=0.0))
    pools: list[list[float]] = []
    for value, offset in zip(wanted, offsets, strict=False):
        pools.append([value - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    means = [mean for pool in pools for mean in [fmean(pool)] * len(pool)]
    return [mean + offset for mean, offset in zip(means, offsets, strict=False)]
