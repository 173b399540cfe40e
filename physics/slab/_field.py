"""The points at which the slab gives its temperature, and the field between them."""

import numpy as np
from numpy.typing import ArrayLike

from . import _mesh


def surface_points(
    pitch: float, channel_diameter: float, depth_top: float, depth_bottom: float
) -> np.ndarray:
    """`x` of the outputs `T_surface_i_j`, by `j`: from 0 above the channel to half the pitch."""
    half = _mesh.half_section(_mesh.Geometry(pitch, channel_diameter, depth_top, depth_bottom))
    return half.x[_mesh.SURFACE_SAMPLES]


def section_points(
    pitch: float, channel_diameter: float, depth_top: float, depth_bottom: float
) -> tuple[np.ndarray, np.ndarray]:
    """`x` and `y` of the outputs `T_field_k`, by `k`. They take in the corners and the channel's wall."""
    half = _mesh.half_section(_mesh.Geometry(pitch, channel_diameter, depth_top, depth_bottom))
    return half.x[_mesh.SAMPLES], half.y[_mesh.SAMPLES]


def section_field(
    points: tuple[np.ndarray, np.ndarray], T_field: ArrayLike, x: ArrayLike, y: ArrayLike
) -> np.ndarray:
    """The temperature anywhere in the cross-section, from `T_field` at its `section_points`.

    It is a multiple of ln r, the field of a line source, plus a cubic spline through the rest; the multiple
    is that which bends the spline least. Inside the channel it is the value at the wall.
    """
    from scipy.spatial.distance import cdist

    radius = np.hypot(*points).min()
    given = np.column_stack(points) / radius
    x, y = np.broadcast_arrays(np.abs(x), y)
    wanted = np.column_stack([x.ravel() + 1e-9 * radius, y.ravel()]) / radius
    wanted /= np.minimum(np.hypot(*wanted.T), 1.0)[:, None]

    def splines(at: np.ndarray) -> np.ndarray:
        return cdist(at, given) ** 3 + cdist(at, given * [-1, 1]) ** 3

    def trends(at: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(at)), at[:, 1], np.log(np.hypot(*at.T))])

    system = np.block([[splines(given), trends(given)], [trends(given).T, np.zeros((3, 3))]])
    weights = np.linalg.solve(system, np.append(T_field, np.zeros(3)))
    return (np.hstack([splines(wanted), trends(wanted)]) @ weights).reshape(x.shape)
