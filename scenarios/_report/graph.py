"""Draws boxes and labelled links from top to bottom. Labels have rows of their own, so none overlap."""

import itertools
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..._files.text import shorten
from .layers import Bend, Layers, depths
from .style import GREY

_LETTER, _LINE = 7.0, 15.0  # px that a label's letter and line take; the type is monospaced
_GAP = 22.0
LONGEST_NAME = 29  # letters


@dataclass(frozen=True)
class Box:
    title: str
    subtitle: str = ""
    kind: str = "member"
    """Its class in `report.css`."""
    x: float = 0.0
    y: float = 0.0
    """Its middle, once it is placed."""

    @property
    def width(self) -> float:
        return 26 + max(9.0 * len(self.title), 6.8 * len(self.subtitle), 40)

    @property
    def height(self) -> float:
        return 46 if self.subtitle else 30


@dataclass(frozen=True)
class Link:
    """`start` is drawn above `end`."""

    start: str
    end: str
    lines: Sequence[tuple[str, str]]
    """Text and colour."""
    down: bool = True
    up: bool = False
    colour: str = GREY
    width: float = 1.3


@dataclass(frozen=True)
class Label:
    text: str
    colour: str
    x: float
    y: float


@dataclass(frozen=True)
class Stroke:
    path: str
    heads: str
    colour: str
    width: float


@dataclass
class Diagram:
    width: float
    height: float
    boxes: list[Box] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def draw(boxes: Mapping[str, Box], links: Sequence[Link]) -> Diagram:
    boxes = {
        k: replace(b, title=shorten(b.title, LONGEST_NAME), subtitle=shorten(b.subtitle, LONGEST_NAME))
        for k, b in boxes.items()
    }
    edges = [(link.start, link.end) for link in links]
    layers = Layers.of({node: 2 * depth for node, depth in depths(list(boxes), edges).items()}, edges)
    extents, heights = _sizes(layers, boxes, links)
    x = layers.spread(extents)
    gaps = [_gap(layers, row, x) for row in layers.rows]
    tops = list(itertools.accumulate((sum(pair) for pair in zip(heights, gaps, strict=True)), initial=2.0))
    y = {item: tops[index] + heights[index] / 2 for index, row in enumerate(layers.rows) for item in row}
    placed: dict[Hashable, Box] = {key: replace(box, x=x[key], y=y[key]) for key, box in boxes.items()}
    width = max(x[item] + extents[item][1] for item in x)
    diagram = Diagram(width, tops[-1] - gaps[-1] + 2, list(placed.values()))
    for link, path in zip(links, layers.paths, strict=True):
        first, last = placed[path[0]], placed[path[-1]]
        bends = [item for item in path if isinstance(item, Bend)]
        start = _socket(first, x[bends[0]], [x[each] for each in layers.after[path[0]]])
        end = _socket(last, x[bends[-1]], [x[each] for each in layers.before[path[-1]]])
        runs = [
            (start, first.y + first.height / 2, tops[bends[0].layer - 1] + heights[bends[0].layer - 1] + 8),
            *((x[bend], tops[bend.layer], tops[bend.layer] + heights[bend.layer]) for bend in bends),
            (end, tops[bends[-1].layer + 1] - 8, last.y - last.height / 2),
        ]
        diagram.strokes.append(_stroke(link, runs))
        top = y[path[-2]] - _LINE * len(link.lines) / 2 + 11
        diagram.labels += [
            Label(text, colour, x[path[-2]] + 6 + link.width / 2, top + _LINE * index)
            for index, (text, colour) in enumerate(link.lines)
        ]
    return diagram


def _sizes(
    layers: Layers, boxes: Mapping[str, Box], links: Sequence[Link]
) -> tuple[dict[Hashable, tuple[float, float]], list[float]]:
    """Each item's room to its left and right, and each row's height. A label stands by its last bend."""
    extents = {item: (10.0, 10.0) for row in layers.rows for item in row}
    heights = dict.fromkeys(extents, 0.0)
    for key, box in boxes.items():
        extents[key], heights[key] = (box.width / 2 + 10, box.width / 2 + 10), box.height
    for link, path in zip(links, layers.paths, strict=True):
        letters = max((len(text) for text, _ in link.lines), default=0)
        extents[path[-2]], heights[path[-2]] = (10.0, 16 + _LETTER * letters), _LINE * len(link.lines)
    return extents, [max((heights[item] for item in row), default=0.0) for row in layers.rows]


def _gap(layers: Layers, row: Sequence[Hashable], x: Mapping[Hashable, float]) -> float:
    """The room below a row: more where links swing far sideways."""
    swing = max((abs(x[a] - x[b]) for a in row for b in layers.after[a]), default=0.0)
    return _GAP + min(swing / 8, 2 * _GAP)


def _socket(box: Box, towards: float, all_towards: Sequence[float]) -> float:
    """Where a link meets a box: straight if it is alone, else spread in the order in which they lead away."""
    reach = box.width / 2 - 12
    if len(all_towards) == 1:
        return min(max(towards, box.x - reach), box.x + reach)
    return box.x + reach * (2 * sorted(all_towards).index(towards) / (len(all_towards) - 1) - 1) * 0.8


def _stroke(link: Link, runs: Sequence[tuple[float, float, float]]) -> Stroke:
    """Vertical runs, each (x, top, bottom), joined by curves."""
    (x0, y0, _), (x1, _, y1) = runs[0], runs[-1]
    path = f"M{x0:.1f},{y0 + 7 * link.up:.1f}"
    for (xa, _, ya), (xb, yb, _) in itertools.pairwise(runs):
        middle = (ya + yb) / 2
        path += f"V{ya:.1f}C{xa:.1f},{middle:.1f} {xb:.1f},{middle:.1f} {xb:.1f},{yb:.1f}"
    half = 3 + 0.7 * link.width
    tips = [(x0, y0, 8)] * link.up + [(x1, y1, -8)] * link.down
    heads = "".join(f"M{x:.1f},{y:.1f}l{half:.1f},{back}h{-2 * half:.1f}z" for x, y, back in tips)
    return Stroke(f"{path}V{y1 - 7 * link.down:.1f}", heads, link.colour, link.width)
