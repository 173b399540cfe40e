"""A thermo-anemometric flowmeter: a heater across a tube, its wake, and the flow that they show.

The two estimators are those that run inside `ThermalFlowmeter`, without its damping.
"""

from ._estimators import array_flow, two_point_flow
from ._reading import Reading, Status
from ._steady import Meter, axial_rise, heater_conductance, heater_rise, sensor_positions

__all__ = [
    "Meter",
    "Reading",
    "Status",
    "array_flow",
    "axial_rise",
    "heater_conductance",
    "heater_rise",
    "sensor_positions",
    "two_point_flow",
]
