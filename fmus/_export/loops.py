"""Matrix algebra on parameters that stays as loops in the generated C, where tracing would unroll it."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ...physics._algebra import NUMPY, Algebra, Step
from ...physics.constants import Value

_Result = TypeVar("_Result", bound=tuple)


def _traced_once(step: Step, name: str | None = None) -> Step:
    """`step` as a CasADi function of matrices, which is made at its first call."""
    import casadi

    made: list[Any] = []

    def shaped(values: Sequence[Value], like: Sequence[Value]) -> tuple[Value, ...]:
        arrays = zip(map(casadi.array, values), like, strict=True)
        return tuple(array if model.ndim == 2 else array.reshape(model.shape) for array, model in arrays)

    def call(*arguments: Value) -> tuple[Value, ...]:
        arrays = [casadi.array(argument) for argument in arguments]
        given = [array.to_casadi() for array in arrays]
        if not made:
            symbols = [casadi.MX.sym("argument", value.sparsity()) for value in given]
            results = step(*shaped(symbols, arrays))
            outputs = [result.to_casadi() for result in results]
            label = name or step.__name__.strip("_<>")
            made.extend([casadi.Function(label, symbols, outputs, {"never_inline": True}), results])
        function, results = made
        return shaped(
            function.call([casadi.MX(v) if isinstance(v, casadi.DM) else v for v in given]), results
        )

    return call


def in_loops(function: Callable[[Any, Algebra], _Result], record: Any, result: type[_Result]) -> _Result:
    """`function(record, algebra)`, from a named tuple of scalars to a `result` of arrays.

    While a model is traced, this is a single call, so it must depend on parameters alone.
    """
    if not any(hasattr(value, "to_casadi") for value in record):
        return function(record, NUMPY)

    import casadi

    algebra = Algebra(
        sparse=lambda matrix: casadi.array(casadi.MX(casadi.sparsify(casadi.DM(matrix)))),
        solve=lambda matrix, loads: casadi.array(casadi.solve(matrix.to_casadi(), loads.to_casadi(), "ldl")),
        reused=_traced_once,
    )
    whole = _traced_once(
        lambda *values: function(record._make(values), algebra), f"loops_{function.__name__}"
    )
    return result(*whole(*record))
