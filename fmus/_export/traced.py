"""A model as CasADi expressions: what the description and the generated C are made from."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import casadi
import numpy as np
from casadi import SX

from ...physics.constants import Value
from ..contract import Rule
from .interface import Interface
from .model import Model


class Clock(NamedTuple):
    """A periodic sample, of which the first is at initialisation."""

    period: SX
    """In seconds, from the parameters alone."""
    memories: SX
    """Every memory after the sample; those of other clocks as they were."""


class Table(NamedTuple):
    """A signal that is linear between its points and constant beyond them. A repeated time is a jump."""

    symbol: SX
    times: np.ndarray
    values: np.ndarray


def column(expressions: Iterable[SX]) -> SX:
    """The expressions stacked, with every zero in its place. There may be none."""
    return casadi.densify(casadi.vertcat(SX(0, 1), *expressions))


def _empty() -> SX:
    return SX(0, 1)


@dataclass(frozen=True)
class Traced:
    """Columns of symbols and of expressions in them, each in the order of its block in `interface`.

    Any expression but a clock's period or a parameter rule may use the tables' symbols. Clocks that tick
    together do so in the order given, each seeing what the one before has done.
    """

    interface: Interface
    p: SX = field(default_factory=_empty)
    u: SX = field(default_factory=_empty)
    x: SX = field(default_factory=_empty)
    m: SX = field(default_factory=_empty)
    start_states: SX = field(default_factory=_empty)
    start_memories: SX = field(default_factory=_empty)
    """Before the first sample. Like `start_states`, free of `x` and `m`."""
    rates: SX = field(default_factory=_empty)
    flows: SX = field(default_factory=_empty)
    """The rates of the totals."""
    outputs: SX = field(default_factory=_empty)
    nominals: Sequence[float] = ()
    """The scale of each state's error."""
    clocks: Sequence[Clock] = ()
    tables: Sequence[Table] = ()
    parameter_rules: Sequence[Rule] = ()
    running_rules: Sequence[Rule] = ()
    """In both kinds of rule, `holds` is a scalar expression."""

    def after_first_sample(self) -> SX:
        """The memories at the end of initialisation, free of `x` and `m`."""
        memories = self.start_memories
        for clock in self.clocks:
            memories = casadi.substitute(
                clock.memories, casadi.vertcat(self.x, self.m), casadi.vertcat(self.start_states, memories)
            )
        return memories


@contextlib.contextmanager
def _numpy_semantics() -> Iterator[None]:
    before = casadi.GlobalOptions.getNumpyMode()
    casadi.GlobalOptions.setNumpyMode(1)
    try:
        yield
    finally:
        casadi.GlobalOptions.setNumpyMode(before)


def _expression(value: Value) -> SX:
    if hasattr(value, "to_casadi"):
        value = value.to_casadi()
    elif not isinstance(value, SX | casadi.DM):
        value = casadi.DM(np.asarray(value, dtype=float).ravel())
    return casadi.densify(casadi.vec(SX(value))) if value.numel() else _empty()


def _scalar_rules(rules: Sequence[Rule]) -> list[Rule]:
    return [rule._replace(holds=casadi.logic_all(_expression(rule.holds))) for rule in rules]


def trace(model: Model) -> Traced:
    """Run a model's equations once, on fresh symbols."""
    blocks = {"p": model.parameters, "u": model.inputs, "x": model.states, "m": model.memories}
    symbols = {name: SX.sym(name, len(block)) for name, block in blocks.items()}
    with _numpy_semantics():
        p, u, x, m = (casadi.array(column).reshape(column.numel()) for column in symbols.values())
        bound = model.bind(p)
        start_states, start_memories = map(_expression, bound.start(u))
        rates, flows, outputs = map(_expression, bound.evaluate(x, m, u))
        period = bound.sample_period
        return Traced(
            Interface.of(model),
            **symbols,
            start_states=start_states,
            start_memories=start_memories,
            rates=rates,
            flows=flows,
            outputs=outputs,
            nominals=model.state_nominals().tolist(),
            clocks=[] if period is None else [Clock(_expression(period), _expression(bound.sample(x, m, u)))],
            parameter_rules=_scalar_rules(bound.parameter_rules),
            running_rules=_scalar_rules(bound.running_rules(x, m, u)),
        )
