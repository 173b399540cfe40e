"""What the outside of a duct gives to a room, a slab or a tank."""

from typing import NamedTuple

import numpy as np

from .. import duct_flow
from ..constants import Value
from .duct import Duct, cell_faces


class Emission(NamedTuple):
    """Heat that leaves each cell, W, and the same heat by where it goes."""

    cells: Value
    radiant: Value = 0.0
    convective: Value = 0.0
    sections: Value = 0.0


def suspended(
    duct: Duct, T_wall: Value, T_air: Value, T_radiant: Value, emissivity: Value, reflector_efficiency: Value
) -> Emission:
    """What the reflector does not send down as radiation warms it, and it passes that on to the air."""
    radiation = duct.outer_areas * duct_flow.radiation_outside(T_wall, T_radiant, emissivity)
    film = duct_flow.free_convection_outside(T_wall, T_air, duct.outer_diameter)
    convection = duct.outer_areas * film * (T_wall - T_air)
    radiated = np.sum(radiation)
    return Emission(
        radiation + convection,
        radiant=reflector_efficiency * radiated,
        convective=np.sum(convection) + (1 - reflector_efficiency) * radiated,
    )


def _overlaps(cells: int, sections: int) -> np.ndarray:
    """The share of each cell (row) that lies in each of the equal sections (column)."""
    faces, joints = cell_faces(cells), np.linspace(0, 1, sections + 1)
    common = np.minimum.outer(faces[1:], joints[1:]) - np.maximum.outer(faces[:-1], joints[:-1])
    common[common < 1e-12] = 0
    return common / common.sum(axis=1, keepdims=True)


def surrounding(duct: Duct, T_sections: Value, sections: int) -> Value:
    """The temperature round each cell."""
    return _overlaps(duct.cells, sections) @ T_sections


def embedded(
    duct: Duct, T_wall: Value, T_sections: Value, sections: int, h_contact: Value, R_embedding: Value
) -> Emission:
    resistance = 1 / (h_contact * np.pi * duct.outer_diameter) + R_embedding
    heat = duct.lengths * (T_wall - surrounding(duct, T_sections, sections)) / resistance
    return Emission(heat, sections=_overlaps(duct.cells, sections).T @ heat)


def immersed(duct: Duct, T_wall: Value, T_water: Value, h_water: Value) -> Emission:
    return Emission(duct.outer_areas * h_water * (T_wall - T_water))
