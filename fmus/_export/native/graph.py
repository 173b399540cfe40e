"""Expressions as one graph of scalar operations, in which nothing is computed twice."""

import enum
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import casadi


class Pace(enum.IntEnum):
    """How often a value changes."""

    NEVER = 0
    WITH_PARAMETERS = 1
    WITH_INPUTS = 2  # or with memories
    CONTINUOUSLY = 3


class Node(NamedTuple):
    """An operation of `operations.h` on earlier nodes, a `SLOT` or a `LITERAL`. One operand stands twice."""

    operation: str
    a: int = -1
    b: int = -1
    value: float = 0
    """The literal, or the slot's number."""


_OPERATIONS = {value: name[3:] for name, value in vars(casadi).items() if name.startswith("OP_")}
_COMMUTATIVE = {"ADD", "MUL", "EQ", "NE", "AND", "OR"}


class Graph:
    """A node is known by its number, which is greater than those of its operands."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.paces: list[Pace] = []
        self._numbers: dict[Node, int] = {}

    def _number(self, node: Node, pace: Pace) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
            self.paces.append(pace)
        return number

    def slot(self, slot: int, pace: Pace) -> int:
        return self._number(Node("SLOT", value=slot), pace)

    def literal(self, value: float) -> int:
        return self._number(Node("LITERAL", value=float(value)), Pace.NEVER)

    def apply(self, operation: str, a: int, b: int | None = None) -> int:
        if b is None:
            b = a
        if operation in _COMMUTATIVE and b < a:
            a, b = b, a
        return self._number(Node(operation, a, b), max(self.paces[a], self.paces[b], Pace.WITH_PARAMETERS))

    def read(
        self, symbols: casadi.SX, leaves: Sequence[int], columns: Sequence[casadi.SX]
    ) -> list[list[int]]:
        """The nodes of CasADi's expressions, in which each of the symbols stands for its leaf."""
        function = casadi.Function("traced", [symbols], [casadi.densify(column) for column in columns])
        results = [[0] * column.numel() for column in columns]
        registers: dict[int, int] = {}
        for k in range(function.n_instructions()):
            operation = _OPERATIONS[function.instruction_id(k)]
            sources, targets = function.instruction_input(k), function.instruction_output(k)
            if operation == "OUTPUT":
                results[targets[0]][targets[1]] = registers[sources[0]]
            elif operation == "INPUT":
                registers[targets[0]] = leaves[sources[1]]
            elif operation == "CONST":
                registers[targets[0]] = self.literal(function.instruction_constant(k))
            else:
                registers[targets[0]] = self._translate(operation, *(registers[each] for each in sources))
        return results

    def _translate(self, operation: str, a: int, b: int | None = None) -> int:
        match operation:
            case "SQ":
                return self.apply("MUL", a, a)
            case "TWICE":
                return self.apply("MUL", self.literal(2), a)
            case "INV":
                return self.apply("DIV", self.literal(1), a)
            case "CONSTPOW":
                return self.apply("POW", a, b)
        return self.apply(operation, a, b)

    def needed_for(self, results: Iterable[int], given: Pace) -> list[int]:
        """The operations behind the results, operands first, when those of pace `given` or slower are known."""
        seen: set[int] = set()
        waiting = list(results)
        while waiting:
            number = waiting.pop()
            node = self.nodes[number]
            if number not in seen and node.a >= 0 and self.paces[number] > given:
                seen.add(number)
                waiting += (node.a, node.b)
        return sorted(seen)
