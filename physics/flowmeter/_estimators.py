"""The read-out's two estimators, for recorded temperatures: one reading, or a series of them."""

import numpy as np
from numpy.typing import ArrayLike

from ..constants import Value
from . import _graetz, _reading
from ._reading import Reading
from ._steady import Meter

_COLDEST = 200.0  # K: a lower inlet temperature is surely in °C


def two_point_flow(meter: Meter, T_inlet: ArrayLike, T_heater: ArrayLike, power: Value = None) -> Value:
    """The flow by the two-temperature method, m³/s, from one reading or a series, in K.

    W = K4 K5 (T_heater − T_inlet)^(−1/K2), the inverse of `heater_rise`.
    K4 = (π D²/(4 d)) (P/(π l))^(1/K2) holds the geometry, and K5 = ν (K1 λ Pr^K3)^(−1/K2) the fuel at the
    inlet temperature. `power` is the heater's, W, if it is not `meter.heater_power`. The result is zero below
    a fifth of `V_flow_min`, and at most four times `V_flow_max`. It cannot tell the flow's direction, and a
    fouled heater makes it read low.
    """
    _check(meter)
    return _reading.two_point(meter, _rises(meter, T_inlet, T_heater, power))[()]


def array_flow(
    meter: Meter, T_inlet: ArrayLike, T_heater: ArrayLike, T_sensors: ArrayLike, power: Value = None
) -> Reading:
    """The flow by the array method, with its status, from one reading or a series, in K.

    It fits `axial_rise` to all sensors, weighted by `meter.noise` and `gain_error`.
    `T_sensors` has a value for each of `meter.x_sensor`, or a row of them for each reading. One sensor that
    is missing (NaN), or lies over five standard deviations from what the others predict, is left out and
    named. `T_heater` only tells whether the fuel moves, and gives the fouling. For steady flow.
    """
    _check(meter)
    x, T = np.asarray(meter.x_sensor, dtype=float), np.asarray(T_sensors, dtype=float)
    if T.shape[-1:] != x.shape:
        raise ValueError(
            f"T_sensors must have {len(x)} columns, one for each of x_sensor, not shape {T.shape}."
        )
    rises = _rises(meter, T_inlet, T_heater, power)
    array = np.moveaxis(np.where(np.isfinite(T), T, 0.0) - rises.T_inlet[..., None], -1, 0)
    x = x.reshape(-1, *[1] * (array.ndim - 1))
    by_heater = _reading.two_point(meter, rises)
    flow, status, rejected, fouling = _reading.array(
        meter, x, rises._replace(array=array), by_heater, meter.noise
    )
    return Reading(flow, status.astype(int), rejected.astype(int), fouling)


def _rises(meter: Meter, T_inlet: Value, T_heater: Value, power: Value) -> _reading.Rises:
    given = {
        "T_inlet": T_inlet,
        "T_heater": T_heater,
        "power": meter.heater_power if power is None else power,
    }
    for name, values in given.items():
        if not np.all(np.isfinite(values)):
            raise ValueError(f"{name} holds a value that is not a finite number: leave that reading out.")
    T_inlet, T_heater, power = np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in given.values()))
    for name, T in (("T_inlet", T_inlet), ("T_heater", T_heater)):
        if np.any(T < _COLDEST):
            raise ValueError(f"{name} is as low as {T.min():g} K: give temperatures in kelvin.")
    return _reading.Rises(T_inlet, T_heater - T_inlet, None, power)


def _check(meter: Meter) -> None:
    sizes = {name: getattr(meter, name) for name in ("heater_power", "bore", "heater_diameter", "V_flow_min")}
    for name, size in (sizes | vars(meter.fuel)).items():
        if not (size > 0 or (size == 0 and name == "viscosity_slope")):
            raise ValueError(f"{name} must be positive, not {size}.")
    if not meter.V_flow_min < meter.V_flow_max:
        raise ValueError("V_flow_min must be less than V_flow_max.")
    if not _graetz.SHORTEST_SPAN <= meter.heater_span <= 1:
        raise ValueError(f"heater_span must be from {_graetz.SHORTEST_SPAN} to 1, not {meter.heater_span}.")
    if len(meter.x_sensor) < 4 or not np.all(np.diff(meter.x_sensor, prepend=0) > 0):
        raise ValueError("x_sensor must hold at least four positive distances, in increasing order.")
