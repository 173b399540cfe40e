"""Plans the slots of an instance, and the programs that compute them. `runtime/model.h` names both."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import casadi

from ..traced import Traced
from .elimination import eliminate
from .graph import Graph, Pace
from .jacobian import jacobian

_PACES = {
    "parameters": Pace.WITH_PARAMETERS,
    "inputs": Pace.WITH_INPUTS,
    "memories": Pace.WITH_INPUTS,
    "states": Pace.CONTINUOUSLY,
    "signals": Pace.CONTINUOUSLY,
}


class Instruction(NamedTuple):
    operation: str
    result: int
    a: int
    b: int


class _Task(NamedTuple):
    """Nodes to be left in slots, given those of a pace or slower."""

    results: Mapping[int, int]
    given: Pace


def _join(*columns: casadi.SX) -> casadi.SX:
    return casadi.densify(casadi.vertcat(casadi.SX(0, 1), *columns))


class Plan:
    """All that the generated C says of a model's behaviour."""

    def __init__(self, traced: Traced) -> None:
        self.spans: dict[str, range] = {str(role): span for role, span in traced.interface.spans().items()}
        self._slot_count = self.spans["derivatives"].stop
        for name in ("signals", "slopes", "anchors"):
            self._reserve(name, len(traced.tables))
        self._reserve("last_ticks", 3 * len(traced.clocks))
        self.saved_count = self._slot_count
        self._reserve("sampled", traced.m.numel())
        self._reserve("periods", len(traced.clocks))
        self._reserve("parameter_rules", len(traced.parameter_rules))
        self._reserve("running_rules", len(traced.running_rules))

        self._graph = Graph(self._take_slots)
        nodes, samples = self._read(traced)
        nodes["jacobian"] = self._order_system(nodes["derivatives"])
        self.is_linear = all(self._graph.paces[each] <= Pace.WITH_PARAMETERS for each in nodes["jacobian"])
        self._reserve("jacobian", len(nodes["jacobian"]))
        self.calls = [call.function for call in self._graph.calls]
        self._assemble(self._tasks(nodes, samples))

    def _take_slots(self, count: int) -> range:
        self._slot_count += count
        return range(self._slot_count - count, self._slot_count)

    def _reserve(self, name: str, count: int) -> range:
        self.spans[name] = self._take_slots(count)
        return self.spans[name]

    def _leaves(self, *names: str) -> list[int]:
        return [self._graph.slot(slot, _PACES[name]) for name in names for slot in self.spans[name]]

    def _read(self, traced: Traced) -> tuple[dict[str, list[int]], list[list[int]]]:
        """The nodes that belong in each span, and those of each clock's sample."""
        symbols = _join(traced.p, traced.u, traced.m, traced.x, *(table.symbol for table in traced.tables))
        columns = {
            "periods": _join(*(clock.period for clock in traced.clocks)),
            "parameter_rules": _join(*(rule.holds for rule in traced.parameter_rules)),
            "derivatives": _join(traced.rates, traced.flows),
            "outputs": _join(traced.outputs),
            "running_rules": _join(*(rule.holds for rule in traced.running_rules)),
            "states": _join(traced.start_states),
            "memories": _join(traced.start_memories),
        }
        samples = [_join(clock.memories) for clock in traced.clocks]
        function = casadi.Function("traced", [symbols], [*columns.values(), *samples])
        read = self._graph.read(function, self._leaves(*_PACES))
        return dict(zip(columns, read, strict=False)), read[len(columns) :]

    def _order_system(self, derivatives: Sequence[int]) -> list[int]:
        """Put the unknowns in the order of elimination, and return the Jacobian's entries row by row."""
        spans = self.spans
        states, size = len(spans["states"]), len(spans["states"]) + len(spans["signals"])
        rows = jacobian(self._graph, derivatives, self._leaves("states", "signals"))
        rows[states:states] = [{} for _ in spans["signals"]]
        order, self.lower, self.upper = eliminate(rows[:size])
        place = {unknown: place for place, unknown in enumerate(order)}
        order += range(size, len(rows))
        value_slots = [*spans["states"], *spans["signals"], *spans["totals"]]
        rate_slots = [*spans["derivatives"][:states], *spans["slopes"], *spans["derivatives"][states:]]
        self.value_slots = [value_slots[row] for row in order]
        self.rate_slots = [rate_slots[row] for row in order]
        entries = [sorted((place[column], node) for column, node in rows[row].items()) for row in order]
        self.jacobian = [[column for column, _ in row] for row in entries]
        return [node for row in entries for _, node in row]

    def _tasks(self, nodes: dict[str, list[int]], samples: list[list[int]]) -> dict[str, _Task]:
        def task(given: Pace, *names: str) -> _Task:
            pairs = (zip(self.spans[name], nodes[name], strict=True) for name in names)
            return _Task(dict(itertools.chain(*pairs)), given)

        tasks = {}
        for i, call in enumerate(self._graph.calls):
            nodes[f"arguments_{i}"] = call.arguments
            self._reserve(f"arguments_{i}", len(call.arguments))
            self.spans[f"results_{i}"] = call.results
            self._reserve(f"work_{i}", call.function.sz_w() + call.function.sz_iw())
            tasks[f"prepare_{i}"] = task(Pace.NEVER, f"arguments_{i}")
        for i, sample in enumerate(samples):
            nodes["sampled"] = sample
            tasks[f"sample_{i}"] = task(Pace.WITH_PARAMETERS, "sampled")
        with_jacobian = ["jacobian"]
        return tasks | {
            "start": task(Pace.WITH_PARAMETERS, "states", "memories"),
            "rates": task(Pace.WITH_INPUTS, "derivatives"),
            "linearise": task(Pace.WITH_INPUTS, *([] if self.is_linear else ["derivatives", *with_jacobian])),
            "observe": task(Pace.WITH_PARAMETERS, "outputs", "running_rules"),
            # These two come last: they also compute whatever the others take as given.
            "hold": task(Pace.WITH_PARAMETERS),
            "constants": task(Pace.NEVER, "periods", "parameter_rules", *(with_jacobian * self.is_linear)),
        }

    def _assemble(self, tasks: dict[str, _Task]) -> None:
        graph = self._graph
        handed_on: dict[Pace, set[int]] = {pace: set() for pace in Pace}
        makers = {"hold": Pace.WITH_INPUTS, "constants": Pace.WITH_PARAMETERS}
        work: dict[str, list[int]] = {}
        for name, task in tasks.items():
            wanted = [*task.results.values(), *(handed_on[makers[name]] if name in makers else ())]
            work[name] = graph.needed_for(wanted, task.given)
            operands = (operand for number in work[name] for operand in graph.nodes[number][1:3])
            for number in itertools.chain(wanted, operands):
                if graph.paces[number] <= task.given and graph.nodes[number].operation != "SLOT":
                    handed_on[graph.paces[number]].add(number)

        homes = {
            number: int(node.value) for number, node in enumerate(graph.nodes) if node.operation == "SLOT"
        }
        for name, pace in {
            "literals": Pace.NEVER,
            "constant": Pace.WITH_PARAMETERS,
            "held": Pace.WITH_INPUTS,
        }.items():
            homes.update(zip(sorted(handed_on[pace]), self._reserve(name, len(handed_on[pace])), strict=True))
        self.literals = [graph.nodes[number].value for number in sorted(handed_on[Pace.NEVER])]
        self._reserve("scratch", max(map(len, work.values())) + 1)
        self.programs = {
            name: self._instructions(work[name], task.results, homes, makers.get(name))
            for name, task in tasks.items()
        }

    def _instructions(
        self, work: Sequence[int], results: Mapping[int, int], homes: Mapping[int, int], makes: Pace | None
    ) -> list[Instruction]:
        places: dict[int, int] = {}
        direct = {number: slot for slot, number in results.items()}
        scratch = iter(self.spans["scratch"])
        instructions = []

        def place(number: int) -> int:
            return places[number] if number in places else homes[number]

        for number in work:
            operation, a, b, _ = self._graph.nodes[number]
            if makes and number in homes:
                places[number] = homes[number]
            else:
                places[number] = direct[number] if number in direct else next(scratch)
            instructions.append(Instruction(operation, places[number], place(a), place(b)))
        copies = ((slot, place(number)) for slot, number in results.items())
        return instructions + [
            Instruction("COPY", to, source, source) for to, source in copies if to != source
        ]
