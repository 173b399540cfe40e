from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..physics._heating.burner import running
from ..physics._heating.duct import Gas
from ..physics._heating.graph import OUTSIDE
from ..physics._heating.network import Mixing, Network
from ..physics.constants import Value
from ._heating import network_variables, shared
from ._heating.network_parts import BranchPart, BranchResult, Part, joined
from .contract import Component, Equations, Option, Rule, Values, Variable

_SHIPPED = Path(__file__).parent / "networks" / "air-water.toml"


def _read(path: Path) -> Mapping[str, Any]:
    from ._heating.network_file import read_network

    return read_network(path)


class HeaterNetwork(Component):
    """A network of gas ducts with burners, fans, dampers, leaks and stacks, built from a network file."""

    options = (Option("network", _SHIPPED, "The network file", read=_read),)
    tolerance = 1e-3

    @cached_property
    def _branches(self) -> list[BranchPart]:
        taken: Counter[str] = Counter()
        return [BranchPart(data, taken) for data in self.option.network["branches"]]

    @cached_property
    def _nodes(self) -> list[Part]:
        taken: Counter[str] = Counter()
        return [Part(data["name"], network_variables.NODE, taken) for data in self.option.network["nodes"]]

    def variables(self) -> Sequence[Variable]:
        return network_variables.declare(self.option.network)

    def constants(self, p: Values) -> Network:
        fuel = shared.chosen_fuel(p)
        heights = {node.name: node.own(p).height for node in self._nodes}
        branches = [part.physics(p, fuel, heights) for part in self._branches]
        return Network(branches, list(heights), fuel, p.p_ambient)

    def start(self, p: Values, c: Network, u: Values) -> Mapping[str, Value]:
        air = shared.intake(p, u)
        ducts = [part.start(branch, u, air) for part, branch in zip(self._branches, c.branches, strict=True)]
        nodes = [{"T_node": air.T, "vapour_node": air.vapour}] * len(self._nodes)
        return joined(self._branches, ducts) | joined(self._nodes, nodes)

    def equations(self, p: Values, c: Network, x: Values, u: Values) -> Equations:
        gas = {OUTSIDE: shared.intake(p, u)}
        for node in self._nodes:
            own = node.own(x)
            gas[node.name] = Gas(own.T_node, own.burnt_node, own.vapour_node)
        firing = {index: self._branches[index].firing_rate(x, u) for index in c.burners}
        fans_on = np.max(running(np.hstack(list(firing.values())))) if firing else 1.0
        loop_flows = x.loop_share * c.typical_flow
        flows = c.flows(loop_flows)
        results = [
            part.evaluate(c, branch, m_air, gas, fans_on, (p, x, u))
            for part, branch, m_air in zip(self._branches, c.branches, flows, strict=True)
        ]
        passages = [result.passage for result in results]
        surpluses = c.surpluses(passages)
        mixing = c.mixing(flows, passages)

        rates = {"loop_share": c.accelerations(loop_flows, surpluses, firing) / c.typical_flow}
        rates |= joined(self._branches, [result.rates for result in results])
        rates |= joined(
            self._nodes, [{f"{k}_node": v for k, v in rate._asdict().items()} for rate in mixing.rates]
        )
        outputs = _whole(c, results, gas, flows, mixing)
        for part, result in zip(self._branches, results, strict=True):
            outputs |= part.named(result.outputs)
        for index, surplus in zip(c.closing, surpluses, strict=True):
            outputs |= self._branches[index].named({"spare_suction": surplus})
        for node, pressure in zip(self._nodes, c.pressures(passages), strict=True):
            outputs |= node.named({"p_node": pressure})
        return Equations(rates, outputs)

    def parameter_rules(self, p: Values, c: Network) -> Sequence[Rule]:
        rules = shared.fuel_rules(c.fuel)
        names = [part.name for part in self._branches]
        fans = [
            f"fan_{key}_{name}"
            for name, b in zip(names, c.branches, strict=True)
            if b.fan
            for key in ("pressure", "flow")
        ]
        for index, burner in c.burners.items():
            name = names[index]
            rules += [
                Rule(
                    p.excess_air_min <= burner.excess_air_nominal,
                    f"the burner '{name}' would lock out at once: excess_air_min must not exceed its nominal ratio",
                    ("excess_air_min", f"excess_air_nominal_{name}"),
                ),
                Rule(
                    c.best_spare_suction(c.branches[index], burner) >= 0,
                    f"the fan is too weak for the burner '{name}': raise fan_pressure or fan_flow"
                    if fans
                    else f"the draught is too weak for the burner '{name}': add a fan",
                    (*fans[:4], f"Q_nominal_{name}", f"burner_pressure_drop_{name}"),
                ),
            ]
        return rules


def _whole(
    c: Network,
    results: Sequence[BranchResult],
    gas: Mapping[str, Gas],
    flows: Sequence[Value],
    mixing: Mixing,
) -> dict[str, Value]:
    """The outputs of the network as a whole."""

    def total(name: str) -> Value:
        return sum(result.outputs.get(name, 0.0) for result in results)

    drawn_in = c.drawn_in(flows) * gas[OUTSIDE].vapour
    energy, water = c.stored([gas[node] for node in c.nodes])
    Q_nominal = sum(burner.Q_nominal for burner in c.burners.values()) if c.burners else 1.0
    Q_flue = mixing.enthalpy_lost + total("liquid_loss")
    return shared.fuel_outputs(c.fuel, total("m_fuel"), Q_flue, Q_nominal) | {
        **{name: total(name) for name in ("Q_useful", "m_flow_condensate", "m_flow_drain")},
        "m_flow_water_in": drawn_in + total("m_fuel") * c.fuel.water_yield,
        "m_flow_vapour": drawn_in + mixing.vapour_lost,
        "E_stored": energy + total("E_stored"),
        "M_stored": water + total("M_stored"),
        "over_limit": np.where(total("speed_excess") + total("T_excess") > 0, 1.0, 0.0),
    }
