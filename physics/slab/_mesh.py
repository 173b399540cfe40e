"""A mesh fitted to half of one channel's cross-section, for any proportions.

Rings round the channel fill a box, and rectangles fill the rest. The rings grow geometrically, so that the
logarithmic field near the channel is almost linear in the elements. The origin is on the channel's axis.
"""

from typing import NamedTuple

import numpy as np

from .._algebra import NUMPY, Algebra
from ..constants import Value
from ._conduction import ORDER, Mesh, elements_of, node_shares

_RINGS = 2
_INNER_RING = 0.3  # its share of the way out, thin enough for the first minute of a step
_LAYERS = 2  # of rectangles, on each side of the box
_BOX_SHARE = 0.75  # of the solid between the channel and an edge, at most
_BOX_ASPECT = 1.5


def _numbering() -> tuple[np.ndarray, np.ndarray]:
    """Node numbers as rings[outwards, from top to bottom] and frame[rightwards, downwards]; −1 in the box."""
    n = ORDER
    rings = np.arange((_RINGS * n + 1) * (3 * n + 1)).reshape(-1, 3 * n + 1)
    frame = np.full(((1 + _LAYERS) * n + 1, (2 * _LAYERS + 1) * n + 1), -1)
    lid, base = _LAYERS * n, (_LAYERS + 1) * n
    outside = np.ones(frame.shape, dtype=bool)
    outside[: n + 1, lid : base + 1] = False
    frame[outside] = rings.size + np.arange(outside.sum())
    frame[: n + 1, lid] = rings[-1, : n + 1]
    frame[n, lid : base + 1] = rings[-1, n : 2 * n + 1]
    frame[n::-1, base] = rings[-1, 2 * n :]
    return rings, frame


_RING_NODES, _FRAME_NODES = _numbering()
_ELEMENTS = [nodes for grid in (_RING_NODES, _FRAME_NODES) for nodes in elements_of(grid) if nodes.min() >= 0]
CHANNEL, TOP, BOTTOM = _RING_NODES[0], _FRAME_NODES[:, 0], _FRAME_NODES[:, -1]
SAMPLES = np.setdiff1d(np.union1d(_RING_NODES[::4, ::2], _FRAME_NODES[::2, ::2]), [-1])
"""Enough nodes to draw the field."""
SURFACE_SAMPLES = TOP[::2]


class Geometry(NamedTuple):
    pitch: Value
    channel_diameter: Value
    depth_top: Value
    depth_bottom: Value


def _widening(inner: Value, outer: Value) -> Value:
    """Nodes beyond the box's side, with the growth limited to what a polynomial can follow."""
    growth = np.minimum(outer / inner, 20.0)
    return inner + (outer - inner) * (growth ** node_shares(_LAYERS)[1:] - 1) / (growth - 1)


def _layered(inner: Value, outer: Value) -> Value:
    """Nodes from the box to a face: if they are far apart, close together at both."""
    shares = node_shares(_LAYERS)[1:]
    crowding = 0.7 * np.maximum(1 - 4 * inner / outer, 0.0)
    return inner + (outer - inner) * (shares - crowding * np.sin(2 * np.pi * shares) / (2 * np.pi))


def half_section(geometry: Geometry, algebra: Algebra = NUMPY) -> Mesh:
    radius = geometry.channel_diameter / 2
    edges = geometry.pitch / 2, geometry.depth_top, geometry.depth_bottom
    nearest = np.minimum(edges[0], np.minimum(edges[1], edges[2]))
    right, up, down = (np.minimum(radius + _BOX_SHARE * (e - radius), _BOX_ASPECT * nearest) for e in edges)

    # Rays at equal angles within each side of the box; the angle is measured from the top.
    shares = node_shares(1)
    upper, lower = np.arctan(right / up), np.pi - np.arctan(right / down)
    sides = upper * shares, upper + (lower - upper) * shares[1:], lower + (np.pi - lower) * shares[1:]
    angle = np.hstack(sides)
    reach = np.hstack([up / np.cos(sides[0]), right / np.sin(sides[1]), -down / np.cos(sides[2])])
    outwards = np.interp(node_shares(_RINGS), [0, 1 / _RINGS, 1], [0, _INNER_RING, 1])
    distance = radius * np.exp(np.outer(outwards, np.log(reach / radius)))
    ring_x, ring_y = distance * np.sin(angle), distance * np.cos(angle)

    n = ORDER
    beyond = _widening(right, edges[0])
    above, below = _layered(up, edges[1])[::-1], -_layered(down, edges[2])
    heights = np.hstack([above, ring_y[-1, n : 2 * n + 1], below])
    # Above the box the columns follow its top side, and below it its bottom side.
    columns = [ring_x[-1, : n + 1]] * (_LAYERS * n + 1) + [ring_x[-1, 2 * n :][::-1]] * ((_LAYERS + 1) * n)
    frame_x = np.stack([np.hstack([column, beyond]) for column in columns]).T
    frame_y = np.outer(np.ones(len(_FRAME_NODES)), heights)
    own = np.flatnonzero(_RING_NODES.size <= _FRAME_NODES)
    return Mesh(
        np.hstack([ring_x.reshape(-1), frame_x.reshape(-1)[own]]),
        np.hstack([ring_y.reshape(-1), frame_y.reshape(-1)[own]]),
        _ELEMENTS,
        algebra,
    )
