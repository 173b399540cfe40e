"""Joins an `Instance` to the binary of pythonfmu 0.7.0, and holds the remedies for that binary's faults."""

import contextlib
import ctypes
import json
import os
import sys
import weakref
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, NoReturn

import numpy as np

from ...contract import Component
from .instance import Instance, Refusal


def hold(*objects: object) -> None:
    """Add a reference to each object, for one that the binary will release without owning it.

    It does so to the entry script's globals at every instantiation, and after an exception to the slave,
    its class and its log queue.
    """
    for each in objects:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(each))


def _release_interpreter_guard(binary: Path) -> None:
    """Drop the binary's handle on the interpreter, which has no use in a host that is Python itself.

    If the binary is still loaded at exit, it releases that handle twice, and now and then corrupts the heap.
    """
    if sys.platform == "linux" and sys.orig_argv:  # an interpreter that the binary started has no arguments
        with contextlib.suppress(OSError):
            library = ctypes.PyDLL(str(binary), os.RTLD_NOLOAD)
            library.finalizePythonInterpreter()
            ctypes.CDLL(None).dlclose(ctypes.c_void_p(library._handle))


class _Failure(Exception):
    """The binary logs an exception's repr, on a line of its own, as a format in which % and # are special."""

    def __repr__(self) -> str:
        return str(self).replace("%", "%%").replace("#", "##")


class Adapter:
    """Goes before `Fmi2Slave` among a class's bases.

    A call fails by raising. Returning False from `do_step` would be fmi2Discard, which hosts take for an
    early end and not for a failure.
    """

    component: ClassVar[type[Component]]
    log_queue: list[Any]
    _living: ClassVar["weakref.WeakSet[Adapter]"] = weakref.WeakSet()

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        resources = Path(arguments["resources"])
        with contextlib.suppress(ValueError):
            sys.path.remove(arguments["resources"])  # the binary adds it at every instantiation
        _release_interpreter_guard(
            resources.parent / "binaries" / "linux64" / f"{self.component.__name__}.so"
        )
        options = json.loads((resources / "options.json").read_bytes())
        sparsity = resources / "sparsity.json"
        pattern = json.loads(sparsity.read_bytes()) if sparsity.exists() else None
        self._instance = Instance(self.component(**options), pattern)
        if list(self._instance.references) != json.loads((resources / "variables.json").read_bytes()):
            _fail(
                "The source no longer declares the variables of modelDescription.xml. Build the FMU again.",
                [],
            )
        self._living.add(self)

    def _call(self, method: Callable[..., Any], *arguments: Any) -> Any:
        try:
            with np.errstate(all="ignore"):  # nothing may print into the host's console
                return method(*arguments)
        except Refusal as refusal:
            _fail(str(refusal), [self])
        except BaseException as error:
            _fail(f"The model raised {error!r}.", [self])

    def setup_experiment(self, start_time: float, stop_time: float | None, tolerance: float | None) -> None:
        self._call(self._instance.setup, start_time, stop_time, tolerance)

    def enter_initialization_mode(self) -> None:
        self._call(self._instance.enter_initialisation)

    def exit_initialization_mode(self) -> None:
        self._call(self._instance.exit_initialisation)

    def do_step(self, current_time: float, step_size: float) -> bool:
        self._call(self._instance.step, current_time, step_size)
        return True

    def terminate(self) -> None:
        self._call(self._instance.terminate)

    def get_real(self, references: Sequence[int]) -> list[float]:
        return self._call(self._instance.get, references, float)

    def get_integer(self, references: Sequence[int]) -> list[int]:
        return self._call(self._instance.get, references, int)

    def get_boolean(self, references: Sequence[int]) -> list[bool]:
        return self._call(self._instance.get, references, bool)

    def get_string(self, references: Sequence[int]) -> list[str]:
        return self._call(self._instance.get, references, str)

    def set_real(self, references: Sequence[int], values: Sequence[float]) -> None:
        self._call(self._instance.set, references, values, float)

    def set_integer(self, references: Sequence[int], values: Sequence[int]) -> None:
        self._call(self._instance.set, references, values, int)

    def set_boolean(self, references: Sequence[int], values: Sequence[bool]) -> None:
        self._call(self._instance.set, references, values, bool)

    def set_string(self, references: Sequence[int], values: Sequence[str]) -> None:
        self._call(self._instance.set, references, values, str)

    def _get_fmu_state(self) -> dict[str, Any]:
        return self._call(self._instance.save)

    def _set_fmu_state(self, state: dict[str, Any]) -> None:
        self._call(self._instance.restore, state)

    @classmethod
    def _fmu_state_to_bytes(cls, state: dict[str, Any]) -> bytes:
        return _sealed(json.dumps(state).encode())

    @classmethod
    def _fmu_state_from_bytes(cls, serialised: bytes) -> dict[str, Any]:
        text = serialised[:-4].partition(b"\n")[2]
        if serialised != _sealed(text):
            # The binary does not say which slave is asking.
            _fail("The serialised state is cut short or damaged, or is not this FMU's.", list(cls._living))
        return json.loads(text)


def _sealed(text: bytes) -> bytes:
    """After the package's name, which is unique to the FMU, and before a checksum."""
    named = __name__.partition(".")[0].encode() + b"\n" + text
    return named + zlib.crc32(named).to_bytes(4, "little")


def _fail(sentence: str, slaves: Sequence[Adapter]) -> NoReturn:
    for slave in slaves:
        hold(slave, type(slave), slave.log_queue)
    raise _Failure(sentence) from None
