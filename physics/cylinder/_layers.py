"""A layered cylinder with constant properties, and its steady state."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Layer(NamedTuple):
    """The core or one shell. It reaches from the layer before it, or the bore, to its own `radius`.

    In m, W/(m K), kg/m³ and J/(kg K).
    """

    radius: float
    conductivity: float
    density: float
    specific_heat: float


def require_positive(name: str, value: float, *, or_zero: bool = False) -> None:
    if not (math.isfinite(value) and (value > 0 or (or_zero and value == 0))):
        allowed = "zero or positive" if or_zero else "positive"
        raise ValueError(f"{name} must be finite and {allowed}, not {value:g}")


class Cylinder:
    """The layers as arrays, with a film on each face. Heat flows are per metre and per radian."""

    def __init__(self, layers: Sequence[Layer], h_surface: float, bore_radius: float, h_bore: float) -> None:
        if len(layers) == 0:
            raise ValueError("layers is empty; give at least one")
        require_positive("h_surface", h_surface)
        require_positive("bore_radius", bore_radius, or_zero=True)
        require_positive("h_bore", h_bore, or_zero=True)
        inside = bore_radius
        for number, layer in enumerate((Layer(*layer) for layer in layers), start=1):
            for name, value in layer._asdict().items():
                require_positive(f"{name} of layer {number}", value)
            if layer.radius <= inside:
                raise ValueError(
                    f"radius of layer {number} is {layer.radius:g} m, but radii must increase "
                    f"and the one inside it is {inside:g} m"
                )
            inside = layer.radius
        radii, self.conductivity, density, specific_heat = np.array(layers, dtype=float).T
        self.edges = np.hstack([bore_radius, radii])
        self.capacity = density * specific_heat
        self.slowness = np.sqrt(self.capacity / self.conductivity)  # 1/√diffusivity
        self.bore_film = h_bore * bore_radius
        self.surface_film = h_surface * radii[-1]
        self.is_solid = bore_radius == 0

    def layer_at(self, r: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.edges[1:-1], r)

    def steady_response(self, r: np.ndarray, face: int) -> np.ndarray:
        """The steady rise at `r` per unit of heat released on the bore (`face` 0) or the surface (−1)."""
        if self.is_solid:
            return np.full(len(r), 1 / self.surface_film)
        to_edges = np.cumsum(np.hstack([0.0, np.diff(np.log(self.edges)) / self.conductivity]))
        from_bore = np.interp(np.log(r), np.log(self.edges), to_edges)
        whole = to_edges[-1] + 1 / self.surface_film
        if face == 0:
            return (whole - from_bore) / (1 + self.bore_film * whole)
        return (1 + self.bore_film * from_bore) / (1 + self.bore_film * whole) / self.surface_film
