"""The free decays X(r)·exp(−ω t) of a layered cylinder.

In each layer X is a sum of J0 and Y0 of r √(ω/diffusivity). The pair (X, F = r λ dX/dr) is continuous
across interfaces. Arrays run over the modes along their last axis.
"""

from collections.abc import Iterator

import numpy as np

from ._layers import Cylinder

_Pair = tuple[np.ndarray, np.ndarray]
_HALVINGS = 64


def _carry(cylinder: Cylinder, layer: int, rates: np.ndarray, pair: _Pair, start: float, end: float) -> _Pair:
    """The pair at radius `end` from the pair at `start`, both in one layer: its transfer matrix."""
    from scipy.special import j0, j1, y0, y1

    X, F = pair
    conductivity, wave_number = cylinder.conductivity[layer], cylinder.slowness[layer] * np.sqrt(rates)
    a, b = wave_number * start, wave_number * end
    if start == 0:
        return X * j0(b), -conductivity * b * X * j1(b)
    of_j = -np.pi / 2 * (a * y1(a) * X + y0(a) * F / conductivity)
    of_y = np.pi / 2 * (a * j1(a) * X + j0(a) * F / conductivity)
    return of_j * j0(b) + of_y * y0(b), -conductivity * b * (of_j * j1(b) + of_y * y1(b))


def _shoot(cylinder: Cylinder, rates: np.ndarray, *, outwards: bool) -> Iterator[np.ndarray]:
    """X, F and the logarithm of a factor taken out of both, at each edge in turn from one face.

    It meets that face's boundary condition. Going inwards it stops short of the first layer.
    """
    count = len(cylinder.conductivity)
    X, log_size = np.ones_like(rates), np.zeros_like(rates)
    F = X * (cylinder.bore_film if outwards else -cylinder.surface_film)
    yield np.array([X, F, log_size])
    for layer in range(count) if outwards else range(count - 1, 0, -1):
        start, end = cylinder.edges[layer : layer + 2][:: 1 if outwards else -1]
        X, F = _carry(cylinder, layer, rates, (X, F), start, end)
        admittance = end * cylinder.conductivity[layer] * cylinder.slowness[layer] * np.sqrt(rates)
        size = np.hypot(X, F / admittance)
        X, F, log_size = X / size, F / size, log_size + np.log(size)
        yield np.array([X, F, log_size])


def _bessel_phase(x: np.ndarray) -> np.ndarray:
    """The angle of (J0, Y0), unwrapped: it never strays from x − π/4 by more than π/4."""
    from scipy.special import j0, y0

    angle = np.arctan2(y0(x), j0(x))
    return angle + 2 * np.pi * np.round((x - np.pi / 4 - angle) / (2 * np.pi))


def count_below(cylinder: Cylinder, rates: np.ndarray) -> np.ndarray:
    """How many modes decay more slowly than each of `rates`.

    By Sturm's theorem that is the number of zeros of X, and one more once the surface's condition has been
    passed. A layer holds a zero for each half turn of the Bessel phase, or one more: the signs tell which.
    """
    X, F, _ = np.stack(list(_shoot(cylinder, rates, outwards=True)), axis=1)
    wave_numbers = np.outer(cylinder.slowness, np.sqrt(rates))
    inner, outer = cylinder.edges[:-1, None] * wave_numbers, cylinder.edges[1:, None] * wave_numbers
    half_turns = np.maximum((_bessel_phase(outer) - _bessel_phase(inner)) // np.pi, 0)
    negative = X < 0
    zeros = half_turns + (half_turns + (negative[1:] != negative[:-1])) % 2
    return zeros.sum(axis=0) + (negative[-1] != (F[-1] + cylinder.surface_film * X[-1] < 0))


def decay_rates(cylinder: Cylinder, first: int, last: int) -> np.ndarray:
    """The rates ω, in 1/s, of modes `first` to `last` − 1, counted from 0.

    Each is found by bisecting on the count of slower modes, so none can be missed, however close two lie.
    """
    index = np.arange(first, last)
    crossing = np.diff(cylinder.edges) @ cylinder.slowness
    high = (np.pi * (index + len(cylinder.edges) + 1) / crossing) ** 2
    low = high * 1e-30
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        passed = count_below(cylinder, middle) > index
        low, high = np.where(passed, low, middle), np.where(passed, middle, high)
    return high


class Modes:
    """The modes of the given rates, scaled so that ∫ ρ c X² r dr = 1."""

    def __init__(self, cylinder: Cylinder, rates: np.ndarray) -> None:
        self._cylinder, self.rates = cylinder, rates
        # Among many unlike layers a mode is confined to a few, and rounding grows wherever a shot follows
        # its decay. So shoot from both faces, and join the two where the mode is largest.
        outward = np.stack(list(_shoot(cylinder, rates, outwards=True)), axis=1)
        inward = np.stack(list(_shoot(cylinder, rates, outwards=False))[::-1], axis=1)
        inward = np.concatenate([inward[:, :1], inward], axis=1)  # the bore's entry is never used
        join = 1 + np.argmax((outward[2] + inward[2])[1:], axis=0)
        (X_out, F_out, log_out), (X_in, F_in, log_in) = (
            shot[:, join, np.arange(len(rates))] for shot in (outward, inward)
        )
        admittance = (cylinder.edges[1:] * cylinder.conductivity * cylinder.slowness)[join - 1]
        weight = 1 / (admittance**2 * rates)
        match = (X_out * X_in + weight * F_out * F_in) / (X_in**2 + weight * F_in**2)
        inside = np.arange(len(cylinder.edges))[:, None] < join
        size = np.exp(np.where(inside, outward[2] - log_out, inward[2] - log_in))
        X, F = size * np.where(inside, outward[:2], match * inward[:2])

        # Lommel's integral gives each layer's share of the norm from the pairs at its edges.
        norm = cylinder.capacity @ np.diff((cylinder.edges[:, None] * X) ** 2, axis=0) / 2
        norm += (1 / cylinder.conductivity) @ np.diff(F**2, axis=0) / (2 * rates)
        self.at_edges, self._fluxes = X / np.sqrt(norm), F / np.sqrt(norm)

    def at(self, radii: np.ndarray) -> np.ndarray:
        """X, by radius and mode."""
        cylinder = self._cylinder
        shapes = np.empty((len(radii), len(self.rates)))
        for row, (r, layer) in enumerate(zip(radii, cylinder.layer_at(radii), strict=True)):
            pair = self.at_edges[layer], self._fluxes[layer]
            shapes[row] = _carry(cylinder, layer, self.rates, pair, cylinder.edges[layer], r)[0]
        return shapes
