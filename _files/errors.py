"""The two ways in which heatfmu fails. Each message names the cause and the remedy."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The input is wrong, and nothing was simulated. The command exits with status 2."""


class RunError(RuntimeError):
    """A build or a run failed on input that looked right. The command exits with status 1."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to a misspelt one, or else lists some."""
    names = list(known)
    by_folded = {each.casefold(): each for each in names}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    if not names:
        return "There are none."
    return f"Choose from {', '.join(names[:12])}{', …' if len(names) > 12 else '.'}"
