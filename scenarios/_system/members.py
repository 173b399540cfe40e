"""The members of a system: each an FMU or a Python class, with the values that the scenario sets."""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..._files.errors import InputError, suggestion
from ..._files.quantities import parse
from ...fmus import build
from ...fmus._catalogue import find
from .archive import Archive, read_archive
from .place import Files, Place
from .port import Port
from .python_class import class_ports, load_class

_KINDS = ("type", "fmu", "python")

Setting = tuple[Any, Place]


class Workshop(NamedTuple):
    """How members are made: by which back end, from which files, and whom to tell of a build."""

    backend: str
    files: Files
    announce: Callable[[str], None]


@dataclass
class Member:
    name: str
    model: str
    ports: dict[str, Port]
    place: Place
    archive: Archive | None = None
    python: type | None = None
    shipped: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    """Parameters and constant inputs, in SI."""
    first_values: dict[str, str] = field(default_factory=dict)
    """Parameters that take a signal's value at the start."""
    places: dict[str, Place] = field(default_factory=dict)

    def ports_of(self, causality: str) -> list[Port]:
        return [p for p in self.ports.values() if p.causality == causality and p.kind != "String"]

    @property
    def has_balance(self) -> bool:
        return any(port.account for port in self.ports.values())

    def elements(self, name: str) -> list[Port]:
        """The port of that name, or all the elements of the array of that name."""
        if name in self.ports:
            return [self.ports[name]]
        return [port for port in self.ports.values() if re.fullmatch(rf"{re.escape(name)}_\d+", port.name)]


def flatten(table: Mapping[str, Any], place: Place, prefix: str = "") -> Iterator[tuple[str, Setting]]:
    """TOML reads `PI.k = 2` as a table; other tools' FMUs mean a dotted name by it."""
    for key, value in table.items():
        is_one_value = not isinstance(value, Mapping) or set(value) == {"from"} or prefix + key == "network"
        if not is_one_value:
            yield from flatten(value, place / key, f"{prefix}{key}.")
        else:
            yield prefix + key, (value, place / key)


def read_member(name: str, settings: dict[str, Setting], place: Place, workshop: Workshop) -> Member:
    kinds = [kind for kind in _KINDS if kind in settings]
    if len(kinds) != 1:
        raise place.error('give exactly one of type = "Name", fmu = "file.fmu" or python = "file.py:Class".')
    source, at = settings.pop(kinds[0])
    if kinds[0] == "type":
        member = _shipped_member(name, str(source), settings, place, workshop)
    elif kinds[0] == "fmu":
        with at.blamed():
            archive = read_archive(workshop.files.find(at.path(source)))
        member = Member(name, archive.description.modelName, archive.ports, place, archive)
    else:
        with at.blamed():
            file, _, class_name = str(source).rpartition(":")
            python = load_class(workshop.files.find(at.path(file)), class_name)
            member = Member(name, python.__name__, class_ports(python), place, python=python)
    for key, (value, at) in settings.items():
        with at.blamed():
            _apply(member, key, value, at)
    return member


def _shipped_member(
    name: str, model: str, settings: dict[str, Setting], place: Place, workshop: Workshop
) -> Member:
    with (place / "type").blamed():
        component = find(model)
    options = {}
    for option in component.options:
        value, at = settings.pop(option.name, (option.default, place))
        if option.read and value is not option.default and not isinstance(value, Mapping):
            value = workshop.files.find(at.path(value))
        with at.blamed():
            options[option.name] = option.resolve(value)
    workshop.announce(f"Building {model}")
    with place.blamed():
        archive = read_archive(Path(build(model, backend=workshop.backend, options=options)))
    return Member(name, model, archive.ports, place, archive, shipped=True, options=options)


def _apply(member: Member, key: str, value: Any, at: Place) -> None:
    ports = member.elements(key)
    if not ports and member.python:
        member.values[key] = _argument(value)
        return
    if not ports:
        settable = [port.name for port in member.ports.values() if port.causality != "output"]
        hint = suggestion(key, [*settable, *member.options])
        raise InputError(f"{member.model} has no parameter or input '{key}'. {hint}")
    if ports[0].causality == "output":
        raise InputError(f"{key} is an output of {member.model}, and cannot be set.")
    values = value if isinstance(value, list) else [value] * len(ports)
    if len(values) != len(ports):
        raise InputError(f"{key} takes {len(ports)} value(s), not {len(values)}.")
    for port, each in zip(ports, values, strict=True):
        member.places[port.name] = at
        if isinstance(each, Mapping):
            member.first_values[port.name] = str(each["from"])
        else:
            member.values[port.name] = str(each) if port.kind == "String" else port.read(each)


def _argument(value: Any) -> Any:
    """A Python class gets quantities in SI, and anything else as it was written."""
    if isinstance(value, str):
        with contextlib.suppress(InputError):
            return parse(value)[0]
    return value
