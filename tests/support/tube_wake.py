"""Steady convection and diffusion behind a heater in a tube, by finite volumes in r and x.

It shares nothing with `heatfmu`, and keeps what the meter's model drops or approximates: conduction along
the tube, and the wall's loss as a boundary condition.
"""

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import spsolve


def _diffusion(conductances):
    difference = sparse.diags([-1.0, 1.0], [0, 1], shape=(len(conductances), len(conductances) + 1))
    return difference.T @ sparse.diags(conductances) @ difference


def _advection(faces, centres):
    """Outflow less inflow of each cell, with face values extrapolated from the two cells upstream."""
    reach = np.r_[0, (faces[2:] - centres[1:]) / np.diff(centres)]
    at_face = sparse.diags([1 + reach, -reach[1:]], [0, -1])
    return sparse.diags([1.0, -1.0], [0, -1], shape=at_face.shape) @ at_face


def rise_on_axis(meter, x, V_flow, rings=70, slices=130):
    """In a parabolic flow. The heater lies along a diameter, so each ring takes the length within it."""
    radius, conductivity = meter.bore / 2, meter.fuel.conductivity
    r_faces = radius * np.sinh(np.linspace(0, 5, rings + 1)) / np.sinh(5)
    r = (r_faces[1:] + r_faces[:-1]) / 2
    behind = np.geomspace(1e-5, 1.3 * max(x), slices)
    x_faces = np.r_[-np.geomspace(2e-3, 1e-5, 15), behind]
    centres, lengths = (x_faces[1:] + x_faces[:-1]) / 2, np.diff(x_faces)

    share = (r_faces / radius) ** 2
    capacity_flow = meter.fuel.density * meter.fuel.specific_heat * V_flow * np.diff(2 * share - share**2)
    radial = _diffusion(2 * np.pi * conductivity * r_faces[1:-1] / np.diff(r)).tolil()
    radial[-1, -1] += 2 * np.pi * radius * meter.h_wall / (1 + meter.h_wall * (radius - r[-1]) / conductivity)
    matrix = (
        sparse.kron(_advection(x_faces, centres), sparse.diags(capacity_flow))
        + sparse.kron(sparse.diags(lengths), radial)
        + sparse.kron(_diffusion(conductivity / np.diff(centres)), sparse.diags(np.pi * np.diff(r_faces**2)))
    )
    source = np.zeros((len(centres), rings))
    heated = np.diff(np.minimum(r_faces / (meter.heater_span * radius), 1))
    source[np.argmin(abs(centres))] = meter.heater_power * heated
    axis = spsolve(matrix.tocsc(), source.ravel()).reshape(source.shape)[:, 0]
    return CubicSpline(np.log(centres[centres > 1e-4]), axis[centres > 1e-4])(np.log(x))
