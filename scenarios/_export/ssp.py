"""A scenario as an SSP 1.0 package: its FMUs, one more for its tables, and how they connect."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...fmus._export.archive import write_archive
from ...fmus._export.composed.declarations import with_input_kinds, without_enumerations
from ...fmus._export.interface import Interface
from ...fmus._export.traced import Traced, column
from .._system import wiring
from .._system.archive import read_archive
from .._system.members import Member
from .._system.system import System
from . import parts, tables
from .names import FlatNames, model_name
from .structure import KINDS, Connection, Element, system_structure


def write(system: System, target: Path, platform: str, step: float) -> None:
    for member in system.members:
        if member.python:
            raise member.place.error(
                f"{member.name} is a Python class, which other tools cannot run. Replace it by an FMU, "
                "or list what it drives under [control] actuators and export one .fmu."
            )
    start, names = parts.initialise(system), FlatNames(system)
    elements, files = [], {}
    for member in system.members:
        settings = start.settings[member.name]
        path = _member_fmu(system, member, {**start.inputs[member.name], **settings}, platform)
        elements.append(Element(names(member.name), member.name, read_archive(path).ports, settings))
        files[elements[-1].source] = path.read_bytes()
    holder = names.unused("tables")
    if signals := [name for name in system.signals if name in system.sources.values()]:
        path = _table_fmu(system, {name: names(name) for name in signals}, platform)
        elements.insert(0, Element(holder, "Weather, schedules and tables", read_archive(path).ports, {}))
        files[elements[0].source] = path.read_bytes()

    def end(reference: str) -> tuple[str, str]:
        if reference in system.signals:
            return holder, names(reference)
        return names(wiring.owner(reference)), system.ports[reference].name

    connections = [Connection(*end(source), *end(name)) for name, source in system.sources.items()]
    files["SystemStructure.ssd"] = system_structure(
        model_name(system), system.title, elements, connections, system.timing.duration, step
    )
    write_archive(target, files)


def _input_kinds(system: System, member: Member) -> dict[str, str]:
    """SSP connects only variables of one type, so an input of the pack takes that of its source."""
    kinds = {}
    for port in member.ports_of("input"):
        source = system.sources.get(f"{member.name}.{port.name}")
        if source and (kind := system.ports[source].kind) != port.kind:
            if not member.shipped:
                raise member.place.error(
                    f"{source} ({kind}) drives {member.name}.{port.name} ({port.kind}), but SSP connects "
                    "only variables of one type. Change the connection, or the FMU."
                )
            kinds[port.name] = kind
    return kinds


def _member_fmu(system: System, member: Member, values: Mapping[str, float], platform: str) -> Path:
    """The pack's FMUs start from the scenario's values, even in a host that binds no parameters.

    libcosim can set no enumeration, so each becomes an integer.
    """
    kinds = _input_kinds(system, member)
    assert member.archive
    if not member.shipped:
        return member.archive.path

    def make() -> Traced:
        traced = without_enumerations(parts.traced_member(member, values))
        return with_input_kinds(traced, {name: KINDS[kind] for name, kind in kinds.items()})

    return parts.built(member.model, platform, (parts.identity(member), values, kinds), make)


def _table_fmu(system: System, outputs: Mapping[str, str], platform: str) -> Path:
    signals: Sequence[str] = list(outputs)

    def make() -> Traced:
        timing, end = system.timing, tables.data_end(system, signals)
        known = [tables.table(system.signals[name], timing.start, end) for name in signals]
        interface = Interface(
            "Tables",
            "A scenario's weather, schedules and tables, from its start",
            outputs=[tables.signal_output(name, system.signals[name], outputs[name]) for name in signals],
            experiment=(timing.duration, timing.step),
        )
        traced = Traced(interface, outputs=column([each.symbol for each in known]), tables=known)
        return tables.ending(traced, end)

    return parts.built("Tables", platform, (outputs, parts.fingerprint(system, signals)), make)
