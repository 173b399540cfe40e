"""Where the temperatures that `BuildingSlab` gives lie, for drawing its surface and its cross-section.

`x` runs across the pitch from the channel's axis, and `y` upwards from it, in m. The field is the same
at −x.
"""

from ._field import section_field, section_points, surface_points

__all__ = ["section_field", "section_points", "surface_points"]
