"""A scenario with every file that it names, so that a worker needs no shared disk."""

import contextlib
import hashlib
import tempfile
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..._files.errors import InputError, RunError
from .._results.figure import Figure
from .._simulation import Simulation
from .._system.place import Files
from .._system.reader import read_system
from .._system.system import Overrides, System

# Tracing and FMPy's loader change the process's state, and a worker may run several threads.
_SETTING_UP = threading.Lock()


@dataclass(frozen=True)
class Outcome:
    figures: Sequence[Figure] = ()
    failure: str | None = None


@dataclass(frozen=True)
class Parcel:
    scenario: Path
    overrides: Overrides
    files: Mapping[Path, bytes]
    """By the path under which the reader looked for each."""

    @staticmethod
    def of(system: System, overrides: Overrides, varied: Mapping[str, Sequence[Any]]) -> "Parcel":
        """`overrides` are those that `system` was read with, and so know the files that it needed."""
        named = [Path(str(value)) for values in varied.values() for value in values]
        paths = [*overrides.files.asked, *(path for path in named if path.suffix and path.is_file())]
        return Parcel(
            system.path,
            replace(overrides, backend=system.backend),
            {path: path.read_bytes() for path in paths},
        )

    def fingerprint(self) -> str:
        digest = hashlib.sha256(repr((version("heatfmu"), self.overrides)).encode())
        for content in self.files.values():
            digest.update(hashlib.sha256(content).digest())
        return digest.hexdigest()


def run_case(parcel: Parcel, case: Mapping[str, Any]) -> Outcome:
    """On a worker: unpack the files, run one case to its end, and return its key figures."""
    with tempfile.TemporaryDirectory(prefix="heatfmu-") as folder:
        copies = {path: Path(folder) / str(number) / path.name for number, path in enumerate(parcel.files)}
        for path, copy in copies.items():
            copy.parent.mkdir()
            copy.write_bytes(parcel.files[path])
        given = parcel.overrides
        overrides = replace(given, set={**given.set, **case}, files=Files(copies))
        try:
            with _SETTING_UP:
                simulation = Simulation(read_system(parcel.scenario, overrides))
            with contextlib.closing(simulation):
                simulation.advance(simulation.system.timing.steps)
                simulation.flush()
                record = simulation.record()
        except (InputError, RunError) as error:
            return Outcome(failure=str(error))
    return Outcome([*record.figures, *record.balance_figures])
