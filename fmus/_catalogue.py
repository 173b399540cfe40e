"""Finds the components: `TubularHeater` is the class of that name in `tubular_heater.py`."""

import functools
import importlib
import pkgutil
from pathlib import Path

from .._files.errors import InputError, suggestion
from .contract import Component


@functools.cache
def components() -> dict[str, type[Component]]:
    """Every component of the pack, by name."""
    found = {}
    for entry in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if entry.name.startswith("_"):
            continue
        module = importlib.import_module(f".{entry.name}", __package__)
        for name, value in vars(module).items():
            if name.lower() == entry.name.replace("_", "") and isinstance(value, type):
                found[name] = value
    return found


def find(name: str) -> type[Component]:
    if name not in components():
        raise InputError(f"there is no component '{name}'. {suggestion(name, components())}")
    return components()[name]
