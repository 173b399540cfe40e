"""Drives one built FMU through FMPy, as a host would."""

import shutil

import fmpy
import numpy as np
from fmpy.fmi1 import FMICallException

from heatfmu.fmus import build


class Refused(Exception):
    """An FMI call failed; the text is what the FMU logged."""


class Rig:
    """`with Rig("TubularHeater", length=12) as heater: heater.step(60, firing_rate=1); heater["T_flue"]`

    An array goes by its name without the index, and an enumeration may be given by its label.
    """

    def __init__(self, name, *, backend="native", options=None, tolerance=None, **start):
        self._folder = fmpy.extract(str(build(name, backend=backend, options=options)))
        self.description = fmpy.read_model_description(self._folder, validate=False)
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.time = 0.0
        self.log = []
        self.fmu = fmpy.instantiate_fmu(
            self._folder, self.description, "CoSimulation", debug_logging=True, logger=self._logged
        )
        try:
            self.fmu.setupExperiment(tolerance=tolerance, startTime=0.0)
            self.set(**start)
            self._call(self.fmu.enterInitializationMode)
            self._call(self.fmu.exitInitializationMode)
        except BaseException:
            self.close()
            raise

    def _logged(self, environment, instance, status, category, message):
        self.log.append(message.decode())

    def _call(self, function, *arguments):
        try:
            return function(*arguments)
        except FMICallException as error:
            raise Refused(" ".join(self.log)) from error

    def _elements(self, name):
        names = []
        while f"{name}_{len(names) + 1}" in self.variables:
            names.append(f"{name}_{len(names) + 1}")
        if not names:
            raise KeyError(name)
        return names

    def _accessor(self, verb, variable):
        return getattr(self.fmu, verb + variable.type.replace("Enumeration", "Integer"))

    def set(self, **values):
        for name, value in values.items():
            if name not in self.variables:
                names = self._elements(name)
                self.set(**dict(zip(names, np.broadcast_to(value, len(names)).tolist(), strict=True)))
                continue
            variable = self.variables[name]
            if isinstance(value, str):
                value = next(int(item.value) for item in variable.declaredType.items if item.name == value)
            self._call(self._accessor("set", variable), [variable.valueReference], [value])

    def __getitem__(self, name):
        if name not in self.variables:
            return np.array([self[element] for element in self._elements(name)])
        variable = self.variables[name]
        return self._call(self._accessor("get", variable), [variable.valueReference])[0]

    def step(self, seconds, **inputs):
        self.set(**inputs)
        self._call(self.fmu.doStep, self.time, seconds)
        self.time += seconds
        return self

    def close(self):
        self.fmu.freeInstance()
        shutil.rmtree(self._folder, ignore_errors=True)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()
