"""Changes what a traced model declares, and none of its equations."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from ...contract import Variable
from ..interface import numbered
from ..model import Scalar
from ..traced import Traced


def recast(variable: Variable, role: type[Variable], **changes: Any) -> Any:
    """The same quantity in another role, without what only its former role has. `changes` give the rest."""
    shared: dict[str, Any] = {field.name: getattr(variable, field.name) for field in fields(Variable)}
    return role(**shared | changes)


def with_defaults(traced: Traced, values: Mapping[str, float]) -> Traced:
    """The model, starting from these values of its parameters and inputs."""

    def preset(scalars: Sequence[Scalar]) -> list[Scalar]:
        return [
            replace(each, variable=replace(each.variable, default=values.get(each.name, each.default)))
            for each in scalars
        ]

    old = traced.interface
    return replace(
        traced, interface=replace(old, parameters=preset(old.parameters), inputs=preset(old.inputs))
    )


def with_input_kinds(traced: Traced, kinds: Mapping[str, type]) -> Traced:
    """The model, in which the named inputs are `int` or `bool`."""

    def retyped(scalar: Scalar, kind: type) -> Scalar:
        return replace(scalar, variable=replace(scalar.variable, kind=kind, default=kind(scalar.default)))

    inputs = [
        retyped(each, kinds[each.name]) if each.name in kinds else each for each in traced.interface.inputs
    ]
    return replace(traced, interface=replace(traced.interface, inputs=inputs))


def without_enumerations(traced: Traced) -> Traced:
    """The model with an integer for each enumeration, whose description lists the choices."""

    def as_integer(scalar: Scalar) -> Scalar:
        choices = ", ".join(numbered(scalar.variable.choices))
        description = f"{scalar.variable.description}: {choices}"
        return replace(scalar, variable=replace(scalar.variable, choices=(), description=description))

    parameters = [as_integer(each) if each.variable.choices else each for each in traced.interface.parameters]
    return replace(traced, interface=replace(traced.interface, parameters=parameters))
