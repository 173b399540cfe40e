"""Runs a scenario for every combination of some values, on Dask."""

from .sweep import sweep

__all__ = ["sweep"]
