"""Matrix algebra on parameters that stays as loops in the generated C, where tracing would unroll it."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ...physics._slab.conduction import Algebra

_Result = TypeVar("_Result", bound=tuple)


def in_loops(function: Callable[[Any, Algebra], _Result], record: Any) -> _Result:
    """`function(record, algebra)`, from a named tuple of scalars to one of arrays.

    While a model is traced, the result is a single call, so it must depend on parameters alone.
    """
    if not any(hasattr(value, "to_casadi") for value in record):
        return function(record, Algebra())

    import casadi

    algebra = Algebra(
        sparse=lambda matrix: casadi.array(casadi.MX(casadi.sparsify(casadi.DM(matrix)))),
        solve=lambda matrix, loads: casadi.array(casadi.solve(matrix.to_casadi(), loads.to_casadi(), "ldl")),
    )
    symbols = casadi.MX.sym("record", len(record))
    result = function(record._make(casadi.array(symbols).reshape(len(record))), algebra)
    flat = [casadi.densify(part.flatten().to_casadi()) for part in result]
    call = casadi.Function(f"loops_{function.__name__}", [symbols], flat, {"never_inline": True})
    parts = zip(call.call([np.hstack(record).to_casadi()]), result, strict=True)
    return type(result)(*(casadi.array(value).reshape(part.shape) for value, part in parts))
