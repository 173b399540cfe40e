"""Where each key and array element of a TOML text stands, which `tomllib` does not tell."""

import re
import tomllib
from collections import Counter

Place = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[\n\[\]{},=]|[^\s\[\]{},=#"']+''',
    re.DOTALL,
)


def line_numbers(text: str) -> dict[Place, int]:
    """The line on which each place first appears. The text must be valid TOML."""
    return _Scanner(text).lines


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[Place, int] = {}
        self.line = 1
        self.tokens = (match[0] for match in _TOKEN.finditer(text) if match[0][0] != "#")
        self.token = next(self.tokens, "")
        self.tables_so_far: Counter[Place] = Counter()
        table: Place = ()
        while self.token:
            if self.token == "[":
                table = self.header()
            elif self.token in "]\n":
                self.advance()
            else:
                self.pair(table)

    def advance(self) -> None:
        self.line += self.token.count("\n")
        self.token = next(self.tokens, "")

    def mark(self, place: Place) -> None:
        for length in range(1, len(place) + 1):
            self.lines.setdefault(place[:length], self.line)

    def key(self) -> Place:
        source = ""
        while self.token not in "=]":
            source += self.token
            self.advance()
        self.advance()
        parts, nested = [], tomllib.loads(f"{source} = 0")
        while nested:
            ((name, nested),) = nested.items()
            parts.append(name)
        return tuple(parts)

    def header(self) -> Place:
        self.advance()
        if repeated := self.token == "[":
            self.advance()
        names = self.key()
        place: Place = ()
        for depth, name in enumerate(names, 1):
            place += (name,)
            if repeated and depth == len(names):
                self.tables_so_far[place] += 1
            if self.tables_so_far[place]:
                place += (self.tables_so_far[place] - 1,)
        self.mark(place)
        return place

    def pair(self, table: Place) -> None:
        self.value(table + self.key())

    def value(self, place: Place) -> None:
        self.mark(place)
        closing = {"[": "]", "{": "}"}.get(self.token)
        if not closing:
            while self.token not in "\n,]}":
                self.advance()
            return
        self.advance()
        index = 0
        while self.token not in closing:
            if self.token in "\n,":
                self.advance()
            elif closing == "}":
                self.pair(place)
            else:
                self.value((*place, index))
                index += 1
        self.advance()
