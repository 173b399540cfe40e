"""The loops of a network, and the ways from its nodes to the outside."""

from collections import defaultdict, deque
from collections.abc import Collection, Mapping, Sequence

OUTSIDE = "outside"

Ends = tuple[str, str]
Step = tuple[str, int, int]
"""A neighbouring node, the branch between the two, and +1 if the branch points the way that is walked."""


def _join(neighbours: Mapping[str, list[Step]], ends: Ends, branch: int) -> None:
    start, end = ends
    neighbours[start].append((end, branch, 1))
    neighbours[end].append((start, branch, -1))


def _search(neighbours: Mapping[str, list[Step]], origin: str, goal: str | None = None) -> dict[str, Step]:
    """For each node, nearest first, the node from which it is reached and how."""
    reached: dict[str, Step] = {}
    queue = deque([origin])
    while queue and goal not in reached:
        node = queue.popleft()
        for other, branch, sign in neighbours[node]:
            if other != origin and other not in reached:
                reached[other] = (node, branch, sign)
                queue.append(other)
    return reached


def spanning_tree(branches: Sequence[Ends], without: Collection[int] = ()) -> dict[str, Step]:
    """How each node is reached from outside. A node that cannot be is left out."""
    neighbours: dict[str, list[Step]] = defaultdict(list)
    for branch, ends in enumerate(branches):
        if branch not in without:
            _join(neighbours, ends, branch)
    return _search(neighbours, OUTSIDE)


def loops(branches: Sequence[Ends], private: Collection[int] = ()) -> list[dict[int, int]]:
    """Independent loops, each as the sense in which it runs through its branches: the rows of B.

    A loop's first branch is the one that closes it. It returns by the shortest way through the tree and
    the branches that closed earlier loops, so loops stay short and the Jacobian sparse. A `private`
    branch lies in one loop only, whose flow is then its own.
    """
    tree = spanning_tree(branches, private)
    neighbours: dict[str, list[Step]] = defaultdict(list)
    in_tree = {branch for _, branch, _ in tree.values()}
    for branch in sorted(in_tree):
        _join(neighbours, branches[branch], branch)
    distance = {node: rank for rank, node in enumerate([OUTSIDE, *tree])}
    closing = [branch for branch in range(len(branches)) if branch not in in_tree]
    found = []
    for branch in sorted(closing, key=lambda b: (b in private, max(distance[node] for node in branches[b]))):
        start, end = branches[branch]
        way, node, loop = _search(neighbours, end, start), start, {branch: 1}
        while node != end:
            node, passed, sense = way[node]
            loop[passed] = sense
        found.append(loop)
        if branch not in private:
            _join(neighbours, branches[branch], branch)
    return found
