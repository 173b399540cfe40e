"""Plans the slots of an instance, and the programs that compute them. `runtime/model.h` names both."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import casadi

from ..traced import Traced
from .elimination import eliminate
from .graph import Graph, Pace


class Instruction(NamedTuple):
    operation: str
    result: int
    a: int
    b: int


class _Task(NamedTuple):
    """Nodes to be left in slots, given those of a pace or slower."""

    results: Mapping[int, int]
    given: Pace


class Plan:
    """All that the generated C says of a model's behaviour."""

    def __init__(self, traced: Traced) -> None:
        self.spans: dict[str, range] = {str(role): span for role, span in traced.interface.spans().items()}
        self._slot_count = self.spans["derivatives"].stop
        self._graph = Graph()
        for name in ("signals", "slopes", "anchors"):
            self._reserve(name, len(traced.tables))
        self._reserve("last_ticks", 3 * len(traced.clocks))

        unknowns = casadi.vertcat(traced.x, *(table.symbol for table in traced.tables))
        derivatives = casadi.vertcat(traced.rates, casadi.SX(len(traced.tables), 1), traced.flows)
        jacobian = self._order_system(casadi.jacobian(derivatives, unknowns))
        self._reserve("jacobian", jacobian.numel())
        self.saved_count = self._slot_count
        self._reserve("sampled", traced.m.numel())
        self._reserve("periods", len(traced.clocks))
        self._reserve("parameter_rules", len(traced.parameter_rules))
        self._reserve("running_rules", len(traced.running_rules))

        tasks = self._tasks(traced, jacobian)
        self.is_linear = all(
            self._graph.paces[tasks["linearise"].results[slot]] <= Pace.WITH_PARAMETERS
            for slot in self.spans["jacobian"]
        )
        self._assemble(tasks)

    def _reserve(self, name: str, count: int) -> range:
        self.spans[name] = range(self._slot_count, self._slot_count + count)
        self._slot_count += count
        return self.spans[name]

    def _order_system(self, jacobian: casadi.SX) -> casadi.SX:
        """Put the unknowns in the order of elimination, and return the Jacobian's entries row by row."""
        spans, size = self.spans, jacobian.size2()
        starts, columns = jacobian.sparsity().get_crs()
        order, self.lower, self.upper = eliminate([columns[starts[i] : starts[i + 1]] for i in range(size)])
        rows = [*order, *range(size, jacobian.size1())]
        rates = spans["derivatives"]
        value_slots = [*spans["states"], *spans["signals"], *spans["totals"]]
        rate_slots = [*rates[: len(spans["states"])], *spans["slopes"], *rates[len(spans["states"]) :]]
        self.value_slots = [value_slots[row] for row in rows]
        self.rate_slots = [rate_slots[row] for row in rows]
        if not size:
            self.jacobian: list[list[int]] = [[] for _ in rows]
            return casadi.SX(0, 1)
        ordered = jacobian[rows, order]
        starts, columns = ordered.sparsity().get_crs()
        self.jacobian = [columns[first:end] for first, end in itertools.pairwise(starts)]
        return casadi.vertcat(casadi.SX(0, 1), *ordered.T.nonzeros())

    def _tasks(self, traced: Traced, jacobian: casadi.SX) -> dict[str, _Task]:
        def join(*parts: casadi.SX) -> casadi.SX:
            return casadi.vertcat(casadi.SX(0, 1), *parts)

        paces = {
            "parameters": Pace.WITH_PARAMETERS,
            "inputs": Pace.WITH_INPUTS,
            "memories": Pace.WITH_INPUTS,
            "states": Pace.CONTINUOUSLY,
            "signals": Pace.CONTINUOUSLY,
        }
        symbols = join(traced.p, traced.u, traced.m, traced.x, *(table.symbol for table in traced.tables))
        leaves = [self._graph.slot(slot, pace) for name, pace in paces.items() for slot in self.spans[name]]
        columns = {
            "periods": join(*(clock.period for clock in traced.clocks)),
            "parameter_rules": join(*(rule.holds for rule in traced.parameter_rules)),
            "running_rules": join(*(rule.holds for rule in traced.running_rules)),
            "states": traced.start_states,
            "memories": traced.start_memories,
            "outputs": traced.outputs,
            "derivatives": join(traced.rates, traced.flows),
            "jacobian": jacobian,
        }
        samples = [clock.memories for clock in traced.clocks]
        read = self._graph.read(symbols, leaves, [*columns.values(), *samples])
        nodes = dict(zip(columns, read, strict=False))

        def results(*names: str) -> dict[int, int]:
            return {s: node for name in names for s, node in zip(self.spans[name], nodes[name], strict=True)}

        return {
            "start": _Task(results("states", "memories"), Pace.WITH_PARAMETERS),
            "rates": _Task(results("derivatives"), Pace.WITH_INPUTS),
            "linearise": _Task(results("derivatives", "jacobian"), Pace.WITH_INPUTS),
            "observe": _Task(results("outputs", "running_rules"), Pace.WITH_PARAMETERS),
            **{
                f"sample_{i}": _Task(
                    dict(zip(self.spans["sampled"], each, strict=True)), Pace.WITH_PARAMETERS
                )
                for i, each in enumerate(read[len(columns) :])
            },
            # These two come last: they also compute whatever the others take as given.
            "hold": _Task({}, Pace.WITH_PARAMETERS),
            "constants": _Task(results("periods", "parameter_rules"), Pace.NEVER),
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
