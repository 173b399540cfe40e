"""Writes a plan's programs as C: each as a tape, and the busy ones also as functions."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import casadi

from .c_text import Definitions, braces, number, span
from .programs import Plan, Program, Statement

_LONGEST_FUNCTION = 300  # statements: a compiler's time grows faster than a function's length
_INFIX = {"ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/"}  # compiles faster than a call that is inlined


class ProgramWriter:
    def __init__(self, plan: Plan, definitions: Definitions) -> None:
        self._plan = plan
        self._define = definitions

    def program(self, name: str) -> str:
        """The initialiser of a `Program`."""
        program = self._plan.programs[name]
        # Tapes serve what runs once, and directional derivatives, which nobody takes of the Jacobian.
        statements = [] if name == "linearise" else itertools.chain(*program.loops)
        steps = [
            (f"OP_{each.operation}", *turn) for each in statements for turn in zip(*each[1:], strict=True)
        ]
        tape = self._define.records("Instruction", name, steps, per_line=4)
        return braces(tape, len(steps), self._function(name, program) if program.is_busy else "NULL")

    def _function(self, name: str, program: Program) -> str:
        step = _LONGEST_FUNCTION
        blocks = [loop[first : first + step] for loop in program.loops for first in range(0, len(loop), step)]
        stored = {*program.results, *program.wanted}
        for block in blocks:
            stored.update(*(_operands(block) - {statement.results for statement in block}))
        parts: list[list[str]] = [[]]
        for block in blocks:
            if len(parts[-1]) + len(block) > _LONGEST_FUNCTION:
                parts.append([])
            parts[-1] += self._block(block, stored)
        names = [self._define.function(f"{name}_part_{i}", part) for i, part in enumerate(parts) if part]
        return self._define.function(name, [f"{each}(v);" for each in names]) if names else "NULL"

    def _block(self, statements: Sequence[Statement], stored: set[int]) -> Iterator[str]:
        """A value goes to its slot only if something outside the block reads it."""
        turns, read = len(statements[0].results), _operands(statements)
        local: dict[tuple[int, ...], str] = {}
        yield f"INDEPENDENT for (int i = 0; i < {turns}; i++) {{" if turns > 1 else "{"
        for operation, results, *operands in statements:
            a, b = (local.get(slots) or self._element(slots) for slots in operands)
            text = f"{a} {_INFIX[operation]} {b}" if operation in _INFIX else f"op_{operation}({a}, {b})"
            if not stored.isdisjoint(results):
                text = f"{self._element(results)} = {text}"
            if results in read:
                local[results] = f"t{results[0]}"
                text = f"const double {local[results]} = {text}"
            yield f"    {text};"
        yield "}"

    def _element(self, slots: Sequence[int]) -> str:
        """The slot that turn `i` of a loop uses."""
        first, stride = slots[0], slots[1] - slots[0] if len(slots) > 1 else 0
        if any(slot != first + stride * turn for turn, slot in enumerate(slots)):
            return f"v[{self._define.array('int', 'slots', slots)}[i]]"
        if stride:
            return f"v[{first} + {stride} * i]"
        return number(self._plan.literals[first]) if first in self._plan.literals else f"v[{first}]"

    def calls(self, prefix: str) -> list[tuple[str, ...]]:
        """The members of each `Call`. CasADi writes the functions themselves."""
        if functions := {function.name(): function for function in self._plan.calls}:
            generator = casadi.CodeGenerator(prefix, {"with_export": False, "verbose": False})
            for function in functions.values():
                generator.add(function)
            source = generator.dump().replace("static int casadi_f", "RUN_ONCE static int casadi_f")
            self._define.texts.append(source)
        return list(itertools.starmap(self._call, enumerate(self._plan.calls)))

    def _call(self, index: int, function: casadi.Function) -> tuple[str, ...]:
        spans = self._plan.spans
        arguments, results, work = (spans[f"{each}_{index}"] for each in ("arguments", "results", "work"))
        given = _pointers(arguments, function.nnz_in, function.n_in())
        wanted = _pointers(results, function.nnz_out, function.n_out())
        integers = f"(casadi_int *)(v + {work.start + function.sz_w()})"
        caller = [
            f"const double *arguments[{function.sz_arg()}] = {given};",
            f"double *results[{function.sz_res()}] = {wanted};",
            f"{function.name()}(arguments, results, {integers}, v + {work.start}, 0);",
        ]
        prepare = self.program(f"prepare_{index}")
        slots = map(span, (arguments, spans[f"last_arguments_{index}"], results))
        return prepare, self._define.function(f"call_{index}", caller), *slots


def _operands(statements: Sequence[Statement]) -> set[tuple[int, ...]]:
    return {slots for statement in statements for slots in (statement.a, statement.b)}


def _pointers(slots: range, size_of: Callable[[int], int], count: int) -> str:
    starts = itertools.accumulate(map(size_of, range(count - 1)), initial=slots.start)
    return braces(*(f"v + {start}" for start in starts))
