"""Conduction in the ground, from the floor to a depth whose temperature is constant."""

import numpy as np

from ..constants import Value
from .house import House

DEPTHS = np.array([0.0, 0.025, 0.08, 0.19, 0.4, 1.1, 3.0])
"""Of the nodes, m. The first is the surface, and the last is held at the deep temperature."""
NODES = len(DEPTHS) - 1
PIPE_NODE = np.eye(NODES)[4]
EDGE_NODE = np.eye(NODES)[3]
PIPE_DIAMETER = 0.025  # m

_GAPS = np.diff(DEPTHS)
_THICKNESSES = (_GAPS + np.hstack([0.0, _GAPS[:-1]])) / 2


def capacities(house: House) -> Value:
    """J/K of each node."""
    return house.soil * house.soil_capacity * _THICKNESSES


def start(house: House, T_air: Value) -> Value:
    """The steady profile."""
    T_surface = T_air + house.soil_excess_start
    return T_surface + (house.T_deep_soil - T_surface) * (DEPTHS[:-1] / DEPTHS[-1])


def conduction(house: House, T: Value) -> Value:
    """Heat that flows down from each node, W."""
    below = np.hstack([T[1:], house.T_deep_soil])
    return house.soil * house.soil_conductivity * (T - below) / _GAPS


def edge_conductance(house: House) -> Value:
    """W/K through the foundations to the outside air, for a plan twice as long as it is wide."""
    return house.soil * house.edge_loss * np.sqrt(18 / house.floor_area)


def pipe_conductance(house: House) -> Value:
    """W/K from a row of pipes to the mean temperature of their plane: 2π λ / ln(S / π d) per metre."""
    spacing = 1 / np.maximum(house.soil_pipe_length, 1e-3)
    per_metre = 2 * np.pi * house.soil_conductivity / np.log(spacing / (np.pi * PIPE_DIAMETER))
    return house.soil * house.soil_pipe_length * per_metre
