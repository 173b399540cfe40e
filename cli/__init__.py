"""The `heatfmu` command: argument parsing and printing only."""

from ._main import main

__all__ = ["main"]
