"""Turns a shipped FMU's serialised state into plain data by variable name, and back.

The bytes fit one build. The names fit every build of the component, on either back end. Both back ends
serialise a name for the build, a body, and the CRC-32 of the two.
"""

import json
import math
import struct
import zlib
from array import array
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._files.errors import InputError
from .interface import Interface

_CHECKSUM = struct.Struct("<I")


class _Body(NamedTuple):
    values: list[float]
    """By value reference, at least as far as the memories."""
    time: float
    step: float
    clock: list[float]
    """The samples' origin, period and count, or nothing."""
    solver: dict[str, Any]
    """What else an exact replay needs, and only the same build understands."""


class StateTranslator:
    """`example` is any state of the running FMU. It stands in for whatever is newer than a stored one."""

    def __init__(self, interface: Interface, backend: str, example: bytes) -> None:
        spans = interface.spans()
        names = list(interface.references())[: spans["outputs"].start]
        self._head = example[: example.index(b"}" if backend == "native" else b"\n") + 1]
        self._build = self._head.decode().strip()
        body = self._body(example)
        self._form = _Native(body, spans["derivatives"].stop) if backend == "native" else _Python(body)
        self._example = dict(zip(names, self._form.read(body).values, strict=False))
        self._needed = set(names[spans["states"].start :])

    def _body(self, serialised: bytes) -> bytes:
        return serialised[len(self._head) : -_CHECKSUM.size]

    def named(self, serialised: bytes) -> dict[str, Any]:
        body = self._form.read(self._body(serialised))
        return {
            "build": self._build,
            "time": body.time,
            "variables": dict(zip(self._example, body.values, strict=False)),
            "clock": body.clock,
            "integrator_step": body.step,
            "solver": body.solver,
        }

    def serialised(self, named: Mapping[str, Any]) -> bytes:
        variables = self._example | named["variables"]
        if len(variables) > len(self._example):
            raise InputError(f"only the snapshot has the variable {min(variables.keys() - self._example)}")
        if lacking := self._needed.difference(named["variables"]):
            raise InputError(f"only the plant has the variable {min(lacking)}")
        solver = named["solver"] if named["build"] == self._build else {}
        body = _Body([*variables.values()], named["time"], named["integrator_step"], named["clock"], solver)
        unsealed = self._head + self._form.write(body)
        return unsealed + _CHECKSUM.pack(zlib.crc32(unsealed))


class _Native:
    """As native/runtime/fmi_state.c writes it. A shipped FMU has no tables, so the clock ends the slots."""

    _PROGRESS = struct.Struct("=6d2iq")  # as in native/runtime/instance.h
    _TIME, _STEP = 0, 3

    def __init__(self, example: bytes, variable_count: int) -> None:
        self._progress, self._variable_count = self._PROGRESS.unpack_from(example), variable_count

    def read(self, body: bytes) -> _Body:
        progress, slots = self._PROGRESS.unpack_from(body), array("d", body[self._PROGRESS.size :]).tolist()
        return _Body(slots, progress[self._TIME], progress[self._STEP], slots[self._variable_count :], {})

    def write(self, body: _Body) -> bytes:
        progress = list(self._progress)
        progress[self._TIME], progress[self._STEP] = body.time, body.step
        computed = [0.0] * (self._variable_count - len(body.values))  # the FMU computes them again
        return self._PROGRESS.pack(*progress) + array("d", body.values + computed + body.clock).tobytes()


class _Python:
    """As `save` in pythonfmu/instance.py writes it."""

    _CLOCK = ("clock_origin", "clock_period", "clock_ticks")

    def __init__(self, example: bytes) -> None:
        self._progress = json.loads(example)["progress"]

    def read(self, body: bytes) -> _Body:
        state = json.loads(body)
        now = state["progress"]
        clock = [now[name] for name in self._CLOCK] if now["clock_period"] < math.inf else []
        solver = {name: state[name] for name in ("jacobian", "wasted")}
        return _Body(state["values"], now["time"], state["step"], clock, solver)

    def write(self, body: _Body) -> bytes:
        now = self._progress | {"time": body.time} | dict(zip(self._CLOCK, body.clock, strict=False))
        state = {"values": body.values, "progress": now, "step": body.step, "jacobian": [], "wasted": 0}
        return json.dumps(state | body.solver).encode()
