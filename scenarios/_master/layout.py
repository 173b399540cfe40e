"""Gives every value that the master handles its place in one vector."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from .._system.members import Member
from .._system.port import Port
from .._system.system import System


@dataclass(frozen=True)
class MemberLayout:
    member: Member
    inputs: list[Port]
    """Those that are set at every step."""
    outputs: list[Port]
    flows: list[Port]
    """The outputs that are handed on as a mean over the step. Their totals come first in `outputs`."""
    input_span: slice
    output_span: slice
    mean_span: slice
    earlier_total_span: slice

    @property
    def input_names(self) -> list[str]:
        return [f"{self.member.name}.{port.name}" for port in self.inputs]


class Layout:
    """`column` places what can be recorded; `feed` places what each changing input is copied from.

    `names` has one for every place. Snapshots store them, so they do not change.
    """

    def __init__(self, system: System, commanded: Collection[str]) -> None:
        self.names: list[str] = []
        self.column: dict[str, int] = {}
        self.sources = {
            target: source for target, source in system.sources.items() if target not in commanded
        }
        self.driving = [name for name in system.signals if name in self.sources.values()]

        self._record(system.signals)
        offered = self._reserve(self.driving, " (mean)")
        self.signal_span = slice(0, self.size)
        self.held = self._reserve(
            sorted({*commanded, *(f.target for f in system.faults)} - self.sources.keys()), " (held)"
        )
        """Inputs that nothing drives, but that a command or a fault may change."""

        self.members = []
        for member in system.members:
            layout = self._place(member)
            self.members.append(layout)
            offered |= {
                f"{member.name}.{p.name}": layout.mean_span.start + i for i, p in enumerate(layout.flows)
            }
        offered = self.column | offered
        self.feed = {target: offered[source] for target, source in self.sources.items()} | self.held

    @property
    def size(self) -> int:
        return len(self.names)

    def named(self, row: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, row.tolist(), strict=True))

    def row(self, named: Mapping[str, float]) -> np.ndarray:
        """What is newer than `named` is zero."""
        return np.array([named.get(name, 0.0) for name in self.names])

    def _reserve(self, names: Iterable[str], role: str = "") -> dict[str, int]:
        places = {name: self.size + index for index, name in enumerate(names)}
        self.names += [name + role for name in places]
        return places

    def _record(self, names: Iterable[str]) -> slice:
        first = self.size
        self.column |= self._reserve(names)
        return slice(first, self.size)

    def _spare(self, names: Iterable[str], role: str) -> slice:
        first = self.size
        self._reserve(names, role)
        return slice(first, self.size)

    def _place(self, member: Member) -> MemberLayout:
        def names(ports: Iterable[Port]) -> list[str]:
            return [f"{member.name}.{port.name}" for port in ports]

        changing, used = self.sources.keys() | self.held.keys(), set(self.sources.values())
        every_input = sorted(member.ports_of("input"), key=lambda port: port.kind != "Real")
        inputs = [port for port in every_input if f"{member.name}.{port.name}" in changing]
        flows = [
            port for port in member.ports_of("output") if port.total and f"{member.name}.{port.name}" in used
        ]
        totals = {port.total: member.ports[port.total] for port in flows if port.total}
        others = [port for port in member.ports_of("output") if port.name not in totals]
        outputs = [*totals.values(), *sorted(others, key=lambda port: port.kind != "Real")]

        input_span = self._record(names(inputs))
        self._record(name for name in names(every_input) if name not in changing)
        output_span = self._record(names(outputs))
        return MemberLayout(
            member,
            inputs,
            outputs,
            flows,
            input_span,
            output_span,
            self._spare(names(flows), " (mean)"),
            self._spare(names(flows), " (total)"),
        )
