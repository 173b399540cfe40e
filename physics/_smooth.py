"""Switches without a corner, so that the integrator's Jacobian stays true across them."""

import numpy as np

from .constants import Value


def magnitude(x: Value, width: Value) -> Value:
    """|x|, rounded to `width` at zero."""
    return np.sqrt(x * x + width * width)


def maximum(a: Value, b: Value, width: Value) -> Value:
    """The larger of two values; exact once they differ by more than `width`."""
    overlap = np.maximum(width - np.abs(a - b), 0.0)
    return np.maximum(a, b) + overlap * overlap / (4 * width)


def step(x: Value, low: Value, high: Value) -> Value:
    """Exactly 0 below `low` and exactly 1 above `high`, joined by a cubic."""
    share = np.minimum(np.maximum((x - low) / (high - low), 0.0), 1.0)
    return share * share * (3 - 2 * share)


def positive(x: Value, width: Value) -> Value:
    """Exactly 0 for x ≤ 0 and exactly x above `width`: a flow that cannot reverse."""
    share = np.minimum(np.maximum(x / width, 0.0), 1.0)
    return x * share * (2 - share)
