"""Plane heat conduction by curved quadrilateral finite elements of high order.

The matrices are per metre of depth. The nodes' positions may be symbols; their numbering is fixed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from .._algebra import NUMPY, Algebra
from ..constants import Value

ORDER = 4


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


def _element(x: Value, y: Value, conductivity: Value, capacity: Value) -> tuple[Value, Value]:
    """One isoparametric element's stiffness and mass."""
    _, weights, shape, slope = _line_element()
    shapes, d_xi, d_eta = np.kron(shape, shape), np.kron(slope, shape), np.kron(shape, slope)
    x_xi, x_eta, y_xi, y_eta = ((d @ position).reshape(-1, 1) for position in (x, y) for d in (d_xi, d_eta))
    jacobian = x_xi * y_eta - x_eta * y_xi
    d_x, d_y = (y_eta * d_xi - y_xi * d_eta) / jacobian, (x_xi * d_eta - x_eta * d_xi) / jacobian
    area = np.kron(weights, weights).reshape(-1, 1) * np.abs(jacobian)
    return conductivity * (_weighted(d_x, area) + _weighted(d_y, area)), capacity * _weighted(shapes, area)


@dataclass(frozen=True)
class Mesh:
    x: Value
    y: Value
    elements: list[np.ndarray]
    algebra: Algebra = NUMPY

    def _assembled(self, parts: Sequence[np.ndarray], matrices: Sequence[Value]) -> Value:
        places = [np.equal.outer(nodes, np.arange(self.x.shape[0])).astype(float) for nodes in parts]
        rows = [matrix @ self.algebra.sparse(place) for matrix, place in zip(matrices, places, strict=True)]
        return self.algebra.sparse(np.vstack(places).T) @ np.vstack(rows)

    def matrices(self, conductivity: Value = 1.0, capacity: Value = 1.0) -> tuple[Value, Value]:
        """∫ λ ∇φᵢ·∇φⱼ dA and ∫ ρc φᵢ φⱼ dA. Each property is one value, or one for each element."""
        element, each = self.algebra.reused(_element), np.ones(len(self.elements))
        properties = zip(self.elements, conductivity * each, capacity * each, strict=True)
        local = [element(self.x[nodes], self.y[nodes], *material) for nodes, *material in properties]
        stiffness, mass = (self._assembled(self.elements, parts) for parts in zip(*local, strict=True))
        return stiffness, mass

    def film(self, edge: np.ndarray) -> Value:
        """∫ φᵢ φⱼ ds along a row of nodes: times h, what a film adds to the stiffness."""
        _, weights, shape, slope = _line_element()
        pieces = [np.eye(len(edge))[i : i + ORDER + 1] for i in range(0, len(edge) - 1, ORDER)]
        shapes, slopes = (np.vstack([table @ piece for piece in pieces]) for table in (shape, slope))
        stretch = np.sqrt((slopes @ self.x[edge]) ** 2 + (slopes @ self.y[edge]) ** 2)
        return self._assembled([edge], [_weighted(shapes, np.tile(weights, len(pieces)) * stretch)])
