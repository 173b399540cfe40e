"""Keeps built files under the hash of what went into them. Processes may share it."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import platformdirs

from ..._files.errors import RunError


def digest(*ingredients: str | Path) -> str:
    """A hash of texts, and of the names and contents of files."""
    whole = hashlib.sha256()
    for each in ingredients:
        data = (
            each.name.encode() + each.read_bytes()
            if isinstance(each, Path)
            else each.encode(errors="replace")
        )
        whole.update(hashlib.sha256(data).digest())
    return whole.hexdigest()


def path(name: str, key: str) -> Path:
    root = os.environ.get("HEATFMU_CACHE") or platformdirs.user_cache_path("heatfmu", appauthor=False)
    return Path(root).absolute() / f"{Path(name).stem}-{key[:20]}" / name


def fetch(entry: Path, make: Callable[[Path], None]) -> Path:
    """The entry, which `make` writes first if it is missing. Nobody ever sees half of one."""
    if entry.exists():
        return entry
    from filelock import FileLock

    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(entry.parent / "lock"), tempfile.TemporaryDirectory(dir=entry.parent) as scratch:
            if not entry.exists():
                make(Path(scratch) / entry.name)
                (Path(scratch) / entry.name).replace(entry)
    except OSError as error:
        raise RunError(
            f"cannot build {entry.name} in the cache: {error}. "
            "Set HEATFMU_CACHE to a folder that you can write to."
        ) from error
    return entry
