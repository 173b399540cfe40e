"""The components, one file each, and `build`, which turns them into FMUs."""

from .._files.errors import InputError, RunError
from ._export.builder import build

__all__ = ["InputError", "RunError", "build"]
