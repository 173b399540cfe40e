"""Galerkin reduction: a few shapes that stand for a whole finite-element field.

A basis has a shape in each row. It starts as zeros and fills from below, so that its size never changes.
"""

import numpy as np

from .._algebra import Algebra
from ..constants import Value


def _extend(basis: Value, vector: Value, weight: Value) -> tuple[Value]:
    """Add a row that is orthonormal in `weight`. Two passes keep it so even when `vector` adds little."""
    for _ in range(2):
        vector = vector - (basis @ (weight @ vector)) @ basis
        vector = vector / np.sqrt(np.sum(vector * (weight @ vector)) + 1e-300)
    return (np.vstack([basis[1:, :], vector.reshape(1, -1)]),)


def _deflate(rest: Value, chosen: Value, energy: Value) -> tuple[Value, Value]:
    """What is left of the columns of `rest` without `chosen`, and the largest of them."""
    measure = energy @ chosen
    share = measure @ rest / (np.sum(measure * chosen) + 1e-300)
    rest = rest - chosen.reshape(-1, 1) @ share.reshape(1, -1)
    error = np.sum(rest * (energy @ rest), axis=0)
    return rest, rest @ np.where(error >= np.max(error), 1.0, 0.0)


def orthonormal(rows: Value, weight: Value, algebra: Algebra) -> Value:
    """Gram–Schmidt, in the inner product that `weight` defines."""
    extend, basis = algebra.reused(_extend), np.zeros(rows.shape)
    for row in rows:
        (basis,) = extend(basis, row, weight)
    return basis


def select(fields: Value, importance: Value, count: int, energy: Value, algebra: Algebra) -> Value:
    """`count` rows that nearly span the columns of `fields`.

    The first is uniform, which makes the reduced model conserve heat. Each further one is what those before
    it leave of the field that they represent worst, in the norm of `energy`.
    """
    deflate = algebra.reused(_deflate)
    rest = fields * (importance / np.sqrt(np.sum(fields * (energy @ fields), axis=0)))
    rows = [np.ones(fields.shape[0])]
    while len(rows) < count:
        rest, worst = deflate(rest, rows[-1], energy)
        rows.append(worst)
    return np.stack(rows)


def banding(matrix: Value, first: Value, algebra: Algebra) -> Value:
    """A rotation whose leading rows span those of `first`, and that makes a symmetric matrix banded.

    It is Lanczos's method by blocks: the band reaches as far from the diagonal as `first` has rows.
    """
    width, size = first.shape
    extend, basis, unit = algebra.reused(_extend), np.zeros((size, size)), algebra.sparse(np.eye(size))
    for row in range(size):
        (basis,) = extend(basis, first[row] if row < width else matrix @ basis[-width], unit)
    return basis
