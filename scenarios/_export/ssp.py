"""A scenario as an SSP 1.0 package: its FMUs, one more for its tables, and how they connect."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...fmus._export.archive import write_archive
from ...fmus._export.composed.composition import column
from ...fmus._export.composed.declarations import without_enumerations
from ...fmus._export.interface import Interface
from ...fmus._export.traced import Traced
from .._system import wiring
from .._system.archive import read_archive
from .._system.members import Member
from .._system.system import System
from . import parts, tables
from .names import FlatNames, model_name
from .structure import Connection, Element, system_structure

_TABLES = "tables"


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
        path = _member_fmu(member, {**start.inputs[member.name], **settings}, platform)
        elements.append(Element(names(member.name), member.name, member.ports, settings))
        files[elements[-1].source] = path.read_bytes()
    holder = names.unused(_TABLES)
    if signals := [name for name in system.signals if name in system.sources.values()]:
        path = _table_fmu(system, {name: names(name) for name in signals}, platform)
        elements.insert(0, Element(holder, "Weather, schedules and tables", read_archive(path).ports, {}))
        files[elements[0].source] = path.read_bytes()

    def end(reference: str) -> tuple[str, str]:
        if reference in system.signals:
            return holder, names(reference)
        return names(wiring.owner(reference)), system.ports[reference].name

    for target_name, source in system.sources.items():
        _check_types(system, source, target_name)
    connections = [Connection(*end(source), *end(name)) for name, source in system.sources.items()]
    files["SystemStructure.ssd"] = system_structure(
        model_name(system), system.title, elements, connections, system.timing.duration, step
    )
    write_archive(target, files)


def _check_types(system: System, source: str, target: str) -> None:
    kinds = system.ports[source].kind, system.ports[target].kind
    if kinds[0] != kinds[1]:
        raise (system.place / "coupling" / "connections").error(
            f"{source} ({kinds[0]}) drives {target} ({kinds[1]}), but SSP connects only variables of "
            "one type. Change the connection, or the FMU."
        )


def _member_fmu(member: Member, values: Mapping[str, float], platform: str) -> Path:
    """The pack's FMUs start from the scenario's values, even in a host that binds no parameters.

    libcosim can set no enumeration, so each becomes an integer.
    """
    assert member.archive
    if not member.shipped:
        return member.archive.path
    return parts.built(
        member.model,
        platform,
        (parts.identity(member), values),
        lambda: without_enumerations(parts.traced_member(member, values)),
    )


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
