"""The temperature on the axis of a laminar tube flow, behind a thin heater that lies along a diameter.

Only the mean round the axis reaches the axis, so the problem is axisymmetric, with a source that goes as 1/r:
2 (1 − r²) ∂θ/∂ξ = ∇²θ, where r is in radii, ξ = a x/(U R²), and the wall is adiabatic.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from .. import _smooth
from ..constants import Value

SHORTEST_SPAN = 0.5  # of the bore; the near field takes the heater to be endless
_SPANS = np.linspace(SHORTEST_SPAN, 1.0, 51)
_MODES = 6
_DEGREE = 24
_JOIN = (0.02, 0.03)  # the range of ξ in which both the near field and the series hold


@cache
def modes() -> tuple[np.ndarray, np.ndarray]:
    """Each Graetz mode's rate of decay in ξ, and its amplitude on the axis for each of `_SPANS`.

    By Galerkin's method, with Legendre polynomials in z = 2r² − 1.
    """
    z, weights = legendre.leggauss(_DEGREE + 2)
    basis = legendre.legvander(z, _DEGREE)
    slopes = legendre.legval(z, legendre.legder(np.eye(_DEGREE + 1))).T
    stiffness = slopes.T * (4 * (1 + z) * weights) @ slopes
    mass = basis.T * ((1 - z) / 2 * weights) @ basis
    whiten = np.linalg.inv(np.linalg.cholesky(mass))
    rates, vectors = np.linalg.eigh(whiten @ stiffness @ whiten.T)
    decaying = slice(1, _MODES + 1)
    shapes = whiten.T @ vectors[:, decaying]
    along_heater = legendre.legval(2 * np.outer(_SPANS, (z + 1) / 2) ** 2 - 1, shapes) @ weights / 2
    return rates[decaying], legendre.legval(-1.0, shapes)[:, None] * along_heater


def amplitudes(span: Value) -> list[Value]:
    """The modes' amplitudes for a heater whose length is `span` times the bore."""
    return [np.interp(span, _SPANS, table) for table in modes()[1]]


def axis_over_mixed(xi: Value, span: Value, amplitudes: list[Value]) -> Value:
    """The rise on the axis over the rise of the mixed fuel."""
    plane_wake = np.sqrt(np.pi / (32 * xi)) / span * (1 + xi)  # 1 + ξ: the flow is slower off the axis
    series = 1 + sum(size * np.exp(-rate * xi) for size, rate in zip(amplitudes, modes()[0], strict=True))
    far = _smooth.step(xi, *_JOIN)
    return (1 - far) * plane_wake + far * series
