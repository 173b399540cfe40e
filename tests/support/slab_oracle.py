"""The slab's cross-section solved by scikit-fem, on a fine Delaunay mesh of quadratic triangles."""

from dataclasses import replace

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay
from skfem.models import laplace, mass


def _points(radius, right, top, bottom, rays):
    """Circles of points whose spacing grows with the radius, and the edges at the same spacing."""
    step = np.pi / rays
    coarsest = min(right, top + bottom) / 5

    def spacing(distance):
        return np.minimum(step * distance, coarsest)

    def along(start, stop, offset):
        fine = np.linspace(start, stop, 4000)
        count = np.cumsum(1 / spacing(np.hypot(fine, offset))) * (fine[1] - fine[0])
        return np.interp(np.linspace(count[0], count[-1], int(count[-1]) + 3), count, fine)

    points, distance = [], radius
    while distance < np.hypot(right, max(top, bottom)):
        gap = spacing(distance)
        angle = np.linspace(0, np.pi, round(np.pi * distance / gap) + 1)
        x, y = distance * np.sin(angle), distance * np.cos(angle)
        inside = (x < right - gap / 2) & (y < top - gap / 2) & (y > gap / 2 - bottom)
        points.append(np.c_[x, y][inside | (distance == radius)])
        distance += gap
    for y in (top, -bottom):
        x = along(0, right, y)
        points.append(np.c_[x, np.full_like(x, y)])
    y = along(-bottom, top, right)[1:-1]
    return np.vstack([*points, np.c_[np.full_like(y, right), y]]).round(14)


class Oracle:
    """Takes BuildingSlab's parameters and inputs by name, and gives its outputs for one metre."""

    def __init__(self, case, rays=32):
        self.case = c = {"R_covering": 0.0, "R_insulation": 0.0, "Q_source": 0.0, "Q_sun": 0.0} | case
        radius, top, bottom = c["channel_diameter"] / 2, c["depth_top"], c["depth_bottom"]
        points = _points(radius, c["pitch"] / 2, top, bottom, rays)
        triangles = Delaunay(points).simplices
        triangles = triangles[np.hypot(*points.T)[triangles].max(axis=1) > radius * (1 + 1e-9)]
        straight = skfem.MeshTri(points.T.copy(), triangles.T.copy())
        ends = straight.p[:, straight.facets]
        facets = {
            "channel": (np.hypot(*ends) < radius * (1 + 1e-9)).all(axis=0),
            "top": (ends[1] > top - 1e-12).all(axis=0),
            "bottom": (ends[1] < 1e-12 - bottom).all(axis=0),
        }
        mesh = skfem.MeshTri2.from_mesh(straight)
        arc = mesh.dofs.get_facet_dofs(np.flatnonzero(facets["channel"])).flatten()
        curved = mesh.doflocs.copy()
        curved[:, arc] *= radius / np.hypot(*curved[:, arc])
        basis = skfem.Basis(replace(mesh, doflocs=curved), skfem.ElementTriP2())
        self.x, self.y = basis.doflocs
        self.top = sorted(basis.get_dofs(np.flatnonzero(facets["top"])).flatten(), key=self.x.__getitem__)
        self.capacity = c["density"] * c["specific_heat"] * mass.assemble(basis)
        self.stiffness = c["conductivity"] * laplace.assemble(basis)
        self.films, self.load = {}, 0.0
        source = c["Q_source"] / (2 * np.pi * radius)
        for name, h, resistance, T, flux in (
            ("channel", c["h_channel"], 0.0, c["T_channel"], source),
            ("top", c["h_top"], c["R_covering"], c["T_above"], c["Q_sun"] / c["pitch"]),
            ("bottom", c["h_bottom"], c["R_insulation"], c["T_below"], 0.0),
        ):
            film = mass.assemble(basis.boundary(np.flatnonzero(facets[name])))
            weights = film @ np.ones(basis.N)
            U, drive = h / (1 + h * resistance), (h * T + flux) / (1 + h * resistance)
            self.films[name] = weights, U, drive
            self.stiffness, self.load = self.stiffness + U * film, self.load + drive * weights

    def steady(self):
        return splu(self.stiffness.tocsc()).solve(self.load)

    def after(self, seconds, T_start):
        """The field after a step, by inverting the Laplace transform along a parabola (Weideman's rule)."""
        steady, count = self.steady(), 6
        angle = (np.arange(count) + 0.5) * np.pi / count
        z = 2 * count * (0.1309 - 0.1194 * angle**2 + 0.25j * angle)
        slope = 2 * count * (0.25j - 0.2388 * angle)
        heat = (self.capacity @ (T_start - steady)).astype(complex)
        terms = [splu((s * self.capacity + seconds * self.stiffness).tocsc()).solve(heat) for s in z]
        return steady + ((np.exp(z) * slope) @ np.array(terms)).imag / count

    def outputs(self, T):
        c = self.case
        inwards = {name: 2 * w @ (drive - U * T) for name, (w, U, drive) in self.films.items()}
        _, U, drive = self.films["top"]
        surface = T[self.top] + c["R_covering"] * (drive - U * T[self.top])
        weights = self.films["channel"][0]
        return {
            "Q_top": c["Q_sun"] - inwards["top"],
            "Q_bottom": -inwards["bottom"],
            "Q_channel": inwards["channel"],
            "T_surface_max": surface.max(),
            "T_surface_min": surface.min(),
            "T_channel_surface": weights @ T / weights.sum(),
        }


def random_slab(seed):
    """From small pipes to wide ducts, thinly or deeply covered, close together or far apart."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    diameter = spread(0.01, 0.3)
    return {
        "channel_diameter": diameter,
        "pitch": diameter + spread(0.2 * diameter, 3.0),
        "depth_top": diameter / 2 + spread(0.1 * diameter, 0.6),
        "depth_bottom": diameter / 2 + spread(0.1 * diameter, 1.5),
        "conductivity": spread(0.3, 3.0),
        "density": spread(1000, 2600),
        "specific_heat": spread(800, 1200),
        "R_covering": float(rng.choice([0.0, spread(0.01, 0.2)])),
        "R_insulation": float(rng.choice([0.0, spread(0.2, 4.0)])),
        "h_top": spread(5, 30),
        "h_bottom": spread(0.5, 20),
        "h_channel": spread(5, 3000),
        "T_channel": 423.15,
        "T_above": 289.15,
        "T_below": 283.15,
    }
