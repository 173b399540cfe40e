"""Writes a model as C: the tables that `runtime/model.h` declares, and the busy programs as functions."""

import itertools
import math
from collections.abc import Iterable, Sequence

import casadi
import numpy as np

from ..._units import DISPLAY_UNITS, typeset
from ...contract import Rule
from ..description import total_nominal
from ..interface import ROLES, allowed_range
from ..model import Scalar
from ..traced import Table, Traced
from .programs import Plan, Program

_TYPES = {float: "TYPE_REAL", int: "TYPE_INTEGER", bool: "TYPE_BOOLEAN"}
_SPANS = (*ROLES, "signals", "slopes", "anchors", "last_ticks", "sampled")
_PROGRAMS = ("constants", "start", "hold", "rates", "linearise", "observe")
# A compiler's time grows faster than a function's length.
_PART = 300


def _number(value: float) -> str:
    if math.isfinite(value):
        return repr(float(value))
    return "NAN" if math.isnan(value) else "HUGE_VAL" if value > 0 else "-HUGE_VAL"


def _string(text: str) -> str:
    """A literal in ASCII, in which no character of the text can end it or start a trigraph."""
    bytes_ = text.encode(errors="replace")
    return '"' + "".join(chr(b) if 32 <= b < 127 and b not in b'"\\?' else f"\\{b:03o}" for b in bytes_) + '"'


def _braces(*members: object) -> str:
    return "{" + ", ".join(map(str, members)) + "}"


def _variable(scalar: Scalar) -> str:
    variable = scalar.variable
    shown = DISPLAY_UNITS.get(variable.display_unit)
    is_checked = hasattr(variable, "default") and not getattr(variable, "saturates", False)
    return _braces(
        _string(scalar.name),
        _TYPES[variable.kind],
        int(getattr(variable, "tunable", False)),
        _number(scalar.default if hasattr(variable, "default") else 0),
        _number(variable.minimum if is_checked else -math.inf),
        _number(variable.maximum if is_checked else math.inf),
        _string(allowed_range(scalar) if is_checked else ""),
        _number(shown.factor if shown else 1),
        _number(shown.offset if shown else 0),
        _string(typeset(variable.display_unit)),
    )


