"""The strip of slab that belongs to one channel: equal sections in a row, with their boundaries."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..constants import Value
from ._section import Construction, Section

LEAST_COVER = 0.01  # of the diameter: the thinnest web of solid that the mesh resolves


class Boundary(NamedTuple):
    """The first three have a value for each section."""

    T_channel: Value
    h_channel: Value
    Q_source: Value
    T_above: Value
    T_below: Value
    Q_sun: Value


class Response(NamedTuple):
    rates: Value
    Q_film: Value
    Q_top: Value
    Q_bottom: Value
    T_channel_surface: Value
    T_surface: Value
    T_mean: Value


@dataclass(frozen=True)
class Strip:
    length: Value
    pitch: Value
    channel_diameter: Value
    depth_top: Value
    depth_bottom: Value
    conductivity: Value
    density: Value
    specific_heat: Value
    R_covering: Value
    R_insulation: Value
    h_top: Value
    h_bottom: Value
    T_start: Value
    coupling_step: Value

    @property
    def construction(self) -> Construction:
        """An impossible geometry is made possible here, so that its refusal is not forestalled by a NaN."""
        diameter = self.channel_diameter
        return Construction(
            np.maximum(self.pitch, diameter * (1 + LEAST_COVER)),
            diameter,
            np.maximum(self.depth_top, diameter * (0.5 + LEAST_COVER)),
            np.maximum(self.depth_bottom, diameter * (0.5 + LEAST_COVER)),
            self.conductivity,
            self.density * self.specific_heat,
            self.h_top / (1 + self.h_top * self.R_covering),
            self.h_bottom / (1 + self.h_bottom * self.R_insulation),
            self.coupling_step,
        )

    def respond(self, section: Section, states: Value, boundary: Boundary) -> Response:
        """`states` has a row for each section."""
        built, start = self.construction, self.T_start
        piece = self.length / states.shape[0]

        # Each load is the heat, in W/m, that would enter a section that was still at its start temperature.
        film = boundary.h_channel * np.pi * self.channel_diameter
        wall_load = film * (boundary.T_channel - start) + boundary.Q_source / piece
        sun = boundary.Q_sun / self.length
        absorbed = sun / (1 + self.h_top * self.R_covering)
        top_load = built.U_top * self.pitch * (boundary.T_above - start) + absorbed
        bottom_load = built.U_bottom * self.pitch * (boundary.T_below - start)

        wall = states @ section.harmonics.T
        gain = (
            np.outer(wall_load, section.harmonics[0])
            - (film.reshape(-1, 1) * wall) @ section.harmonics
            + (top_load * section.top + bottom_load * section.bottom)
            - states @ section.conductance
        )
        average = np.sum(states, axis=0) / states.shape[0]
        solid = states @ section.surface.T
        T_wall = start + wall[:, 0]
        return Response(
            gain * (1 / section.capacity),
            piece * film * (boundary.T_channel - T_wall),
            self.length * (built.U_top * self.pitch * (average @ section.top) - top_load + sun),
            self.length * (built.U_bottom * self.pitch * (average @ section.bottom) - bottom_load),
            T_wall,
            start + solid + self.R_covering * (top_load / self.pitch - built.U_top * solid),
            start + average @ section.mean,
        )
