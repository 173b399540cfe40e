"""The pythonfmu back end: an FMU that runs the component's own Python source under SciPy."""

from .package import assemble

__all__ = ["assemble"]
