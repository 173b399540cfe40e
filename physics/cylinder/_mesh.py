"""Finite volumes for a solid layered cylinder whose properties may follow its temperature.

Nodes lie on the axis, on every interface and on the surface. A cell joins two nodes and is of one material.
"""

import numpy as np

from ..constants import Value

_EARLY = 0.5  # √s: the mesh stops getting finer within this depth of diffusion


class Mesh:
    """`cells` cells to a layer, for one metre of length.

    Heat reaches a depth that grows as √time, so cells are spaced evenly in the cube root of the depth of
    diffusion, Σ thickness/√diffusivity: fine under the skin of insulation, and uniform in a thin shell.
    """

    def __init__(self, radii: Value, diffusivities: Value, layers: int, cells: int) -> None:
        self.layer_of_cell = np.repeat(np.arange(layers), cells)
        self.layer_ends = cells * np.arange(1, layers + 1)
        self._layers, self._cells = layers, cells

        starts = np.hstack([0.0, radii])[:-1]
        depths = (radii - starts) / np.sqrt(diffusivities)
        above = _EARLY + np.triu(np.ones((layers, layers)), 1) @ depths
        deep, shallow = self.by_cell((above + depths) ** (1 / 3)), self.by_cell(above ** (1 / 3))
        s = np.tile(np.arange(1, cells + 1) / cells, layers)
        root = deep + s * (shallow - deep)
        # (deep³ − root³)/(deep³ − shallow³), in a form that stays exact for a thin layer
        share = s * (deep**2 + deep * root + root**2) / (deep**2 + deep * shallow + shallow**2)
        outer = self.by_cell(starts) + share * self.by_cell(radii - starts)
        self.radii = np.hstack([0.0, outer])

        # The conductance is exact for steady flow (ln r), and the split of the cell for even heating (r²).
        inner = self.radii[:-1]
        self._shape = np.hstack([np.pi, 2 * np.pi / np.log1p((outer[1:] - inner[1:]) / inner[1:])])
        self._volume = np.pi * (outer - inner) * (outer + inner)
        self._inner_part = self._shape * self._volume / (4 * np.pi) - np.pi * inner**2

    def by_cell(self, by_layer: Value) -> Value:
        return by_layer[self.layer_of_cell]

    def by_node(self, density_by_layer: Value) -> Value:
        """How much each node holds of something that each layer has per volume."""
        density = self.by_cell(density_by_layer)
        outer_part = self._volume - self._inner_part
        return np.hstack([density * self._inner_part, 0.0]) + np.hstack([0.0, density * outer_part])

    def layer_means(self, T: Value) -> Value:
        weighted = self._volume * T[1:] + self._inner_part * (T[:-1] - T[1:])
        shape, across = (self._layers, self._cells), np.ones(self._cells)
        return (weighted.reshape(shape) @ across) / (self._volume.reshape(shape) @ across)

    def heat_gains(self, T: Value, conductivity: Value, surface_heat: Value) -> Value:
        """The net heat into each node in W/m, from each cell's conductivity and the heat into the surface."""
        inwards = np.hstack([0.0, self._shape * conductivity * (T[1:] - T[:-1]), surface_heat])
        return inwards[1:] - inwards[:-1]
