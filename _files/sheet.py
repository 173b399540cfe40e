"""Rows of cells from a delimited text file or an Excel workbook, before their meaning is known."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .errors import InputError
from .text import decode, read_bytes

MAX_ROWS = 1_100_000
MAX_COLUMNS = 2000
MAX_LINE = 100_000
_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_LINES_IN_A_CELL = 8


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Sheet:
    """The lines are split only as they are asked for, so that unused columns take no memory."""

    path: Path
    lines: list[str]
    delimiter: str
    description: str
    """How the file was read: "UTF-8 text with commas"."""
    line_word: str = "line"
    notes: list[str] = field(default_factory=list)

    def error(self, line: int | None, message: str) -> InputError:
        where = f", {self.line_word} {line}" if line else ""
        return InputError(f"{self.path}{where}: {message}")

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        """The rows that hold something. Cells keep the spaces round them."""
        blank = f' \t"\u00a0{self.delimiter}'
        index = first_line - 1
        while index < len(self.lines):
            line, used = self.lines[index], 1
            if len(line) > MAX_LINE:
                raise self.error(
                    index + 1,
                    f"this is longer than the limit of {MAX_LINE:,} characters. Is the file a table?",
                )
            if line.strip(blank):
                if line.count(self.delimiter) >= MAX_COLUMNS:
                    raise self.error(
                        index + 1, f"there are more than the limit of {MAX_COLUMNS} columns. Remove some."
                    )
                cells, used = self._unquote(index) if '"' in line else (line.split(self.delimiter), 1)
                yield Row(index + 1, cells)
            index += used

    def _unquote(self, index: int) -> tuple[list[str], int]:
        """A quoted cell may run over a few lines. A quote that never closes must not swallow rows."""
        ahead = [line + "\n" for line in self.lines[index : index + _LINES_IN_A_CELL]]
        reader = csv.reader(ahead, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        try:
            return next(reader), reader.line_num
        except csv.Error:
            return next(csv.reader([self.lines[index]], delimiter=self.delimiter, skipinitialspace=True)), 1


def read_sheet(path: Path | str) -> Sheet:
    """The file's kind is told from its content, not from its name."""
    path = Path(path)
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        from .workbook import workbook_lines

        name, lines = workbook_lines(content, path, MAX_ROWS)
        return Sheet(path, lines, "\t", f"sheet '{name}' of a workbook", line_word="row")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or a password-protected workbook. Save it as .xlsx or CSV.")
    text, encoding = decode(content, path)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty. Export or download it again.")
    if text.count("\n") > MAX_ROWS:
        raise InputError(
            f"{path}: there are more than the limit of {MAX_ROWS:,} lines. Split the file, or thin it out."
        )
    lines = text.split("\n")
    delimiter = _delimiter(lines)
    return Sheet(path, lines, delimiter, f"{encoding} text with {_DELIMITERS[delimiter]}")


def _delimiter(lines: list[str]) -> str:
    """The comma is tried last, as it may be a decimal mark."""
    spread = (line[:2000] for line in lines[:: len(lines) // 100 + 1])
    numeric = [line for line in spread if sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))]
    sample = [re.sub(r'"[^"]*"', "", line) for line in numeric or [line[:2000] for line in lines[:1]]]
    return next((sign for sign in _DELIMITERS if 2 * sum(sign in line for line in sample) > len(sample)), ",")
