"""The whole system's balances of energy and of water, from the totals that its members keep.

Flows between members are left out of the sum. They cancel only if all that was sent has arrived, so a
broken connection shows as a residual.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...fmus.contract import GAINED, LOST, RECEIVED, SENT, STORED, Account
from .._master.layout import Layout
from .._system import wiring
from .._system.port import Port
from .._system.system import System

TOLERANCE = 1e-3
_NOTHING = {"J": 1e-3, "kg": 1e-9}  # below this, a balance has had no input to compare with


@dataclass(frozen=True)
class Entry:
    component: str
    variable: str
    label: str
    account: Account
    amount: float
    """Since the start, in J or kg, positive in the account's direction."""
    partner: str | None = None
    """The member at the other end of a flow that is sent or received."""


@dataclass(frozen=True)
class Balance:
    unit: str
    entries: list[Entry]

    def _sum(self, account: Account) -> float:
        return sum(entry.amount for entry in self.entries if entry.account is account)

    @property
    def residual(self) -> float:
        return self._sum(GAINED) - self._sum(LOST) - self._sum(STORED)

    @property
    def supplied(self) -> float:
        """All that came in from outside, and what the stores gave up on the whole."""
        inwards = [
            e.amount if e.account is GAINED else -e.amount
            for e in self.entries
            if e.account in (GAINED, LOST)
        ]
        return sum(amount for amount in inwards if amount > 0) + max(-self._sum(STORED), 0.0)

    @property
    def error(self) -> float:
        return abs(self.residual) / max(self.supplied, _NOTHING[self.unit])

    @property
    def unreceived(self) -> list[str]:
        """Flows between members that have no other end."""
        return [
            f"{e.component}.{e.variable}"
            for e in self.entries
            if e.account in (SENT, RECEIVED) and e.amount and not e.partner
        ]


class Ledger:
    def __init__(self, system: System, layout: Layout) -> None:
        self._system = system
        self._layout = layout
        place = system.place / "coupling" / "open"
        self._open = {name for name, _ in wiring.listed(system.spec.coupling.open, system.ports, place)}
        members = {member.name for member in system.members if member.has_balance}
        links = [(s, t) for t, s in layout.sources.items() if {wiring.owner(s), wiring.owner(t)} <= members]
        self._partner = {a: wiring.owner(b) for pair in links for a, b in (pair, pair[::-1])}
        order = [member.name for member in system.members]
        self._late = {s for s, t in links if order.index(wiring.owner(s)) >= order.index(wiring.owner(t))}

    def balance(self, unit: str, first: np.ndarray, last: np.ndarray) -> Balance:
        """The balance of energy (`J`) or of water (`kg`) between two rows of the master's values."""
        return Balance(unit, list(self._entries(unit, last - first, self._system.timing.step)))

    def _entries(self, unit: str, change: np.ndarray, step: float) -> Iterator[Entry]:
        for layout in self._layout.members:
            name = layout.member.name
            for port in layout.member.ports.values():
                counted = layout.member.ports[port.total or port.name]
                if port.account and counted.unit == unit:
                    amount = float(change[self._layout.column[f"{name}.{counted.name}"]])
                    reference = f"{name}.{port.name}"
                    account = self._account(reference, port, port.account)
                    yield Entry(
                        name, port.name, port.description, account, amount, self._partner.get(reference)
                    )
                    if account in (SENT, RECEIVED) and reference in self._late and port in layout.flows:
                        waiting = float(change[layout.mean_span][layout.flows.index(port)]) * step
                        yield Entry(
                            name,
                            port.name,
                            "On its way at the end",
                            STORED,
                            waiting if account is SENT else -waiting,
                        )

    def _account(self, reference: str, port: Port, declared: Account) -> Account:
        """A flow crosses the system's boundary if it is listed as open, or if no member feeds its input."""
        from_outside = port.causality == "input" and reference not in self._partner
        if from_outside or reference in self._open:
            return {RECEIVED: GAINED, SENT: LOST}.get(declared, declared)
        return declared
