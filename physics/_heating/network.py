"""Kirchhoff's laws for a network of ducts, and the mixing of gas at its nodes.

The unknown flows are those round the loops. The branches' flows, m = Bᵀ·m_loop, then balance at every node
by construction, and each loop's flow accelerates until B·Δp = 0.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _smooth, duct_flow, flue_gas
from ..combustion import Fuel
from ..constants import GRAVITY, Value
from ..duct_flow import FAN_RATING_DENSITY, Fan
from ..flue_gas import T_REFERENCE
from . import graph
from .burner import Burner, Flame
from .duct import HELD_AIR, HELD_HEAT_CAPACITY, Balances, Bulk, Cells, Duct, Gas, Pipe, Release
from .graph import OUTSIDE

_JUNCTION_LENGTH = 0.5  # m of each branch whose gas counts as the node's
_SHUTTER_TIME = 0.1  # s
_STAGNANT = 0.01  # of the network's typical flow


@dataclass(frozen=True)
class Branch:
    """A pipe from `start` to `end`. It exchanges heat if it is a `Duct`."""

    start: str
    end: str
    pipe: Pipe
    rise: Value
    burner: Burner | None = None
    fan: Fan | None = None


class Setting(NamedTuple):
    """What acts on one branch at this moment."""

    flame: Flame | None = None
    cells: Cells | None = None
    Q_outside: Value = 0.0
    damper: Value = None
    fan_speed: Value = 0.0


class Passage(NamedTuple):
    """What a branch does to its gas."""

    at_start: Gas
    at_end: Gas
    pressure_drop: Value
    """From start to end, each over the outside air's pressure at its own height."""
    T_hottest: Value
    speed: Value
    """Where the gas is hottest."""
    inside: Balances | None


class Mixing(NamedTuple):
    rates: list[Gas]
    """Of the gas at each node."""
    enthalpy_lost: Value
    """To the outside, less what comes from there, W."""
    vapour_lost: Value


