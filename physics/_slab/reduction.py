"""Galerkin reduction: a few shapes that stand for a whole finite-element field."""

import numpy as np

from ..constants import Value


def _extended(basis: Value | None, vector: Value, weight: Value) -> Value:
    """An orthonormal basis with one more row. Two passes keep it so even when `vector` adds little."""
    for _ in range(2):
        if basis is not None:
            vector = vector - (basis @ (weight @ vector)) @ basis
        vector = vector / np.sqrt(np.sum(vector * (weight @ vector)) + 1e-300)
    row = vector.reshape(1, -1)
    return row if basis is None else np.vstack([basis, row])


def orthonormal(rows: Value, weight: Value) -> Value:
    """Gram–Schmidt, in the inner product that `weight` defines."""
    basis = None
    for row in rows:
        basis = _extended(basis, row, weight)
    return basis


def select(fields: Value, importance: np.ndarray, count: int, energy: Value, mass: Value) -> Value:
    """`count` rows, orthonormal in `mass`, that best span the columns of `fields`.

    The first is uniform, which makes the reduced model conserve heat. Each further one is the field that
    those before it represent worst, in the norm of `energy`.
    """
    rest = fields * importance / np.sqrt(np.sum(fields * (energy @ fields), axis=0))
    chosen, basis = np.ones(fields.shape[0]), None
    for _ in range(count):
        basis = _extended(basis, chosen, mass)
        measure = energy @ chosen
        rest = rest - chosen.reshape(-1, 1) @ (measure @ rest / np.sum(measure * chosen)).reshape(1, -1)
        error = np.sum(rest * (energy @ rest), axis=0)
        chosen = rest @ np.where(error >= np.max(error), 1.0, 0.0)
    return basis


def banding(matrix: Value, first: Value) -> Value:
    """A rotation whose leading rows span those of `first`, and that makes a symmetric matrix banded.

    It is Lanczos's method by blocks: the band reaches as far from the diagonal as `first` has rows.
    """
    width, size = first.shape
    unit = np.eye(size)
    basis = orthonormal(first, unit)
    for row in range(size - width):
        basis = _extended(basis, matrix @ basis[row], unit)
    return basis
