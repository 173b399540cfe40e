"""Radial conduction in a long cylinder of any number of layers, solid or hollow: the exact solution."""

from ._direct import History, temperature
from ._layers import Layer

__all__ = ["History", "Layer", "temperature"]
