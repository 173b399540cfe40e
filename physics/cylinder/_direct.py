"""The direct method: a quasi-static field, less a series of decaying modes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._history import BrokenLine, History, broken_line
from ._layers import Cylinder, Layer, require_positive
from ._modes import Modes, decay_rates

_BORE, _SURFACE = 0, -1
_FIRST_MODES = 32
_MOST_MODES = 2**16


class _Source(NamedTuple):
    """Heat that a face would take in if it stayed at the start temperature."""

    face: int
    heat: BrokenLine


def temperature(
    layers: Sequence[Layer],
    r: ArrayLike,
    t: ArrayLike,
    *,
    T_ambient: History,
    h_surface: float,
    T_start: float = 293.15,
    bore_radius: float = 0.0,
    bore_flux: History = 0.0,
    h_bore: float = 0.0,
    T_bore: History | None = None,
    accuracy: float = 0.01,
) -> np.ndarray:
    """The temperature in K at the radii `r` (m) and times `t` (s), with shape `t.shape + r.shape`.

    Solves ρc ∂T/∂t = (1/r) ∂/∂r (r λ ∂T/∂r) for `layers` in perfect contact, listed from the inside out,
    with constant properties and a uniform `T_start`. On the surface, −λ ∂T/∂r = h_surface (T − T_ambient).

    With a `bore_radius` the cylinder is hollow, and there −λ ∂T/∂r = bore_flux + h_bore (T_bore − T):
    a flux into the wall in W/m², a fluid behind a film, or both. Film coefficients are in W/(m² K).

    `T_ambient`, `bore_flux` and `T_bore` are each a constant, a function of time, or a table
    `(times, values)`. A function is sampled adaptively, so give a pulse shorter than a thousandth of
    the last time as a table. Terms are added until the estimated error is below `accuracy`, in K.

    Raises ValueError, naming the argument, where one is not physical.
    """
    cylinder = Cylinder(layers, h_surface, bore_radius, h_bore)
    require_positive("T_start", T_start)
    require_positive("accuracy", accuracy)
    radii, times = np.asarray(r, dtype=float), np.asarray(t, dtype=float)
    if not np.all((radii >= bore_radius * (1 - 1e-12)) & (radii <= cylinder.edges[-1] * (1 + 1e-12))):
        raise ValueError(f"r must lie in the cylinder, from {bore_radius:g} to {cylinder.edges[-1]:g} m")
    if not np.all(np.isfinite(times) & (times >= 0)):
        raise ValueError("t must be finite and not negative")
    has_flux = not (isinstance(bore_flux, int | float) and bore_flux == 0)
    if cylinder.is_solid and (has_flux or h_bore):
        raise ValueError("bore_flux and h_bore need a bore_radius")
    if (T_bore is None) != (h_bore == 0):
        raise ValueError("T_bore and h_bore go together; give both or neither")

    started = times > 0
    wanted, row_of = np.unique(times[started], return_inverse=True)
    result = np.full(times.shape + radii.shape, float(T_start))
    if not (wanted.size and radii.size):
        return result

    def source(name: str, history: History, face: int, gain: float, offset: float) -> _Source:
        # By the maximum principle, an error in the history moves no point more than it would in steady state.
        reach = gain * cylinder.steady_response(cylinder.edges[[face]], face)[0]
        line = broken_line(name, history, wanted, accuracy / 8 / reach)
        return _Source(face, BrokenLine(line.times, gain * (line.values - offset)))

    sources = [source("T_ambient", T_ambient, _SURFACE, cylinder.surface_film, T_start)]
    if has_flux:
        sources.append(source("bore_flux", bore_flux, _BORE, bore_radius, 0.0))
    if T_bore is not None:
        sources.append(source("T_bore", T_bore, _BORE, cylinder.bore_film, T_start))
    rise = sum(_rise(cylinder, s, radii.ravel(), wanted, accuracy / 2 / len(sources)) for s in sources)
    result[started] += np.asarray(rise)[row_of].reshape(-1, *radii.shape)
    return result


def _rise(cylinder: Cylinder, source: _Source, r: np.ndarray, t: np.ndarray, accuracy: float) -> np.ndarray:
    """The rise that one source causes, by time and radius: Q(t) W(r) − Σ X(face) X(r)/ω · lag(ω, t)."""
    face, heat = source
    rise = np.outer(np.interp(t, *heat), cylinder.steady_response(r, face))
    # On the face itself the weights X²/ω are positive and sum to W, so what the series lacks there is known.
    lacking = cylinder.steady_response(cylinder.edges[[face]], face)[0]
    first, last = 0, _FIRST_MODES
    while last <= _MOST_MODES:
        modes = Modes(cylinder, decay_rates(cylinder, first, last))
        weights = modes.at_edges[face] / modes.rates
        lag, shapes = heat.lag(modes.rates, t), modes.at(r)
        rise -= (lag * weights) @ shapes.T
        lacking -= weights @ modes.at_edges[face]
        # Elsewhere the terms fall at least as fast as 1/k², so the newer half outweighs all that follow.
        newest = np.abs(lag * weights) @ np.abs(shapes.T)
        if max(newest.max(), abs(lacking) * np.abs(lag[:, -1]).max()) < accuracy:
            return rise
        first, last = last, 2 * last
    raise ValueError(
        f"accuracy was not reached with {_MOST_MODES} terms; ask for less, or for times further from a jump"
    )
