"""The page that compares the cases of a sweep."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._system.system import System


def write_comparison(
    system: System, cases: Sequence[Mapping[str, Any]], outcomes: Sequence[Any], path: Path
) -> None:
    path.write_text("")
