"""Plane heat conduction by curved quadrilateral finite elements of high order.

The matrices are per metre of depth. The nodes' positions may be symbols; their numbering is fixed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..constants import Value

ORDER = 4


class Algebra(NamedTuple):
    """How to hold a fixed matrix that is mostly zeros, and how to solve a positive definite system."""

    sparse: Callable[[np.ndarray], Value] = np.asarray
    solve: Callable[[Value, Value], Value] = np.linalg.solve


@cache
def _line_element() -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Lobatto nodes on [−1, 1]; Gauss weights; the shape functions and their slopes at the Gauss points."""
    nodes = np.hstack([-1.0, legendre.Legendre.basis(ORDER).deriv().roots(), 1.0])
    points, weights = legendre.leggauss(ORDER + 1)
    shapes = np.linalg.inv(legendre.legvander(nodes, ORDER))
    slopes = legendre.legvander(points, ORDER - 1) @ legendre.legder(shapes)
    return nodes, weights, legendre.legvander(points, ORDER) @ shapes, slopes


def node_shares(elements: int) -> np.ndarray:
    """Where the nodes of a row of equal elements lie, from 0 to 1."""
    within = (_line_element()[0][:-1] + 1) / 2
    return np.append(np.add.outer(np.arange(elements), within).ravel(), elements) / elements


def elements_of(grid: np.ndarray) -> Iterator[np.ndarray]:
    """Cut a rectangular array of node numbers into elements."""
    for i in range(0, grid.shape[0] - 1, ORDER):
        for j in range(0, grid.shape[1] - 1, ORDER):
            yield grid[i : i + ORDER + 1, j : j + ORDER + 1].ravel()


def _weighted(shapes: Value, weights: Value) -> Value:
    return shapes.T @ (weights.reshape(-1, 1) * shapes)


@dataclass(frozen=True)
class Mesh:
    x: Value
    y: Value
    elements: list[np.ndarray]
    algebra: Algebra = field(default_factory=Algebra)

    def _assembled(self, parts: Sequence[np.ndarray], matrices: Sequence[Value]) -> Value:
        places = [np.equal.outer(nodes, np.arange(self.x.shape[0])).astype(float) for nodes in parts]
        rows = [matrix @ self.algebra.sparse(place) for matrix, place in zip(matrices, places, strict=True)]
        return self.algebra.sparse(np.vstack(places).T) @ np.vstack(rows)

    def matrices(self, conductivity: Value = 1.0, capacity: Value = 1.0) -> tuple[Value, Value]:
        """∫ λ ∇φᵢ·∇φⱼ dA and ∫ ρc φᵢ φⱼ dA. Each property is one value, or one for each element."""
        _, weights, shape, slope = _line_element()
        shapes, d_xi, d_eta = np.kron(shape, shape), np.kron(slope, shape), np.kron(shape, slope)
        each = np.ones(len(self.elements))
        conductivity, capacity = conductivity * each, capacity * each
        stiffness, mass = [], []
        for index, nodes in enumerate(self.elements):
            x_xi, x_eta, y_xi, y_eta = (
                (d @ position[nodes]).reshape(-1, 1) for position in (self.x, self.y) for d in (d_xi, d_eta)
            )
            jacobian = x_xi * y_eta - x_eta * y_xi
            d_x, d_y = (y_eta * d_xi - y_xi * d_eta) / jacobian, (x_xi * d_eta - x_eta * d_xi) / jacobian
            area = np.kron(weights, weights).reshape(-1, 1) * np.abs(jacobian)
            gradients = _weighted(d_x, area) + _weighted(d_y, area)
            stiffness.append(conductivity[index] * gradients)
            mass.append(capacity[index] * _weighted(shapes, area))
        return self._assembled(self.elements, stiffness), self._assembled(self.elements, mass)

    def film(self, edge: np.ndarray) -> Value:
        """∫ φᵢ φⱼ ds along a row of nodes: times h, what a film adds to the stiffness."""
        _, weights, shape, slope = _line_element()
        pieces = [np.eye(len(edge))[i : i + ORDER + 1] for i in range(0, len(edge) - 1, ORDER)]
        shapes, slopes = (np.vstack([table @ piece for piece in pieces]) for table in (shape, slope))
        stretch = np.sqrt((slopes @ self.x[edge]) ** 2 + (slopes @ self.y[edge]) ** 2)
        return self._assembled([edge], [_weighted(shapes, np.tile(weights, len(pieces)) * stretch)])
