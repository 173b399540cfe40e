"""The few operations of matrix algebra that NumPy and a tracer are best left to do each in its own way."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .constants import Value

Step = Callable[..., tuple[Value, ...]]


class Algebra(NamedTuple):
    sparse: Callable[[np.ndarray], Value] = np.asarray
    """Holds a fixed matrix that is mostly zeros."""
    solve: Callable[[Value, Value], Value] = np.linalg.solve
    """Solves a positive definite system."""
    reused: Callable[[Step], Step] = lambda step: step
    """Marks a function of arrays that is called often, always with the same shapes, to be traced once."""


NUMPY = Algebra()
