"""Turns users' names into ones that every host takes."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from .._system.system import System

_LONGEST = 50  # Simulink takes 55 characters, and a state's derivative is named der(…)
_LONGEST_OWNER = 24


def identifier(text: str, fallback: str) -> str:
    """ASCII letters, digits and underscores, beginning with a letter."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = "_".join(re.findall(r"[A-Za-z0-9]+", letters))
    return name if name[:1].isalpha() else f"{fallback}_{name}".rstrip("_")


def model_name(system: System) -> str:
    return identifier(system.path.stem, "plant")[:_LONGEST_OWNER]


class Names:
    """Gives each key a name of its own, also where case does not count, as in a file's name."""

    def __init__(self, longest: int, reserved: Iterable[str] = (), *, fold_case: bool = False) -> None:
        self._longest, self._fold = longest, str.lower if fold_case else str
        self._taken = set(map(self._fold, reserved))
        self._given: dict[str, str] = {}

    def give(self, key: str, wish: str) -> str:
        if key not in self._given:
            suffixes = itertools.chain([""], (f"_{n}" for n in itertools.count(2)))
            candidates = (wish[: self._longest - len(suffix)] + suffix for suffix in suffixes)
            self._given[key] = next(name for name in candidates if self._fold(name) not in self._taken)
            self._taken.add(self._fold(self._given[key]))
        return self._given[key]


class FlatNames:
    """`heater.T_flue` becomes `heater_T_flue`. A name with no Latin letters gives way to its model's."""

    def __init__(self, system: System, reserved: Iterable[str] = ()) -> None:
        self._owners, self._variables = Names(_LONGEST_OWNER, fold_case=True), Names(_LONGEST, reserved)
        models = {member.name: member.model for member in system.members}
        for name in ("weather", "schedule", *system.spec.components, *system.spec.tables):
            self._owners.give(name, identifier(name, identifier(models.get(name, "table"), "component")))
        for reference in system.ports:  # so that a name does not depend on what is exported
            self(reference)

    def __call__(self, reference: str) -> str:
        """The name of a variable, or without a dot, of a component."""
        owner, dot, variable = reference.partition(".")
        prefix = self._owners.give(owner, owner)
        return self._variables.give(reference, f"{prefix}_{identifier(variable, 'value')}") if dot else prefix

    def unused(self, wish: str) -> str:
        """A name for one more component."""
        return self._owners.give(f".{wish}", wish)
