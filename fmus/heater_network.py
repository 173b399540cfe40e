from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..physics._heating.burner import Burner, locked_out, running
from ..physics._heating.duct import Cells, Duct, Gas, Pipe
from ..physics._heating.graph import OUTSIDE
from ..physics._heating.network import Branch, Network, Passage, Setting
from ..physics.constants import Value
from ..physics.duct_flow import Fan
from . import _heating, _network_variables
from .contract import Component, Equations, Option, Rule, Values, Variable

_SHIPPED = Path(__file__).parent / "networks" / "air-water.toml"


def _read(path: Path) -> Mapping[str, Any]:
    from ._network_file import read_network

    return read_network(path)


class _Part:
    """A branch or a node of the file, which sees its own variables without its name."""

    def __init__(self, data: Mapping[str, Any], variables: Sequence[Variable]) -> None:
        self.data = Values(**data)
        self._names = {variable.name: f"{variable.name}_{data['name']}" for variable in variables}

    def own(self, values: Values) -> Values:
        return Values(
            **{short: vars(values)[full] for short, full in self._names.items() if full in vars(values)}
        )

    def named(self, values: Mapping[str, Value]) -> dict[str, Value]:
        return {self._names[short]: value for short, value in values.items() if short in self._names}


class HeaterNetwork(Component):
    """A network of gas ducts with burners, fans, dampers, leaks and stacks, built from a network file."""

    options = (Option("network", _SHIPPED, "The network file", read=_read),)
    tolerance = 1e-3

    @cached_property
    def _branches(self) -> list[_Part]:
        return [_Part(data, _network_variables.of_branch(data)) for data in self.option.network["branches"]]

    @cached_property
    def _nodes(self) -> dict[str, _Part]:
        return {data["name"]: _Part(data, _network_variables.NODE) for data in self.option.network["nodes"]}

    def variables(self) -> Sequence[Variable]:
        return _network_variables.declare(self.option.network)

    def constants(self, p: Values) -> Network:
        fuel = _heating.chosen_fuel(p)
        shared = {
            variable.name: vars(p)[variable.name] for variable in _heating.COMMON if variable.name in vars(p)
        }
        branches = []
        for part in self._branches:
            own, start, end = Values(**shared, **vars(part.own(p))), vars(part.data)["from"], part.data.to
            low, high = (
                own.opening_height if n == OUTSIDE else self._nodes[n].own(p).height for n in (start, end)
            )
            pipe = (
                own.into(Pipe) if part.data.mounting == "insulated" else own.into(Duct, cells=part.data.cells)
            )
            burner = own.into(Burner, fuel=fuel) if hasattr(own, "Q_nominal") else None
            fan = Fan(own.fan_pressure, own.fan_flow) if hasattr(own, "fan_flow") else None
            branches.append(Branch(start, end, pipe, high - low, burner, fan))
        return Network(branches, list(self._nodes), fuel, p.p_ambient)

    def start(self, p: Values, c: Network, u: Values) -> Mapping[str, Value]:
        air, first = _heating.intake(p, u), {}
        for node in self._nodes.values():
            first |= node.named({"T_node": air.T, "vapour_node": air.vapour})
        for part, branch in zip(self._branches, c.branches, strict=True):
            if isinstance(branch.pipe, Duct):
                T = _heating.T_surrounding(part.data.mounting, branch.pipe, part.own(u), part.data.sections)
                first |= part.named({"T_wall": T, "T_leaving": T, "vapour": air.vapour})
        return first

    def equations(self, p: Values, c: Network, x: Values, u: Values) -> Equations:
        at_nodes = [node.own(x) for node in self._nodes.values()]
        mixed = [Gas(node.T_node, node.burnt_node, node.vapour_node) for node in at_nodes]
        gas = {OUTSIDE: _heating.intake(p, u)} | dict(zip(self._nodes, mixed, strict=True))
        loop_flows = x.loop_share * c.typical_flow
        flows = c.flows(loop_flows)
        firing = {
            i: self._branches[i].own(u).firing_rate * (1 - locked_out(self._branches[i].own(x).trip))
            for i in c.burners
        }
        fans_on = np.max(running(np.hstack(list(firing.values())))) if firing else 1.0

        passages, results = [], []
        for part, branch, m_air in zip(self._branches, c.branches, flows, strict=True):
            passage, result = self._branch(part, branch, m_air, gas, fans_on, p, c, part.own(x), u)
            passages.append(passage)
            results.append(result)
        surpluses = c.surpluses(passages)
        for branch_index, surplus in zip(c.closing, surpluses, strict=True):
            results[branch_index].outputs["spare_suction"] = surplus
        wanted = {i: burner.air_wanted(firing[i]) for i, burner in c.burners.items()}
        node_rates, enthalpy_lost, vapour_lost = c.mixing(flows, passages)

        rates = {"loop_share": c.accelerations(loop_flows, surpluses, wanted) / c.typical_flow}
        outputs: dict[str, Value] = {}
        for part, result in zip(self._branches, results, strict=True):
            rates |= part.named(result.rates)
            outputs |= part.named(result.outputs)
        for node, rate, pressure in zip(self._nodes.values(), node_rates, c.pressures(passages), strict=True):
            rates |= node.named({"T_node": rate.T, "burnt_node": rate.burnt, "vapour_node": rate.vapour})
            outputs |= node.named({"p_node": pressure})

        def total(name: str) -> Value:
            return sum(result.outputs.get(name, 0.0) for result in results)

        drawn_in = c.drawn_in(flows) * gas[OUTSIDE].vapour
        energy, water = c.stored(mixed)
        Q_nominal = sum(burner.Q_nominal for burner in c.burners.values()) if c.burners else 1.0
        outputs |= _heating.fuel_outputs(
            c.fuel, total("m_fuel"), enthalpy_lost + total("liquid_loss"), Q_nominal
        )
        outputs |= {name: total(name) for name in ("Q_useful", "m_flow_condensate", "m_flow_drain")}
        return Equations(rates, outputs | {
            "m_flow_water_in": drawn_in + total("m_fuel") * c.fuel.water_yield,
            "m_flow_vapour": drawn_in + vapour_lost,
            "E_stored": energy + total("E_stored"),
            "M_stored": water + total("M_stored"),
            "over_limit": np.where(total("speed_excess") + total("T_excess") > 0, 1.0, 0.0),
        })  # fmt: skip

    def _branch(
        self, part: _Part, branch: Branch, m_air: Value, gas: Mapping[str, Gas], fans_on: Value,
        p: Values, c: Network, x: Values, all_inputs: Values,
    ) -> tuple[Passage, Values]:  # fmt: skip
        """One branch's passage, and its rates and outputs under their short names."""
        u, limits, duct = part.own(all_inputs), part.own(p), branch.pipe
        setting = Setting(damper=getattr(u, "damper", None), fan_speed=fans_on * getattr(u, "fan_speed", 0.0))
        rates, outputs = {}, {}
        if branch.burner:
            flame = branch.burner.burn(
                gas[OUTSIDE], m_air, u.firing_rate, x.trip, u.flame_failure, all_inputs.reset
            )
            setting, rates["trip"] = setting._replace(flame=flame), flame.trip_rate
            outputs = {"m_fuel": flame.m_fuel, "excess_air_ratio": flame.excess_air_ratio, "locked_out": locked_out(x.trip)}  # fmt: skip
        if isinstance(duct, Duct):
            cells = Cells(x.T_leaving, x.vapour, x.T_wall, x.condensate)
            emission = _heating.emission(part.data.mounting, duct, x.T_wall, p, u, part.data.sections)
            setting = setting._replace(cells=cells, Q_outside=emission.cells)
        passage = c.passage(branch, m_air, gas, setting)
        if isinstance(duct, Duct) and (inside := passage.inside):
            rates |= inside.rates._asdict()
            outputs |= _heating.duct_outputs(duct, cells, inside, emission)
            outputs |= {"m_flow_condensing": np.sum(inside.condensing), "liquid_loss": inside.liquid_loss}
        return passage, Values(rates=rates, outputs=outputs | {
            "m_flow_air": m_air,
            "m_flow_gas": m_air * passage.at_start.mixture(c.fuel).mass + outputs.get("m_fuel", 0.0),
            "pressure_drop": passage.pressure_drop,
            "speed": passage.speed,
            "T_hottest": passage.T_hottest,
            "speed_excess": np.maximum(passage.speed - limits.speed_limit, 0.0),
            "T_excess": c.moving(m_air) * np.maximum(passage.T_hottest - limits.T_limit, 0.0),
        })  # fmt: skip

    def parameter_rules(self, p: Values, c: Network) -> Sequence[Rule]:
        rules = _heating.fuel_rules(c.fuel)
        names = [part.data.name for part in self._branches]
        fans = [f"fan_{key}_{name}" for name, b in zip(names, c.branches, strict=True) if b.fan for key in ("pressure", "flow")]  # fmt: skip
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