class _Writer:
    def __init__(self, traced: Traced) -> None:
        self._traced = traced
        self._plan = Plan(traced)
        self._references = traced.interface.references()
        self._definitions: list[str] = []
        self._arrays: dict[tuple[str, str], str] = {}

    def _array(self, c_type: str, name: str, items: Iterable[object], per_line: int = 16) -> str:
        """Define an array, unless there is an equal one, and return its name."""
        texts = list(map(str, items))
        if not texts:
            return "NULL"
        body = ",\n".join(",".join(texts[i : i + per_line]) for i in range(0, len(texts), per_line))
        if (c_type, body) not in self._arrays:
            self._arrays[c_type, body] = f"model_{name}"
            self._definitions.append(f"static const {c_type} model_{name}[] = {{\n{body}\n}};")
        return self._arrays[c_type, body]

    def _numbers(self, name: str, values: Iterable[float]) -> str:
        return self._array("double", name, map(_number, values), per_line=6)

    def _pattern(self, name: str, rows: Sequence[Sequence[int]]) -> str:
        starts = self._array("int", f"{name}_starts", itertools.accumulate(map(len, rows), initial=0))
        return _braces(starts, self._array("int", f"{name}_columns", itertools.chain(*rows)))

    def _element(self, slots: Sequence[int]) -> str:
        """The slot that turn `i` of a loop uses."""
        first, stride = slots[0], slots[1] - slots[0] if len(slots) > 1 else 0
        if any(slot != first + stride * turn for turn, slot in enumerate(slots)):
            return f"v[{self._array('int', f'slots_{len(self._arrays)}', slots)}[i]]"
        if stride:
            return f"v[{first} + {stride} * i]"
        return _number(self._plan.literals[first]) if first in self._plan.literals else f"v[{first}]"

    def _function(self, name: str, program: Program) -> str:
        parts = [loop[i : i + _PART] for loop in program.loops for i in range(0, len(loop), _PART)]
        stored = {*program.results, *program.wanted}
        for part in parts:
            local = {statement.results for statement in part}
            stored.update(*(slots for each in part for slots in (each.a, each.b) if slots not in local))
        bodies: list[list[str]] = [[]]
        for part in parts:
            names: dict[tuple[int, ...], str] = {}
            read = {slots for each in part for slots in (each.a, each.b)}
            lines = []
            for operation, results, *operands in part:
                value = _expression(operation, *(names.get(each) or self._element(each) for each in operands))
                names[results] = f"t{results[0]}"
                store = "" if stored.isdisjoint(results) else f"{self._element(results)} = "
                lines.append(
                    f"{store}{value};"
                    if store and results not in read
                    else f"const double {names[results]} = {store}{value};"
                )
            turns = len(part[0].results)
            opening = f"INDEPENDENT for (int i = 0; i < {turns}; i++) {{" if turns > 1 else "{"
            if bodies[-1] and len(bodies[-1]) + len(lines) > _PART:
                bodies.append([])
            bodies[-1] += [f"    {opening}", *(f"        {line}" for line in lines), "    }"]
        for number, body in enumerate(bodies):
            self._definitions.append(
                "\n".join([f"static APART void model_{name}_{number}(double *v) {{", *body, "}"])
            )
        calls = "".join(f"    model_{name}_{number}(v);\n" for number in range(len(bodies)))
        self._definitions.append(f"static void model_{name}(double *v) {{\n{calls}}}")
        return f"model_{name}"

    def _program(self, name: str) -> str:
        program = self._plan.programs[name]
        statements = (
            [] if name == "linearise" else itertools.chain(*program.loops)
        )  # it is never differentiated
        steps = [
            f"{{OP_{operation},{result},{a},{b}}}"
            for operation, *slots in statements
            for result, a, b in zip(*slots, strict=True)
        ]
        compiled = self._function(name, program) if program.is_busy and program.loops else "NULL"
        return _braces(self._array("Instruction", f"{name}_tape", steps, per_line=4), len(steps), compiled)

    def _call(self, number: int, function: casadi.Function) -> str:
        """A function that keeps its loops, and a caller that points it at the slots."""
        arguments, results, work = (
            self._plan.spans[f"{each}_{number}"] for each in ("arguments", "results", "work")
        )

        def pointers(first: int, sizes: Iterable[int]) -> str:
            return _braces(*[f"v + {slot}" for slot in itertools.accumulate(sizes, initial=first)][:-1])

        self._definitions.append(
            f"static void model_call_{number}(double *v) {{\n"
            f"    const double *arguments[{function.sz_arg()}] = "
            f"{pointers(arguments.start, map(function.nnz_in, range(function.n_in())))};\n"
            f"    double *results[{function.sz_res()}] = "
            f"{pointers(results.start, map(function.nnz_out, range(function.n_out())))};\n"
            f"    {function.name()}(arguments, results, (casadi_int *)(v + {work.start + function.sz_w()}), "
            f"v + {work.start}, 0);\n}}"
        )
        spans = (_braces(span.start, len(span)) for span in (arguments, results))
        return _braces(self._program(f"prepare_{number}"), f"model_call_{number}", *spans)

    def _calls(self) -> list[str]:
        if functions := {function.name(): function for function in self._plan.calls}:
            generator = casadi.CodeGenerator(self._traced.interface.name, {"with_export": False})
            for function in functions.values():
                generator.add(function)
            self._definitions.append(generator.dump())
        return list(itertools.starmap(self._call, enumerate(self._plan.calls)))

    def _rules(self, name: str, rules: Sequence[Rule]) -> str:
        rows = [
            _braces(
                slot,
                _string(rule.message.removesuffix(".")),
                self._array("int", f"about_{slot}", (self._references[each] for each in rule.about)),
                len(rule.about),
            )
            for slot, rule in zip(self._plan.spans[name], rules, strict=True)
        ]
        return self._array("Rule", name, rows, per_line=1)

    def _table(self, number: int, table: Table) -> str:
        times, values = np.asarray(table.times, float), np.asarray(table.values, float)
        if (
            not 0 < len(times) == len(values)
            or (np.diff(times) < 0).any()
            or not np.isfinite([times, values]).all()
        ):
            raise ValueError(f"the table for {table.symbol} needs finite points, in the order of time")
        return _braces(
            self._numbers(f"times_{number}", times), self._numbers(f"values_{number}", values), len(times)
        )

    def _system(self) -> dict[str, object]:
        plan = self._plan
        nominals = dict(zip(plan.spans["states"], self._traced.nominals, strict=True))
        return {
            "size": len(plan.lower),
            "value_slots": self._array("int", "value_slots", plan.value_slots),
            "rate_slots": self._array("int", "rate_slots", plan.rate_slots),
            # Signals are integrated exactly, and totals are outside the error norm.
            "nominals": self._numbers(
                "nominals", (nominals.get(slot, math.inf) for slot in plan.value_slots)
            ),
            "jacobian": self._pattern("jacobian", plan.jacobian),
            "jacobian_slots": self._array("int", "jacobian_slots", plan.programs["linearise"].wanted),
            "is_linear": int(plan.is_linear),
            "lower": self._pattern("lower", plan.lower),
            "upper": self._pattern("upper", plan.upper),
        }

    def text(self) -> str:
        traced, plan, interface = self._traced, self._plan, self._traced.interface
        clocks = [_braces(slot, self._program(f"sample_{i}")) for i, slot in enumerate(plan.spans["periods"])]
        members = {
            "guid": "GUID",
            "tolerance": _number(interface.tolerance),
            "variables": self._array(
                "Variable", "variables", (_variable(s) for _, s in interface), per_line=1
            ),
            "state_nominals": self._numbers(
                "state_nominals", [*traced.nominals, *map(total_nominal, interface.totals)]
            ),
            **{name: _braces(plan.spans[name].start, len(plan.spans[name])) for name in _SPANS},
            "saved_count": plan.saved_count,
            "slot_count": plan.slot_count,
            "literals": self._array(
                "Literal", "literals", (_braces(s, _number(x)) for s, x in plan.literals.items()), 4
            ),
            "literal_count": len(plan.literals),
            **{name: self._program(name) for name in _PROGRAMS},
            "calls": self._array("Call", "calls", self._calls(), per_line=1),
            "call_count": len(plan.calls),
            "parameter_rules": self._rules("parameter_rules", traced.parameter_rules),
            "parameter_rule_count": len(traced.parameter_rules),
            "running_rules": self._rules("running_rules", traced.running_rules),
            "running_rule_count": len(traced.running_rules),
            "clocks": self._array("Clock", "clocks", clocks, per_line=1),
            "clock_count": len(clocks),
            "tables": self._array(
                "Table", "tables", itertools.starmap(self._table, enumerate(traced.tables)), 1
            ),
            **{f"system.{name}": value for name, value in self._system().items()},
        }
        initialisers = "".join(f"    .{name} = {value},\n" for name, value in members.items())
        return "\n\n".join([*self._definitions, f"const Model HEATFMU_MODEL = {{\n{initialisers}}};\n"])


def _expression(operation: str, a: str, b: str) -> str:
    """Arithmetic is spelt out, as that compiles faster than a call that is inlined."""
    sign = {"ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/"}.get(operation)
    return f"{a} {sign} {b}" if sign else a if operation == "COPY" else f"op_{operation}({a}, {b})"


def model_source(traced: Traced) -> str:
    """The definitions in `model.c`. They need `model.h` and the macro `GUID`."""
    return _Writer(traced).text()
