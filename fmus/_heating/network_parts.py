"""Ties each branch and node of a network file to its variables and to its physics."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...physics._heating.burner import Burner, locked_out
from ...physics._heating.duct import Cells, Duct, Gas, Pipe
from ...physics._heating.graph import OUTSIDE
from ...physics._heating.network import Branch, Network, Passage, Setting
from ...physics.combustion import Fuel
from ...physics.constants import Value
from ...physics.duct_flow import Fan
from ..contract import State, Values, Variable
from . import network_variables, shared


class Part:
    """A branch or a node, which sees its own variables without its name."""

    def __init__(self, name: str, variables: Sequence[Variable], taken: Counter[str]) -> None:
        """`taken` counts the elements of each array of states that belong to earlier parts."""
        self.name = name
        self._names = {v.name: f"{v.name}_{name}" for v in variables if not isinstance(v, State)}
        self._places: dict[str, int | slice] = {}
        for state in (each for each in variables if isinstance(each, State)):
            first = taken[state.name]
            taken[state.name] += state.size or 1
            self._places[state.name] = slice(first, first + state.size) if state.size else first

    def own(self, values: Values, *shared: str) -> Values:
        given = vars(values)
        names = self._names | {name: name for name in shared}
        states = {name: given[name][place] for name, place in self._places.items() if name in given}
        return Values(**states, **{short: given[full] for short, full in names.items() if full in given})

    def elements(self, states: Mapping[str, Value]) -> dict[str, Value]:
        """Its elements of each array of states; any left out are zero."""
        return {
            name: states.get(name, 0.0)
            * (np.ones(place.stop - place.start) if isinstance(place, slice) else 1)
            for name, place in self._places.items()
        }

    def named(self, values: Mapping[str, Value]) -> dict[str, Value]:
        return {self._names[short]: value for short, value in values.items() if short in self._names}


def joined(parts: Sequence[Part], states: Sequence[Mapping[str, Value]]) -> dict[str, Value]:
    """The network's arrays of states, or of their rates, from those of each part."""
    pieces = defaultdict(list)
    for part, own in zip(parts, states, strict=True):
        for name, value in part.elements(own).items():
            pieces[name].append(value)
    return {name: np.hstack(values) for name, values in pieces.items()}


class BranchResult(NamedTuple):
    passage: Passage
    rates: dict[str, Value]
    outputs: dict[str, Value]
    """By short name. Beside the branch's own outputs, its shares of the whole network's."""


class BranchPart(Part):
    def __init__(self, data: Mapping[str, Any], taken: Counter[str]) -> None:
        super().__init__(data["name"], network_variables.of_branch(data), taken)
        self.ends = (data["from"], data["to"])
        self._mounting, self._cells, self._sections = data["mounting"], data["cells"], data["sections"]

    def physics(self, p: Values, fuel: Fuel, heights: Mapping[str, Value]) -> Branch:
        own = self.own(p, *(variable.name for variable in shared.COMMON))
        low, high = (own.opening_height if node == OUTSIDE else heights[node] for node in self.ends)
        pipe = own.into(Pipe) if self._mounting == "insulated" else own.into(Duct, cells=self._cells)
        burner = own.into(Burner, fuel=fuel) if hasattr(own, "Q_nominal") else None
        fan = Fan(own.fan_pressure, own.fan_flow) if hasattr(own, "fan_flow") else None
        return Branch(*self.ends, pipe, high - low, burner, fan)

    def start(self, branch: Branch, u: Values, air: Gas) -> dict[str, Value]:
        if not isinstance(branch.pipe, Duct):
            return {}
        T = shared.T_surrounding(self._mounting, branch.pipe, self.own(u), self._sections)
        return {"T_wall": T, "T_leaving": T, "vapour": air.vapour}

    def firing_rate(self, x: Values, u: Values) -> Value:
        return self.own(u).firing_rate * (1 - locked_out(self.own(x).trip))

    def evaluate(
        self,
        network: Network,
        branch: Branch,
        m_air: Value,
        gas: Mapping[str, Gas],
        fans_on: Value,
        values: tuple[Values, Values, Values],
    ) -> BranchResult:
        p, duct = values[0], branch.pipe
        limits, x, u = (self.own(each, "reset") for each in values)
        setting = Setting(damper=getattr(u, "damper", None), fan_speed=fans_on * getattr(u, "fan_speed", 0.0))
        rates: dict[str, Value] = {}
        outputs: dict[str, Value] = {"m_fuel": 0.0}
        if branch.burner:
            flame = branch.burner.burn(
                gas[branch.start], m_air, u.firing_rate, x.trip, u.flame_failure, u.reset
            )
            setting = setting._replace(flame=flame)
            rates |= {"trip": flame.trip_rate, "time_in_fault": flame.in_fault}
            outputs |= {"m_fuel": flame.m_fuel, "excess_air_ratio": flame.excess_air_ratio}
            outputs["locked_out"] = locked_out(x.trip)
        if isinstance(duct, Duct):
            cells = Cells(x.T_leaving, x.vapour, x.T_wall, x.condensate)
            emission = shared.emission(self._mounting, duct, x.T_wall, p, u, self._sections)
            setting = setting._replace(cells=cells, Q_outside=emission.cells)
        passage = network.passage(branch, m_air, gas, setting)
        if isinstance(duct, Duct) and (inside := passage.inside):
            rates |= inside.rates._asdict()
            outputs |= shared.duct_outputs(duct, cells, inside, emission)
            outputs |= {"m_flow_condensing": np.sum(inside.condensing), "liquid_loss": inside.liquid_loss}
        outputs |= {
            "m_flow_air": m_air,
            "m_flow_gas": m_air * passage.at_start.mixture(network.fuel).mass + outputs["m_fuel"],
            "pressure_drop": passage.pressure_drop,
            "speed": passage.speed,
            "T_hottest": passage.T_hottest,
            "speed_excess": np.maximum(passage.speed - limits.speed_limit, 0.0),
            "T_excess": network.moving(m_air) * np.maximum(passage.T_hottest - limits.T_limit, 0.0),
        }
        return BranchResult(passage, rates, outputs)
