"""The folder of a run's results. Files appear there whole, and those of earlier runs are never lost."""

import contextlib
import itertools
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..._files.errors import InputError, RunError

TABLE, SUMMARY, REPORT = "results.csv", "summary.json", "report.html"


def incomplete(name: str) -> str:
    return name.replace(".", ".incomplete.")


@contextlib.contextmanager
def staging(out: Path) -> Iterator[Path]:
    """A hidden folder inside `out`, for a run to write in until `publish`."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=".running-", dir=out))
    except OSError as error:
        raise InputError(
            f"results cannot be written to {out}: {error.strerror}. Choose another --out."
        ) from None
    try:
        yield folder
    except OSError as error:
        raise RunError(
            f"results could not be written to {out}: {error.strerror}. Earlier results are intact."
        ) from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def publish(folder: Path, stale: Iterable[str] = ()) -> Path | None:
    """Move the staged files into place.

    Files in their way, and those named `stale`, go to `earlier/N`, which is returned.
    """
    out, staged, shelf = folder.parent, sorted(folder.iterdir()), None
    names = {*(path.name for path in staged), *stale}
    if in_the_way := [out / name for name in names if (out / name).exists()]:
        shelf = next(path for n in itertools.count(1) if not (path := out / "earlier" / str(n)).exists())
        shelf.mkdir(parents=True)
        for path in in_the_way:
            path.rename(shelf / path.name)
    for path in staged:
        path.rename(out / path.name)
    return shelf


def publish_run(folder: Path, *, complete: bool) -> Path | None:
    """An incomplete run takes other names, and so leaves the last complete one in place."""
    if complete:
        return publish(folder, [REPORT, incomplete(TABLE), incomplete(SUMMARY)])
    for name in (TABLE, SUMMARY):
        (folder / name).rename(folder / incomplete(name))
    return publish(folder)
