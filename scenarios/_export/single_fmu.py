"""A scenario as one native FMU, which integrates all its components together."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import casadi

from ...fmus._export.composed.composition import Composition
from ...fmus._export.interface import Interface
from ...fmus._export.model import Scalar
from ...fmus._export.traced import Traced, column
from ...fmus.contract import GAINED, LOST, RECEIVED, SENT, STORED, Account, Output, State
from .._system import wiring
from .._system.members import Member
from .._system.place import Place
from .._system.system import System
from . import parts, tables
from .names import FlatNames, model_name

_USEFUL_TOTALS = ("E_fuel", "M_fuel", "M_CO2")
_BALANCE = {
    "E_gained": "Energy that has entered the plant since the start: fuel, sun, electricity",
    "E_lost": "Energy that has left the plant since the start",
    "E_stored": "Energy in the plant, which changes by E_gained − E_lost",
}
_Defined = tuple[Scalar, casadi.SX]


@dataclass(frozen=True)
class Boundary:
    """What is inside the FMU, and what a host sees of it."""

    members: Sequence[Member]
    sources: Mapping[str, str]
    signals: Sequence[str]
    inputs: Sequence[str]
    outputs: Sequence[str]


def _boundary(system: System, closed_loop: bool) -> Boundary:
    control, place = system.spec.control, system.place / "control"
    actuators = _listed(system, control.actuators, place / "actuators")
    for name in actuators:
        if system.ports[name].causality != "input":
            raise (place / "actuators").error(f"{name} is not an input of its component. List only inputs.")
    inputs = [] if closed_loop else actuators
    sources = {target: source for target, source in system.sources.items() if target not in inputs}
    sensors = _listed(system, control.sensors, place / "sensors")
    left_out = _idle_controllers(system, sources, [*inputs, *sensors])
    members = [member for member in system.members if member.name not in left_out]
    for member in members:
        if not member.shipped:
            kind = "a Python class" if member.python else "an FMU from a file"
            raise member.place.error(
                f"{member.name} is {kind}, and one FMU can hold only the pack's own components. "
                "To leave it out, list what it drives under [control] actuators, and give no --closed-loop."
                + ("" if member.python else " Or export an .ssp.")
            )
    sources = {target: source for target, source in sources.items() if wiring.owner(target) not in left_out}

    def changes(name: str) -> bool:
        """Any other input of a component is an input or a parameter of the FMU already."""
        if name in system.signals:
            return not system.signals[name].measured
        return name in sources or (
            system.ports[name].causality == "output" and wiring.owner(name) not in left_out
        )

    shown = sensors or _listed(system, system.spec.simulation.record, system.place / "simulation" / "record")
    totals = [
        f"{member.name}.{name}" for member in members for name in _USEFUL_TOTALS if name in member.ports
    ]
    outputs = [name for name in dict.fromkeys([*shown, *actuators, *totals]) if changes(name)]
    signals = [name for name in system.signals if name in outputs or name in sources.values()]
    return Boundary(members, sources, signals, inputs, outputs)


def _listed(system: System, patterns: Sequence[str], place: Place) -> list[str]:
    variables = {name: port for name, port in system.ports.items() if port.causality != "parameter"}
    return list(dict(wiring.listed(patterns, variables, place)))


def _idle_controllers(system: System, sources: Mapping[str, str], seen: Collection[str]) -> set[str]:
    """The controllers that lose their purpose when only `sources` stay connected."""

    def upstream(names: set[str], links: Mapping[str, str]) -> set[str]:
        while more := {wiring.owner(s) for t, s in links.items() if wiring.owner(t) in names} - names:
            names = names | more
        return names

    plant = {member.name for member in system.members if member.has_balance} | set(map(wiring.owner, seen))
    replaced = {wiring.owner(source) for target, source in system.sources.items() if target not in sources}
    candidates = (
        upstream(replaced, {t: s for t, s in sources.items() if wiring.owner(t) not in plant}) - plant
    )
    return candidates - upstream({member.name for member in system.members} - candidates, sources)


def build(system: System, closed_loop: bool, platform: str) -> Path:
    inside = _boundary(system, closed_loop)
    start = parts.initialise(system)
    values = {each.name: {**start.inputs[each.name], **start.settings[each.name]} for each in inside.members}
    head = Interface(
        model_name(system), system.title, experiment=(system.timing.duration, system.timing.step)
    )
    names = FlatNames(system, reserved=_BALANCE)
    ingredients = (
        head,
        [(each.name, parts.identity(each), values[each.name]) for each in inside.members],
        (inside.sources, inside.inputs, inside.outputs),
        [names(reference) for reference in system.ports],
        parts.fingerprint(system, inside.signals),
    )

    def make() -> Traced:
        with (system.place / "coupling" / "connections").blamed():
            return _compose(system, inside, head, values, names)

    return parts.built(head.name, platform, ingredients, make)


def _compose(
    system: System,
    inside: Boundary,
    head: Interface,
    values: Mapping[str, Mapping[str, float]],
    names: FlatNames,
) -> Traced:
    end = tables.data_end(system, inside.signals) if inside.signals else math.inf
    whole = Composition(
        {each.name: parts.traced_member(each, values[each.name]) for each in inside.members},
        {name: tables.table(system.signals[name], system.timing.start, end) for name in inside.signals},
        inside.sources,
        names,
    )
    outputs: list[_Defined] = []
    totals: list[_Defined] = []
    for name in inside.outputs:
        if name in system.signals:
            outputs.append(
                (tables.signal_output(name, system.signals[name], names(name)), whole.values[name])
            )
        elif name in whole.values:
            outputs.append((whole.scalar(name, Output), whole.values[name]))
        else:
            totals.append((whole.scalar(name), whole.flows[name]))
    if any(member.has_balance for member in inside.members):
        terms = list(_energy_terms(inside))

        def energy(account: Account, source: Mapping[str, casadi.SX]) -> casadi.SX:
            return casadi.sum1(column([source[name] for name, kind in terms if kind is account]))

        for name, account in (("E_gained", GAINED), ("E_lost", LOST)):
            total = Scalar(name, State(name, "J", _BALANCE[name], output=True), 0)
            totals.append((total, energy(account, whole.flows)))
        stored = Scalar("E_stored", Output("E_stored", "J", _BALANCE["E_stored"]), 0)
        outputs.append((stored, energy(STORED, whole.values)))
    return tables.ending(whole.join(head, inside.inputs, outputs, totals), end)


def _energy_terms(inside: Boundary) -> Iterator[tuple[str, Account]]:
    """Each total or store in the plant's balance. A flow that has no partner crosses the boundary."""
    balanced = {member.name for member in inside.members if member.has_balance}
    pairs = [pair for pair in inside.sources.items() if set(map(wiring.owner, pair)) <= balanced]
    partnered = {name for pair in pairs for name in pair}
    for member in inside.members:
        for port in member.ports.values():
            counted, account = member.ports[port.total or port.name], port.account
            if account and counted.unit == "J":
                if f"{member.name}.{port.name}" not in partnered:
                    account = {RECEIVED: GAINED, SENT: LOST}.get(account, account)
                yield f"{member.name}.{counted.name}", account
