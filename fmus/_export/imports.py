"""Finds the source files that a module rests on."""

import re
from pathlib import Path

# A search takes a fiftieth of the time of parsing, and this runs each time that an FMU is asked for.
_RELATIVE_IMPORT = re.compile(r"^[ \t]*from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def imported_sources(path: Path) -> list[Path]:
    """The file, and all that it imports relatively, directly or not, at the top or within a function.

    A package's `__init__.py` counts only where a name is taken from it.
    """
    found: set[Path] = set()
    waiting = [path]
    while waiting:
        source = waiting.pop()
        if source in found:
            continue
        found.add(source)
        for dots, module, names in _RELATIVE_IMPORT.findall(source.read_text(encoding="utf-8")):
            origin = source.parents[len(dots) - 1].joinpath(*module.split("."))
            if not origin.is_dir():
                waiting += filter(None, [_file_of(origin)])
                continue
            for name in re.findall(r"(\w+)(?:\s+as\s+\w+)?", re.sub("#.*", "", names)):
                waiting += filter(None, [_file_of(origin / name) or _file_of(origin)])
    return sorted(found)


def _file_of(module: Path) -> Path | None:
    return next(
        (file for file in (module / "__init__.py", module.with_suffix(".py")) if file.is_file()), None
    )
