"""The flowmeter's errors over many seeds, for its tests and its figure."""

import numpy as np

from support.rig import Rig

L_H = 1 / 3.6e6


def rms_errors(flows, seeds, settle, **start):
    """The relative RMS errors of the array and of the two-temperature method, at each flow in L/h."""
    errors = np.empty((len(seeds), len(flows), 2))
    with Rig("ThermalFlowmeter") as meter:
        for i, seed in enumerate(seeds):
            for j, flow in enumerate(flows):
                meter.fmu.reset()
                meter.set(seed=seed, V_flow=flow * L_H, **start)
                meter.fmu.enterInitializationMode()
                meter.fmu.exitInitializationMode()
                if settle:
                    meter.fmu.doStep(0.0, settle)
                errors[i, j] = meter["V_flow_array"], meter["V_flow_two_point"]
    return np.sqrt(np.mean((errors.T / (np.c_[flows] * L_H) - 1) ** 2, axis=-1))
