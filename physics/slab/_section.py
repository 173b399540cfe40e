"""One cross-section of the slab as a small linear model, made from its finite elements.

The temperature over the start's is a sum of shapes, each with a mean square of 1, so that a state is in
kelvin. Only the first few shapes touch the channel, and each shape acts only on its neighbours in the list.
"""

from typing import NamedTuple

import numpy as np

from .._algebra import Algebra
from ..constants import Value
from . import _mesh, _reduction
from ._conduction import Mesh

SHAPES = 28
_HARMONICS = 6  # of the heat flux round the channel
_BAND = np.abs(np.subtract.outer(np.arange(SHAPES), np.arange(SHAPES))) <= _HARMONICS

# The fields that the shapes must span: the responses to heat at the channel, the top and the bottom, over
# times from 20 s to steady, with a weak and a strong film in the channel. Time, Biot number, importance.
_RESPONSES = [
    *((20 * 3.0**k, biot, (1.0, 0.15, 0.05)) for k in range(9) for biot in (0.2, 20.0)),
    *((np.inf, biot, (2.0, 0.5, 0.5)) for biot in (0.2, 2.0, 50.0)),
]
_NORM_TIME = 3000.0  # s


class Construction(NamedTuple):
    pitch: Value
    channel_diameter: Value
    depth_top: Value
    depth_bottom: Value
    conductivity: Value
    heat_capacity: Value
    """J/(m³ K)."""
    U_top: Value
    U_bottom: Value
    """From the solid's face to the surroundings, W/(m² K)."""
    coupling_step: Value


class Section(NamedTuple):
    """Per metre of channel, for the whole pitch. A vector times the states is the named temperature."""

    capacity: Value
    """J/(m K)."""
    conductance: Value
    """W/(m K), with the films on both faces and none in the channel."""
    harmonics: Value
    """Rows: the mean round the channel's wall, and its departures from that, each with a mean square of 1."""
    top: Value
    bottom: Value
    mean: Value
    surface: Value
    samples: Value
    R_embedding: Value
    """The rise of the channel's wall per W/m within the coupling step, m K/W."""

    def banded(self) -> "Section":
        """The same, with rounding errors replaced by the zeros that keep the Jacobian sparse."""
        return self._replace(
            conductance=self.conductance * _BAND, harmonics=self.harmonics * np.tri(_HARMONICS, SHAPES)
        )


def _mean(matrix: Value) -> Value:
    """The weights of the nodes in a mean over what `matrix` integrates."""
    weights = matrix @ np.ones(matrix.shape[0])
    return weights / np.sum(weights)


def _harmonics(grid: Mesh, radius: Value, wall: Value) -> Value:
    """Rows that take the cosine harmonics of a field round the channel's wall."""
    cosine = np.clip(grid.y / radius, -1.0, 1.0)
    waves = np.cos(np.outer(np.arange(_HARMONICS), np.arccos(cosine)))
    wall = wall / np.sum(wall @ np.ones(wall.shape[0]))
    return _reduction.orthonormal(waves, wall, grid.algebra) @ wall


def _combined(stiffness: Value, mass: Value, film: Value, rate: Value, biot: Value) -> Value:
    """The system in the Laplace domain, at the variable `rate`."""
    return stiffness + rate * mass + biot * film


def reduce(built: Construction, algebra: Algebra) -> Section:
    half = _mesh.half_section(_mesh.Geometry(*built[:4]), algebra)
    radius = built.channel_diameter / 2
    stiffness, mass = half.matrices(2 * built.conductivity, 2 * built.heat_capacity)
    wall, top, bottom = (2 * half.film(edge) for edge in (_mesh.CHANNEL, _mesh.TOP, _mesh.BOTTOM))
    stiffness = stiffness + built.U_top * top + built.U_bottom * bottom
    capacity = np.sum(mass @ np.ones(mass.shape[0]))

    film = wall * (built.conductivity / radius)  # at a Biot number of 1
    loads = np.stack([_mean(wall), _mean(top), _mean(bottom)]).T
    respond = algebra.reused(lambda *terms: (algebra.solve(_combined(*terms[1:]), terms[0]),))
    fields = [respond(loads, stiffness, mass, film, 1 / time, biot)[0] for time, biot, _ in _RESPONSES]
    importance = np.hstack([weights for *_, weights in _RESPONSES])
    energy = _combined(stiffness, mass, film, 1 / _NORM_TIME, 1.0)
    shapes = _reduction.select(np.hstack(fields), importance, SHAPES, energy, algebra)
    shapes = _reduction.orthonormal(shapes, mass / capacity, algebra)

    harmonics = _harmonics(half, radius, wall)
    rotation = _reduction.banding(shapes @ stiffness @ shapes.T, harmonics @ shapes.T, algebra)
    shapes = (rotation @ shapes).T
    conductance, harmonics = shapes.T @ (stiffness @ shapes), harmonics @ shapes
    within_step = conductance + np.eye(SHAPES) * (capacity / built.coupling_step)
    return Section(
        capacity,
        conductance,
        harmonics,
        _mean(top) @ shapes,
        _mean(bottom) @ shapes,
        _mean(mass) @ shapes,
        shapes[_mesh.SURFACE_SAMPLES, :],
        shapes[_mesh.SAMPLES, :],
        np.sum(harmonics[0] @ algebra.solve(within_step, harmonics[0].reshape(-1, 1))),
    )
