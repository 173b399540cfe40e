"""A plant's state as plain data under names, so that a later release can take it up."""

import gzip
import json
import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any, Self

from .._files.atomic import replacing
from .._files.errors import InputError
from .._files.text import MAX_BYTES, read_bytes, shorten
from ._system.library import shipped
from ._system.members import Member
from ._system.system import System

FORMAT_VERSION = 1
_FORMAT = "heatfmu snapshot"


class Snapshot:
    """A plant's whole state, which `Plant.snapshot` takes. It can be saved, or pickled."""

    __module__ = "heatfmu.scenarios"  # so that a pickle holds no private name

    def __init__(self, _content: dict[str, Any]) -> None:
        self._content: dict[str, Any] = {"format": _FORMAT, "format_version": FORMAT_VERSION} | _content

    @property
    def format_version(self) -> int:
        return self._content["format_version"]

    @property
    def time(self) -> float:
        """Seconds since the start of the run."""
        return self._content["master"]["steps"] * self._content["design"]["the step"]

    def save(self, path: str | Path) -> None:
        """Write it as gzipped JSON. A file of that name is replaced."""
        for name, member in self._content["master"]["members"].items():
            for attribute, value in member.get("attributes", {}).items():
                if not _survives_json(value):
                    raise InputError(
                        f"{name}.{attribute} cannot be saved: a file holds only numbers, text, lists, and "
                        "dicts by text. Keep it as one of those, or pickle the snapshot."
                    )
        with replacing(path) as temporary:
            temporary.write_bytes(gzip.compress(json.dumps(self._content).encode(), mtime=0))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read what `save` wrote, in this release or an earlier one. This runs no code."""
        packed = read_bytes(path)
        try:
            unpacker = zlib.decompressobj(wbits=31)
            text = unpacker.decompress(packed, MAX_BYTES)
            content = json.loads(text) if unpacker.eof else None
        except (zlib.error, ValueError, RecursionError):
            content = None
        if not isinstance(content, dict) or content.get("format") != _FORMAT:
            raise InputError(f"{path}: this is no snapshot, or a damaged one. Name one that save() wrote.")
        return cls(_current(content, str(path)))

    def __getstate__(self) -> dict[str, Any]:
        return self._content

    def __setstate__(self, content: dict[str, Any]) -> None:
        self._content = _current(content, "the pickle")

    def __repr__(self) -> str:
        return f"<Snapshot at {self.time:g} s>"


def _current(content: dict[str, Any], origin: str) -> dict[str, Any]:
    """A stored snapshot in today's format. A change of format, or of an FMU's states, migrates here."""
    if content.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{origin}: the snapshot has format_version {content.get('format_version')}, and this release "
            f"reads up to {FORMAT_VERSION}. Upgrade heatfmu."
        )
    return content


def _survives_json(value: Any) -> bool:
    if isinstance(value, dict):
        return type(value) is dict and all(isinstance(k, str) and _survives_json(v) for k, v in value.items())
    if type(value) is list:
        return all(map(_survives_json, value))
    return value is None or isinstance(value, float) or type(value) in (bool, int, str)


def design(system: System, inputs: Sequence[str]) -> dict[str, Any]:
    """What a plant must share with a snapshot, each under the words that an error uses for it.

    Defaults and a shipped scenario's own values are left out, because a release may change them.
    """
    facts: dict[str, Any] = {"the step": system.timing.step, "the list of inputs": sorted(inputs)}
    is_shipped = system.path in shipped().values()
    for member in system.members:
        foreign = None if member.shipped else member.archive
        model = f"{member.model} {foreign.description.guid}" if foreign else member.model
        facts[f"the component {member.name}"] = model
        facts |= dict(_options(member.name, member.options))
        facts |= {
            f"{member.name}.{name}": _plain(value)
            for name, value in member.values.items()
            if not is_shipped or _is_overridden(member, name)
        }
    facts |= {f"the source of {target}": source for target, source in system.sources.items()}
    return facts | {f"fault {i}": list(astuple(fault)) for i, fault in enumerate(system.faults, start=1)}


def _options(prefix: str, options: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in options.items():
        if isinstance(value, Mapping):
            yield from _options(f"{prefix}.{name}", value)
        elif isinstance(value, list) and all(isinstance(part, Mapping) for part in value):
            yield from _options(f"{prefix}.{name}", {part["name"]: part for part in value})
        else:
            yield f"the option {prefix}.{name}", _plain(value)


def _plain(value: Any) -> Any:
    return json.loads(json.dumps(value, default=lambda other: type(other).__name__))


def _is_overridden(member: Member, name: str) -> bool:
    return name not in member.places or isinstance(member.places[name].origin, str)


def require_fit(stored: Mapping[str, Any], present: Mapping[str, Any]) -> None:
    if stored == present:
        return
    for fact in {**stored, **present}:
        is_new_option = fact.startswith("the option ") and fact not in stored
        if not is_new_option and not _agree(stored.get(fact), present.get(fact)):
            there, here = (shorten(each[fact]) if fact in each else "not set" for each in (stored, present))
            raise InputError(f"{fact} is {there} in the snapshot and {here} here")


def _agree(a: Any, b: Any) -> bool:
    """A quantity's conversion to SI may differ in its last digit between installations."""
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_agree, a, b))
    return math.isclose(a, b, rel_tol=1e-12) if isinstance(a, float) and isinstance(b, float) else a == b
