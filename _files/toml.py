"""Versioned TOML files, checked against a schema. Every error names the line and the key."""

import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from ._toml_lines import Place, line_numbers
from .errors import InputError, suggestion
from .text import MEGABYTE, fold, read_text, shorten

MAX_BYTES = 2 * MEGABYTE
_Model = TypeVar("_Model", bound=BaseModel)
_VERSION = "format_version"


class _KeyError(ValueError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Strict(BaseModel):
    """A table that takes its keys in any letter case or spacing, and refuses keys that it does not know."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        names = [info.alias or name for name, info in cls.model_fields.items()]
        by_folded = {fold(name): name for name in names}
        matched = {}
        for key, value in table.items():
            name = key if key in names else by_folded.get(fold(key), key)
            if name not in names and cls.model_config.get("extra") == "forbid":
                raise _KeyError(key, f"this key is not known here. {suggestion(key[:100], names)}")
            if name in matched:
                raise _KeyError(key, f"'{name}' is given twice, in different spellings. Remove one.")
            matched[name] = value
        return matched


@dataclass
class TomlFile:
    """A file's data, and the means to point at a place in it."""

    path: Path
    data: dict[str, Any]
    text: str = field(default="", repr=False)

    def error(self, place: Sequence[str | int], message: str) -> InputError:
        """An error at a key or an array's element, or else at the nearest table round it that exists."""
        found = self._follow(place, skip_unknown=False)
        where = str(self.path)
        if line := self._lines.get(found):
            where += f", line {line}"
        if place:
            where += f", {_dotted((*found, *place[len(found) :]))}"
        return InputError(f"{where}: {message}")

    def validate(self, model: type[_Model], *, version: int) -> _Model:
        """The data as a `model`, if its `format_version` is from 1 to `version`.

        The model need not declare `format_version`.
        """
        key = self._check_version(version)
        data = {
            name: value for name, value in self.data.items() if name != key or _VERSION in model.model_fields
        }
        try:
            return model.model_validate(data)
        except ValidationError as failure:
            raise self._explain(failure.errors()) from None

    @cached_property
    def _lines(self) -> dict[Place, int]:
        return line_numbers(self.text)

    def _follow(self, place: Sequence[str | int], *, skip_unknown: bool) -> Place:
        """The part of a place that exists, in the file's own spelling."""
        found: list[str | int] = []
        node: Any = self.data
        for part in place:
            if isinstance(node, dict) and isinstance(part, str):
                part = part if part in node else next((key for key in node if fold(key) == fold(part)), part)
                exists = part in node
            else:
                exists = isinstance(node, list) and isinstance(part, int) and 0 <= part < len(node)
            if exists:
                found.append(part)
                node = node[part]
            elif not skip_unknown:
                break
        return tuple(found)

    def _check_version(self, version: int) -> str | int:
        found = self._follow([_VERSION], skip_unknown=False)
        if not found:
            cause = f"{_VERSION} is missing" if self.data else "the file is empty"
            raise self.error((), f"{cause}. Begin the file with the line: {_VERSION} = {version}")
        given = self.data[str(found[0])]
        if not re.fullmatch(r"[1-9]\d{0,8}(\.0)?", str(given)):
            raise self.error(found, f"{_shown(given)} is not a version. Write {_VERSION} = {version}")
        if float(given) > version:
            raise self.error(
                found,
                f"version {given} is newer than this release of heatfmu, which reads up to {version}. "
                "Upgrade heatfmu.",
            )
        return found[0]

    def _explain(self, problems: Sequence[Mapping[str, Any]]) -> InputError:
        """One sentence for the first mistake. Each member of a union complains, so take the deepest."""
        located = [(self._locate(problem), problem) for problem in problems]
        first = located[0][0]
        place, problem = max(
            (each for each in located if each[0][: len(first)] == first),
            key=lambda each: (len(each[0]), each[1]["type"] == "value_error"),
        )
        if problem["type"] == "missing":
            last = problem["loc"][-1]
            what = f"the key '{last}'" if isinstance(last, str) else f"element {last + 1}"
            return self.error(place[:-1], f"{what} is missing. Add it.")
        if problem["type"] == "value_error":
            return self.error(place, str(problem["ctx"]["error"]))
        if problem["type"] in ("literal_error", "enum"):
            choices = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
            hint = suggestion(str(problem["input"])[:100], choices) if choices else problem["msg"] + "."
            return self.error(place, f"{_shown(problem['input'])} is not one of the choices. {hint}")
        wanted = dict.fromkeys(_wanted(other) for at, other in located if at == place)
        return self.error(place, f"this must be {' or '.join(wanted)}, not {_shown(problem['input'])}.")

    def _locate(self, problem: Mapping[str, Any]) -> Place:
        if problem["type"] == "missing":
            return (*self._follow(problem["loc"][:-1], skip_unknown=True), problem["loc"][-1])
        cause = problem.get("ctx", {}).get("error")
        key = [cause.key] if isinstance(cause, _KeyError) else []
        return self._follow([*problem["loc"], *key], skip_unknown=True)


def read_toml(path: Path | str) -> TomlFile:
    """Read a TOML file, in whichever encoding it was saved."""
    path = Path(path)
    # Text copied from a web page or a word processor has no-break spaces round its signs.
    text = re.sub("[\u00a0\u202f]", " ", read_text(path, limit=MAX_BYTES))
    # tomllib takes a time and memory that go with the square of a key's depth.
    if deep := re.search(r"""(?m)^[ \t\[]*(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){50}""", text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(f"{path}, line {line}: this key is nested more than 50 deep. Shorten it.")
    try:
        return TomlFile(path, tomllib.loads(text), text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(path, text, str(error)) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: brackets are nested too deep, or a number is too long. Check the file."
        ) from None


def _syntax_error(path: Path, text: str, complaint: str) -> InputError:
    lines = text.rstrip().split("\n")
    position = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", complaint)
    number = min(int(position[1]), len(lines)) if position and position[1] else len(lines)
    cause = complaint[: position.start()] if position else complaint
    line = lines[number - 1].strip()
    return InputError(f"{path}, line {number}: cannot read `{shorten(line)}`: {_remedy(line[:500], cause)}")


def _remedy(line: str, cause: str) -> str:
    if re.match("Cannot (overwrite|declare|redefine|mutate)|Duplicate", cause):
        return "this key or table is given twice. Remove one, or merge the two."
    if "\\" in line and re.search("Unescaped|hex value|Unicode scalar", cause):
        return "a backslash in double quotes starts an escape. Write the path with / or in 'single quotes'."
    code = re.sub(r""""[^"]*"|'[^']*'""", '""', line).partition("#")[0].strip()
    if re.search("[“”„‘’«»]", code):
        return 'it has curly quotes. Use straight ones: "…".'
    if comma := re.search(r"=\s*([+-]?\d+,\d+)\s*(?:$|[,}])", code):
        return (
            f"a bare number cannot hold a comma. For decimals write {comma[1].replace(',', '.')}; "
            "do not group thousands."
        )
    if quantity := re.search(
        r"[=\[,]\s*([+-]?\d[\d.,]*+(?:[eE][+-]?\d+)?+\s*[^\s\d,;\]}_:.-][^,\]}]*)", code
    ):
        return f'a number with a unit needs quotes: "{quantity[1].strip()}".'
    if code.startswith((";", "//")):
        return "a comment starts with #."
    if ";" in code:
        return "TOML has no semicolons. Part an array's elements with commas, and give each key its own line."
    if "Illegal character" in cause or "Unterminated" in cause:
        return "a closing quote is missing. Add it."
    if "Unclosed" in cause:
        return "a comma or a closing bracket is missing on or before this line. Add it."
    word = re.search(r"=\s*([^\s\[{\"'][^,}]*)", code)
    if word and word[1].strip().lower() in ("true", "false"):
        return "write true and false in lower case."
    if word and re.fullmatch(r"[+-]?(\.\d+|\d+\.|0\d+)", word[1].strip()):
        return f"write the number as {float(word[1]):g}."
    if word and cause.startswith(("Invalid value", "Expected newline")):
        return f'text needs quotes: "{word[1].strip()}".'
    if (
        "=" not in code
        and not code.startswith("[")
        and cause.startswith(("Expected '='", "Invalid statement"))
    ):
        return "a line is `key = value`, a `[table]`, or a comment that starts with #."
    return f"{cause[0].lower()}{cause[1:]}. A line is `key = value` or a `[table]`; a key has no spaces."


def _dotted(place: Sequence[str | int]) -> str:
    """`pipes[2].length`, counting from 1 as people do."""
    text = ""
    for part in place:
        if isinstance(part, int):
            text += f"[{part + 1}]"
        else:
            text += "." + (shorten(part) if re.fullmatch(r"[\w-]+", part) else f'"{shorten(part)}"')
    return text.removeprefix(".")


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else f"an array of {len(value)}"
    return shorten(json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else value)


def _wanted(problem: Mapping[str, Any]) -> str:
    kinds = {
        "float": "a number",
        "finite": "a finite number",
        "int": "a whole number",
        "bool": "true or false",
        "list": "an array, in [ ]",
        "tuple": "an array, in [ ]",
        "dict": "a table",
        "model": "a table",
    }
    if problem["type"] == "string_type":
        return "text in quotes"
    if problem["type"] in ("too_long", "too_short"):
        limits = problem["ctx"]
        most = problem["type"] == "too_long"
        return f"of length {limits['max_length' if most else 'min_length']} or {'less' if most else 'more'}"
    return kinds.get(problem["type"].split("_")[0]) or re.sub(r"^\w+ should (be )?", "", problem["msg"])