@dataclass(frozen=True)
class Network:
    branches: Sequence[Branch]
    nodes: Sequence[str]
    fuel: Fuel
    p_ambient: Value

    @cached_property
    def _ends(self) -> list[graph.Ends]:
        return [(branch.start, branch.end) for branch in self.branches]

    @cached_property
    def burners(self) -> dict[int, Burner]:
        return {index: branch.burner for index, branch in enumerate(self.branches) if branch.burner}

    @cached_property
    def loops(self) -> list[dict[int, int]]:
        return graph.loops(self._ends, self.burners)

    @cached_property
    def closing(self) -> list[int]:
        """The branch that closes each loop."""
        return [next(iter(loop)) for loop in self.loops]

    @cached_property
    def typical_flow(self) -> Value:
        """The scale of the loops' flows, kg/s."""
        if self.burners:
            return sum(burner.m_air_nominal for burner in self.burners.values()) / len(self.burners)
        deliveries = [branch.fan.flow / 2 for branch in self.branches if branch.fan]
        return sum(deliveries) / len(deliveries) if deliveries else self.branches[0].pipe.section

    @cached_property
    def held_air(self) -> dict[str, Value]:
        sections: dict[str, Value] = dict.fromkeys([OUTSIDE, *self.nodes], 0.0)
        for branch in self.branches:
            for node in (branch.start, branch.end):
                sections[node] = sections[node] + branch.pipe.section
        return {node: HELD_AIR * _JUNCTION_LENGTH * sections[node] for node in self.nodes}

    def flows(self, loop_flows: Value) -> list[Value]:
        """The dry air in each branch, kg/s. None flows back through a burner."""
        flows: list[Value] = [0.0] * len(self.branches)
        for index, loop in enumerate(self.loops):
            flow = loop_flows[index]
            if self.closing[index] in self.burners:
                flow = np.maximum(flow, 0.0)
            for branch, sense in loop.items():
                flows[branch] = flows[branch] + sense * flow
        return flows

    def moving(self, m_air: Value) -> Value:
        """0 in a branch at rest, else 1."""
        return _smooth.step(np.abs(m_air) / self.typical_flow, 0.0, _STAGNANT)

    def passage(self, branch: Branch, m_air: Value, gas: Mapping[str, Gas], setting: Setting) -> Passage:
        fuel, pressure = self.fuel, self.p_ambient
        pipe, burner, flame = branch.pipe, branch.burner, setting.flame
        outside = gas[OUTSIDE].density(fuel, pressure)
        start, end, forward, drop = gas[branch.start], gas[branch.end], m_air >= 0, 0.0
        inlet, release = start.where(forward, end), Release()
        if burner and flame:
            forward, drop = True, burner.pressure_loss(m_air, outside)
            start = end = inlet = flame.products._replace(T=burner.adiabatic_temperature(start, flame))
            if isinstance(pipe, Duct):
                inlet, release = flame.inlet, burner.release(pipe, flame)

        # Near rest, a branch holds some gas from either end: its weight must not jump as the flow turns.
        from_start = _smooth.step(m_air / self.typical_flow, -_STAGNANT, _STAGNANT)
        ends = ((from_start, start), (1 - from_start, end))
        if isinstance(pipe, Duct) and setting.cells:
            inside = pipe.balances(
                setting.cells, fuel, inlet, np.abs(m_air), release, setting.Q_outside, forward
            )
            outlet, bulk = inside.outlet, inside.bulk
            T_hottest = np.maximum(inlet.T, np.max(setting.cells.T_leaving))
            at_one_kelvin = sum(share * each.density(fuel, pressure) * each.T for share, each in ends)
            weight = at_one_kelvin * np.sum(pipe.shares / inside.T_gas)
        else:
            inside, outlet, bulk, T_hottest = None, inlet, Bulk.uniform(inlet, fuel, pressure), inlet.T
            weight = sum(share * each.density(fuel, pressure) for share, each in ends)
        drop = drop + bulk.pressure_loss(pipe, m_air) - GRAVITY * (outside - weight) * branch.rise

        at_start = gas[OUTSIDE] if burner else inlet.where(forward, outlet)
        at_end = outlet.where(forward, inlet)
        m_flow, density = m_air * at_end.mixture(fuel).mass, at_end.density(fuel, pressure)
        if setting.damper is not None:
            head = duct_flow.velocity_head(m_flow, pipe.diameter, density)
            drop = drop + duct_flow.damper_loss_coefficient(setting.damper) * head
        if branch.fan:
            in_fan = density if burner else weight  # which does not jump either
            drop = drop - branch.fan.head(m_flow, in_fan, setting.fan_speed)
        volume = flue_gas.volume((flame.products if flame else inlet).mixture(fuel), T_hottest, pressure)
        return Passage(at_start, at_end, drop, T_hottest, np.abs(m_air) * volume / pipe.section, inside)

    def surpluses(self, passages: Sequence[Passage]) -> list[Value]:
        """−B·Δp: the pressure that is left over round each loop, Pa."""
        return [-sum(sense * passages[b].pressure_drop for b, sense in loop.items()) for loop in self.loops]

    def accelerations(
        self, loop_flows: Value, surpluses: Sequence[Value], firing: Mapping[int, Value]
    ) -> Value:
        """A burner's shutter takes up what its loop has over once it has the air for its `firing` rate."""
        rates = []
        for index, (loop, surplus) in enumerate(zip(self.loops, surpluses, strict=True)):
            pipes = [self.branches[branch].pipe for branch in loop]
            rate = surplus / sum((pipe.length + pipe.diameter) / pipe.section for pipe in pipes)
            if (first := self.closing[index]) in firing:
                flow, wanted = loop_flows[index], self.burners[first].air_wanted(firing[first])
                rate = np.maximum(np.minimum(rate, (wanted - flow) / _SHUTTER_TIME), -flow / _SHUTTER_TIME)
            rates.append(rate)
        return np.hstack(rates)

    def pressures(self, passages: Sequence[Passage]) -> list[Value]:
        """At the nodes, over the outside air's at the same height, Pa."""
        pressure: dict[str, Value] = {OUTSIDE: 0.0}
        for node, (previous, branch, sense) in graph.spanning_tree(self._ends, self.burners).items():
            pressure[node] = pressure[previous] - sense * passages[branch].pressure_drop
        return [pressure[node] for node in self.nodes]

    def mixing(self, flows: Sequence[Value], passages: Sequence[Passage]) -> Mixing:
        gains: dict[str, Any] = {node: np.zeros(3) for node in [OUTSIDE, *self.nodes]}
        for branch, m_air, passage in zip(self.branches, flows, passages, strict=True):
            for node, gas, flow in (
                (branch.start, passage.at_start, -m_air),
                (branch.end, passage.at_end, m_air),
            ):
                gains[node] = gains[node] + flow * np.hstack([gas.enthalpy(self.fuel), gas.burnt, gas.vapour])
        per_air = [gains[node] / held for node, held in self.held_air.items()]
        rates = [Gas(gain[0] / HELD_HEAT_CAPACITY, gain[1], gain[2]) for gain in per_air]
        return Mixing(rates, gains[OUTSIDE][0], gains[OUTSIDE][2])

    def drawn_in(self, flows: Sequence[Value]) -> Value:
        """Dry air that enters by burners, leaks and other openings, kg/s."""
        pairs = list(zip(self.branches, flows, strict=True))
        inward = [m for b, m in pairs if b.start == OUTSIDE] + [-m for b, m in pairs if b.end == OUTSIDE]
        return sum(np.maximum(m_air, 0.0) for m_air in inward)

    def stored(self, at_nodes: Sequence[Gas]) -> tuple[Value, Value]:
        """Energy and water in the nodes."""
        pairs = list(zip(self.held_air.values(), at_nodes, strict=True))
        heat = HELD_HEAT_CAPACITY * sum(held * (gas.T - T_REFERENCE) for held, gas in pairs)
        return heat, sum(held * gas.vapour for held, gas in pairs)

    def best_spare_suction(self, branch: Branch, burner: Burner) -> Value:
        """What all fans and the draught of the hottest gas could have over for this burner alone, Pa."""
        m_air, density = burner.m_air_nominal, FAN_RATING_DENSITY
        heads = sum(np.maximum(b.fan.head(m_air, density), 0.0) for b in self.branches if b.fan)
        draught = 0.7 * density * GRAVITY * sum(np.maximum(b.rise, 0.0) for b in self.branches)
        needed = burner.pressure_loss(m_air, density) + branch.pipe.pressure_loss(m_air, density, 1.8e-5)
        return heads + draught - needed
