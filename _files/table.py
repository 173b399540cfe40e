"""Finds the table in a sheet: its header, its units, its time, and the rows between title and footer."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice, pairwise

import numpy as np

from . import cells
from .errors import InputError
from .sheet import Row, Sheet
from .text import fold, shorten

_HEAD_ROWS = 200
_ROWS_UNDER_HEADER = 3
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
# A number or a date begins with a digit (unlike "9 rows exported"), or with a month's or a weekday's name.
_VALUE = re.compile(
    r"""\s*["'(]?[+\-−]?[.,]?\d(?!\d* [^\W\d]{4,}\D*$)|\s*(?:[^\W\d]{3,9}\.?,? ){1,2}\d\d?\b.*\d\d"""
)
_NAME_AND_UNIT = re.compile(r"(.+?)\s*(?:\[(.*)\]|\((.*)\)|(?:, ?| in | ?/ ?| |_)(°\s?[CF]|%|deg[CF]|W/m.))")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    name: str
    """The header without its unit."""
    unit: str = ""

    @classmethod
    def of(cls, index: int, header: str) -> "Column":
        header = " ".join(header[:200].translate(_WIDE_BRACKETS).split())
        match = _NAME_AND_UNIT.fullmatch(header)
        if not match:
            return cls(index, header, header)
        return cls(index, header, match[1], (match[2] or match[3] or match[4] or "").strip())


@dataclass
class Header:
    sheet: Sheet
    line: int
    columns: list[Column]
    above: list[Row]
    """The title, or the details of the site."""
    first_data_line: int

    def find(self, name: str) -> Column | None:
        """The column of that name, exactly or else in any letter case and spacing, with or without a unit."""
        for matches in (
            [each for each in self.columns if each.header == name],
            [each for each in self.columns if fold(name) in (fold(each.header), fold(each.name))],
        ):
            if len(matches) > 1:
                numbers = " and ".join(str(each.index + 1) for each in matches[:2])
                raise self.sheet.error(
                    self.line, f"columns {numbers} are both '{shorten(name)}'. Rename one."
                )
            if matches:
                return matches[0]
        return None

    def first_cell(self, column: Column) -> str:
        values = next(self.sheet.rows(self.first_data_line)).cells
        return "".join(values[column.index : column.index + 1]).strip()

    def first_of(self, names: Iterable[str]) -> Column | None:
        return next(filter(None, map(self.find, names)), None)


def find_header(sheet: Sheet, names: Collection[str]) -> Header:
    """The row that has most of these names, among the rows of text that stand just above rows of values."""
    head = list(islice(sheet.rows(), _HEAD_ROWS))
    is_data = [_is_data(row) for row in head]
    known = {fold(name) for name in names}
    candidates = []
    for i, row in enumerate(head):
        below = is_data[i + 1 : i + 2 + _ROWS_UNDER_HEADER]
        if not is_data[i]:
            columns = [Column.of(*each) for each in enumerate([row.cells[0].lstrip("# "), *row.cells[1:]])]
            score = sum(fold(each.name) in known or fold(each.header) in known for each in columns)
            start = i + 1 + below.index(True) if any(below) else None
            run = [*is_data[start:], False].index(False) if start else 0
            # Of two tables with the same names, as Open-Meteo's current and hourly values, take the longer.
            rank = (score > 1, run > 1, score, sum(bool(each.name) for each in columns))
            candidates.append((rank, i, columns, start))
    if not candidates:
        raise sheet.error(
            head[0].line if head else None, "there is no header. Add a row that names the columns."
        )
    _, i, columns, start = max(candidates, key=lambda each: each[0])
    if start is None:
        raise sheet.error(
            head[i].line,
            "no rows of values follow. Check that the file is a whole table, with a time in each row "
            "and commas, semicolons or tabs between its columns.",
        )
    if start > i + 1:
        columns = [_with_unit(each, head[i + 1].cells) for each in columns]
    return Header(sheet, head[i].line, columns, head[:i], head[start].line)


def _is_data(row: Row) -> bool:
    filled = [cell[:100] for cell in row.cells if cell.strip()]
    values = sum(bool(_VALUE.match(cell)) for cell in filled)
    return (
        len(row.cells) > 1
        and values > 0
        and (2 * values > len(filled) or bool(_VALUE.match(row.cells[0][:100])))
    )


def _with_unit(column: Column, units: list[str]) -> Column:
    unit = units[column.index].strip() if column.index < len(units) else ""
    unit = unit[1:-1] if unit[:1] + unit[-1:] in ("[]", "()") else unit
    return Column(column.index, column.header, column.name, column.unit or unit)


