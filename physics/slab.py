"""Where the temperatures that `BuildingSlab` gives lie, for drawing its surface and its cross-section.

`x` runs across the pitch from the channel's axis, and `y` upwards from it, in m. The field is the same
at −x.
"""

import numpy as np

from ._slab import mesh


def surface_points(
    pitch: float, channel_diameter: float, depth_top: float, depth_bottom: float
) -> np.ndarray:
    """`x` of the outputs `T_surface_i_j`, by `j`: from 0 above the channel to half the pitch."""
    half = mesh.half_section(mesh.Geometry(pitch, channel_diameter, depth_top, depth_bottom))
    return half.x[mesh.SURFACE_SAMPLES]


def section_points(
    pitch: float, channel_diameter: float, depth_top: float, depth_bottom: float
) -> tuple[np.ndarray, np.ndarray]:
    """`x` and `y` of the outputs `T_field_k`, by `k`. They take in the corners and the channel's wall."""
    half = mesh.half_section(mesh.Geometry(pitch, channel_diameter, depth_top, depth_bottom))
    return half.x[mesh.SAMPLES], half.y[mesh.SAMPLES]
