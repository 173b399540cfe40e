"""Calls an FMU's functions with nothing in between, so that a test can break the rules."""

import ctypes
import functools
import tempfile
from pathlib import Path

import fmpy
from fmpy.fmi2 import fmi2CallbackFunctions, fmi2CallbackLoggerTYPE

OK, DISCARD, ERROR = 0, 2, 3
MODEL_EXCHANGE, CO_SIMULATION = 0, 1
_FOLDER = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)


@functools.cache
def unpacked(fmu):
    return Path(fmpy.extract(str(fmu), tempfile.mkdtemp(dir=_FOLDER.name)))


@functools.cache
def described(fmu):
    return fmpy.read_model_description(str(unpacked(fmu)), validate=False)


def library_of(fmu, platform=fmpy.platform):
    return next((unpacked(fmu) / "binaries" / platform).iterdir())


def reals(*values):
    return (ctypes.c_double * len(values))(*values)


class Direct:
    """`call("DoStep", 0.0, 1.0, 1)` returns the status. Python's integers pass as size_t."""

    def __init__(self, fmu, kind=CO_SIMULATION, guid=...):
        self.description = described(fmu)
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.library = ctypes.CDLL(str(library_of(fmu)))
        self.library.fmi2Instantiate.restype = ctypes.c_void_p
        self.log = log = []
        self._callbacks = fmi2CallbackFunctions(fmi2CallbackLoggerTYPE(lambda *a: log.append(a[4].decode())))
        guid = self.description.guid.encode() if guid is ... else guid
        self.instance = self.library.fmi2Instantiate(
            b"x", kind, guid, None, ctypes.byref(self._callbacks), 0, 0
        )

    def __del__(self):
        self.call("FreeInstance")

    def call(self, function, *arguments):
        types = {float: ctypes.c_double, int: ctypes.c_size_t}
        converted = [types[type(each)](each) if type(each) in types else each for each in arguments]
        return getattr(self.library, f"fmi2{function}")(ctypes.c_void_p(self.instance), *converted)

    def do(self, function, *arguments):
        assert self.call(function, *arguments) == OK, self.log
        return self

    def references(self, *names):
        return (ctypes.c_uint * len(names))(*(self.variables[name].valueReference for name in names))

    def set(self, **values):
        return self.do("SetReal", self.references(*values), len(values), reals(*values.values()))

    def get(self, *names):
        values = reals(*[0] * len(names))
        self.do("GetReal", self.references(*names), len(names), values)
        return list(values)

    def start(self, time=0.0, tolerance=0.0, stop=None, **values):
        self.do("SetupExperiment", int(tolerance > 0), tolerance, time, int(stop is not None), stop or 0.0)
        return self.set(**values).do("EnterInitializationMode").do("ExitInitializationMode")

    def slopes(self, unknowns, knowns, direction):
        found = reals(*[0] * len(unknowns))
        lists = (self.references(*unknowns), len(unknowns), self.references(*knowns), len(knowns))
        self.do("GetDirectionalDerivative", *lists, reals(*direction), found)
        return list(found)

    def save(self):
        state = ctypes.c_void_p()
        self.do("GetFMUstate", ctypes.byref(state))
        return state

    def serialise(self):
        state, size = self.save(), ctypes.c_size_t()
        self.do("SerializedFMUstateSize", state, ctypes.byref(size))
        buffer = ctypes.create_string_buffer(size.value)
        self.do("SerializeFMUstate", state, buffer, size).do("FreeFMUstate", ctypes.byref(state))
        return buffer.raw

    def load(self, serialised):
        state = ctypes.c_void_p()
        status = self.call("DeSerializeFMUstate", serialised, len(serialised), ctypes.byref(state))
        return status or self.call("SetFMUstate", state)
