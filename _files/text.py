"""Text files as people save them: any Unicode encoding or a Windows code page, and any line ending."""

import codecs
import re
import unicodedata
from pathlib import Path

from .errors import InputError, suggestion

MEGABYTE = 2**20
MAX_BYTES = 64 * MEGABYTE

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_SAMPLE = 2**16
# DOS and the East Asian pages give themselves away by their degree sign.
_OTHER_PAGES = ("cp850", "cp932", "cp936", "cp949", "cp950")


def read_bytes(path: Path | str, *, limit: int = MAX_BYTES) -> bytes:
    """A file's content, of at most `limit` bytes."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name a file in it.")
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: there is no such file. {_nearest_file(path)}") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read: {error.strerror}.") from None
    if len(content) > limit:
        raise InputError(
            f"{path}: the file is larger than the limit of {limit / MEGABYTE:g} MB. "
            "Check that it is the right file, or cut it down to the part that is needed."
        )
    return content


def read_text(path: Path | str, *, limit: int = MAX_BYTES) -> str:
    """A file's text, with `\\n` for every line ending."""
    return decode(read_bytes(path, limit=limit), path)[0]


def decode(content: bytes, path: Path | str) -> tuple[str, str]:
    """The text of a file's content, and the name of the encoding in which it was read."""
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "UTF-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path}: the file starts as {encoding} but breaks off or is damaged at byte {error.start}. "
                "Save it again as UTF-8 text."
            ) from None
        text, encoding = _decode_legacy(content)
    # Loggers pad with zeros, and DOS tools end with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Check the name, or unpack or export it first.")
    # Python's csv module leaves a doubled carriage return on Windows.
    return re.sub(r"\r\r\n|\r\n?", "\n", text), encoding or "UTF-8"


def shorten(text: object, length: int = 60) -> str:
    """A user's text, fit to be quoted in a one-line message."""
    shown = str(text)
    shown = shown if len(shown) <= length else shown[:length] + "…"
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e]", " ", shown)


def fold(name: str) -> str:
    """A name without what people vary: letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name)).casefold()


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, wide encodings show by the zero bytes round their ASCII letters.
    start = content[:_SAMPLE]
    zeros = tuple(start[i::4].count(0) > len(start) / 8 for i in range(4))
    return {
        (False, True, True, True): "UTF-32LE",
        (True, True, True, False): "UTF-32BE",
        (False, True, False, True): "UTF-16LE",
        (True, False, True, False): "UTF-16BE",
    }.get(zeros)  # type: ignore[arg-type]


def _decode_legacy(content: bytes) -> tuple[str, str]:
    """The code pages agree on ASCII, so a wrong guess can change a name but never a number."""
    start = content[:_SAMPLE]
    for page in _OTHER_PAGES:
        if re.search(rb"[\d ([]" + re.escape("°C".encode(page)), start):
            return content.decode(page, errors="replace"), page
    as_utf8 = start.decode(errors="replace")
    if sum(each > "\x7f" for each in as_utf8) >= 2 * as_utf8.count("\ufffd") > 0:
        return content.decode(errors="replace"), "UTF-8"  # A stray byte, as after edits on two systems.
    page = _code_page(start)
    return content.decode(page, errors="replace"), page


def _code_page(start: bytes) -> str:
    runs = re.findall(rb"[\xc0-\xff]+", start)
    if 2 * sum(len(run) for run in runs if len(run) >= 4) > sum(map(len, runs)) or b"\xb0\xd1" in start:
        return "Windows-1251"  # Whole words of high bytes are Cyrillic.
    # Where Western text has signs, as in m³, Polish and Czech have letters inside words.
    if re.search(rb"[a-z]{2}[\xb3\xb9\xbf\x9c\x9f\x9d][a-z]{2}|[\x8d\x8f\x9d]", start):
        return "Windows-1250"
    return "Windows-1252"


def _nearest_file(path: Path) -> str:
    try:
        hint = suggestion(path.name, (each.name for each in path.parent.iterdir()))
    except OSError:
        return f"The folder {path.parent} was not found either."
    return hint if hint.startswith("Did you") else "Check the name and the folder."
