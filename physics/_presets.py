"""Picks a record of properties by an enumeration, which may be a symbol."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from .constants import Value

_Record = TypeVar("_Record", bound=Any)


def chosen(number: Value, presets: Iterable[_Record], otherwise: _Record) -> _Record:
    """The preset of that number, counted from 1. Presets and result are dataclasses of one kind."""
    values = {field.name: getattr(otherwise, field.name) for field in fields(otherwise)}
    for index, preset in enumerate(presets, start=1):
        for name, value in values.items():
            values[name] = np.where(number == index, getattr(preset, name), value)
    return type(otherwise)(**values)
