"""Writing results so that a failure leaves the earlier file whole, and users' text stays text."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError, RunError


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """Yield a temporary sibling of `path` to write, and move it into place if the block succeeds.

    Missing folders are made. An `OSError`, such as a full disk, becomes a `RunError`.
    """
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name the file to write.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: this is a device or a pipe. Name an ordinary file to write.")
    target = path.resolve()  # A symbolic link stays a link.
    temporary = target.with_name(f".partial-{secrets.token_hex(4)}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise RunError(
            f"{path}: the file could not be written: {error.strerror or error}. "
            "Any earlier file of that name is unchanged. Check the disk's free space and the folder's rights."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def csv_text(cell: str) -> str:
    """A CSV cell that a spreadsheet shows as text: quoted where needed, and never a formula."""
    if cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r")):
        cell = "'" + cell
    if any(sign in cell for sign in ',;"\t\r\n'):
        return '"' + cell.replace('"', '""') + '"'
    return cell