class Table:
    """The cells of the chosen columns. A row belongs to the table if its `key` cell holds a value."""

    def __init__(self, header: Header, key: Column, columns: Iterable[Column], *, width: int = 0) -> None:
        """Rows have as many cells as the header, or else at least `width`, where that is given."""
        self.sheet, self.header = header.sheet, header
        self.lines: list[int] = []
        self._cells: dict[int, list[str]] = {each.index: [] for each in (key, *columns)}
        self._read_rows(key, width)
        if not self.lines:
            raise self.sheet.error(
                header.first_data_line,
                f"no row has a time in '{shorten(key.header)}'. Check the columns' order.",
            )
        if not width:  # An EPW's rows within one hour may well be alike.
            self._drop_repeated_rows()
        if len(self.lines) < 2:
            raise self.error(
                0, None, "this is the only row of values. Get the whole file, if it is truncated."
            )

    def error(self, index: int, column: Column | None, message: str) -> InputError:
        """An error in the table's row `index`."""
        where = f", column '{shorten(column.header)}'" if column else ""
        return InputError(f"{self.sheet.path}, {self.sheet.line_word} {self.lines[index]}{where}: {message}")

    def texts(self, column: Column) -> list[str]:
        return self._cells[column.index]

    def numbers(self, column: Column) -> tuple[np.ndarray, str]:
        """The values, NaN where blank, and the unit that the file gives them, if any."""
        try:
            values, unit = cells.numbers(self.texts(column), self._decimal_mark)
        except cells.CellError as error:
            raise self.error(error.index, column, str(error)) from None
        return values, unit or column.unit

    def _drop_repeated_rows(self) -> None:
        """Loggers that restart, and exports that overlap, write a row twice."""
        texts = [self.sheet.lines[line - 1] for line in self.lines]
        new = [True, *(this != last for last, this in pairwise(texts))]
        if not all(new):
            self.sheet.notes.append(f"Rows that repeat the row above are left out: {new.count(False)}.")
            self.lines = list(compress(self.lines, new))
            self._cells = {i: list(compress(column, new)) for i, column in self._cells.items()}

    @cached_property
    def _decimal_mark(self) -> str | None:
        stride = len(self.lines) // 100 + 1
        marks = cells.decimal_marks({cell for column in self._cells.values() for cell in column[::stride]})
        if "," in marks:
            self.sheet.notes.append("Commas in numbers are decimal commas.")
        return marks.pop() if len(marks) == 1 else None

    def _read_rows(self, key: Column, width: int) -> None:
        named = max(each.index + 1 for each in self.header.columns if each.header or each is key)
        least, most = (width, 0) if width else (named, len(self.header.columns))
        keepers: list[tuple[int, Callable[[str], None]]] = [
            (i, each.append) for i, each in self._cells.items()
        ]
        stray: Row | None = None
        short: list[tuple[int, int]] = []
        for row in self.sheet.rows(self.header.first_data_line):
            values = row.cells
            if len(values) <= key.index or not _VALUE.match(values[key.index][:100]):
                if self._begins_another_table(row, key):
                    stray = stray or row
                    break
                if not self._is_remark(row, key):
                    stray = stray or row
                continue
            if stray:
                raise self.sheet.error(
                    stray.line,
                    f"this row, '{shorten(self.sheet.delimiter.join(stray.cells), 30)}', has no time "
                    f"in the column '{shorten(key.header)}'. Give it one, or remove the row.",
                )
            if most and len(values) > most and any(cell.strip() for cell in values[most:]):
                raise self.sheet.error(
                    row.line,
                    f"this row has {len(values)} cells under a header of {most}. Name every column. "
                    "With decimal commas, part the columns with semicolons.",
                )
            if len(values) < least:
                if len(values) > key.index + 1 or width:
                    short.append((row.line, len(values)))
                values = values + [""] * (least - len(values))
            self.lines.append(row.line)
            for i, keep in keepers:
                keep(values[i])
        # Some writers leave out the empty cells at a row's end. Where few rows are short, cells were lost.
        if short and (width or len(short) <= max(1, len(self.lines) // 20)):
            raise self.sheet.error(
                short[0][0],
                f"this row has only {short[0][1]} of {least} cells: the row or the file is cut short "
                "(truncated). Complete the row, or get the file again.",
            )
        if stray:
            self.sheet.notes.append(
                f"What stands below the table, from {self.sheet.line_word} {stray.line}, is left out."
            )

    def _is_remark(self, row: Row, key: Column) -> bool:
        """A comment, or the header again where two logs were joined."""
        same_header = [fold(cell) for cell in row.cells] == [
            fold(each.header) for each in self.header.columns
        ]
        return same_header or row.cells[0].lstrip().startswith(("# ", "//"))

    def _begins_another_table(self, row: Row, key: Column) -> bool:
        after_blank = not self.sheet.lines[row.line - 2].strip()
        same_key = len(row.cells) > key.index and fold(row.cells[key.index]) == fold(key.header)
        return after_blank and same_key and not self._is_remark(row, key)
