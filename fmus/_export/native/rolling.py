"""Finds the loops again that tracing unrolled.

Written out, the equations of a few hundred cells take minutes to compile. Rolled up, the C is as long as one
cell's equations, and the compiler can use vector instructions. Any grouping gives the same numbers.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence

from .graph import Graph

Group = list[int]
"""Nodes of one operation, of which none needs another: one statement of a loop, a node for each turn."""

_FEWEST_TURNS = 6
_KNOWN = -1  # the family of the operands that earlier programs computed
# A call would keep the rest of its loop from being vectorised.
_WITHOUT_CALL = {
    *("ADD", "SUB", "MUL", "DIV", "SQRT", "FABS", "FMIN", "FMAX", "IF_ELSE_ZERO"),
    *("LT", "LE", "EQ", "NE", "NOT", "AND", "OR"),
}


def roll(graph: Graph, work: Sequence[int], arrays: Mapping[int, Hashable]) -> list[list[Group]]:
    """The work as loops, in an order in which they can run. A loop of one turn is plain code.

    `arrays` tells, for the leaves that change, which are elements of one array.
    """
    groups = _groups(graph, work, arrays)
    owner = {node: number for number, group in enumerate(groups) for node in group}
    kinds = [
        (len(group), len(group) > 1 and graph.nodes[group[0]].operation not in _WITHOUT_CALL)
        for group in groups
    ]
    phases: list[int] = []
    loops: dict[tuple[int, tuple[int, bool]], list[Group]] = defaultdict(list)
    for number, group in enumerate(groups):
        phase = 0
        for column in operand_columns(graph, group):
            for source in {owner[node] for node in column if node in owner}:
                is_same_turn = kinds[source] == kinds[number] and groups[source] == column
                phase = max(phase, phases[source] + (not is_same_turn))
        phases.append(phase)
        loops[phase, kinds[number]].append(group)
    return [sorted(loop) if turns == 1 else loop for (_, (turns, _)), loop in sorted(loops.items())]


def operand_columns(graph: Graph, group: Group) -> tuple[list[int], list[int]]:
    return [graph.nodes[node].a for node in group], [graph.nodes[node].b for node in group]


def _groups(graph: Graph, work: Sequence[int], arrays: Mapping[int, Hashable]) -> list[Group]:
    """Nodes are alike if they do the same to operands that are alike. Operands' groups come first."""
    depths: dict[int, int] = {}
    levels: dict[int, list[int]] = defaultdict(list)
    for node in work:
        depths[node] = 1 + max(depths.get(operand, 0) for operand in graph.nodes[node][1:3])
        levels[depths[node]].append(node)
    families: dict[int, Hashable] = dict(arrays)
    turns = {leaf: turn for turn, leaf in enumerate(arrays)}
    groups: list[Group] = []
    for depth in sorted(levels):
        alike: dict[Hashable, list[int]] = defaultdict(list)
        for node in levels[depth]:
            operation, a, b, _ = graph.nodes[node]
            alike[operation, families.get(a, _KNOWN), families.get(b, _KNOWN), a == b].append(node)
        for nodes in alike.values():
            for group in _split(graph, nodes, turns) if len(nodes) >= _FEWEST_TURNS else [nodes]:
                for each in [group] if len(group) >= _FEWEST_TURNS else ([node] for node in group):
                    families.update(dict.fromkeys(each, len(groups)))
                    turns.update((node, turn) for turn, node in enumerate(each))
                    groups.append(each)
    return groups


def _split(graph: Graph, nodes: Group, turns: Mapping[int, int]) -> Iterator[Group]:
    """Tell `2·x` from `k·x`: a group takes each element of its array once, and in order."""
    arrays, others = sorted(
        operand_columns(graph, nodes),
        key=lambda column: (column[0] in turns and len(set(column)) >= _FEWEST_TURNS, len(set(column))),
        reverse=True,
    )
    elements, uses = len(set(arrays)), Counter(others)
    groups: dict[Hashable, Group] = defaultdict(list)
    times_seen: Counter[int] = Counter()
    places = ([turns.get(operand, operand) for operand in column] for column in (arrays, others))
    for element, _, other, node in sorted(zip(*places, others, nodes, strict=True)):
        if uses[other] > 0.75 * elements:
            groups["with", other].append(node)
        else:
            times_seen[element] += 1
            groups["use", times_seen[element]].append(node)
    yield from groups.values()
