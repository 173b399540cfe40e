"""Heating pipes and fogging."""

from typing import NamedTuple

import numpy as np

from .. import _smooth
from ..constants import ZERO_CELSIUS, Value
from .house import House
from .radiation import Layer, emissive_power

FILLING_TIME = 120.0  # s in which a loop takes up its supply temperature
FOG_BAND = 0.1  # of relative humidity, from the first nozzle to all of them
_RATED_EXCESS = 30.0  # K above a house at 20 °C
_ROOM = ZERO_CELSIUS + 20
_H_BLACK = (emissive_power(_ROOM + _RATED_EXCESS) - emissive_power(_ROOM)) / _RATED_EXCESS


def running(T_supply: Value) -> Value:
    """Climate computers log a loop that is off as 0 °C."""
    return _smooth.step(T_supply, ZERO_CELSIUS + 1, ZERO_CELSIUS + 5)


class Pipes(NamedTuple):
    """A loop of bare pipes, which at its rating gives half of its heat by radiation."""

    name: str
    conductance: Value
    cooling_time: Value

    @property
    def capacity(self) -> Value:
        return self._size * self.cooling_time

    @property
    def layer(self) -> Layer:
        blocked = self.conductance / 2 / (2 * _H_BLACK)  # a layer radiates from both sides
        return Layer(self.name, blocked, 1 - blocked)

    @property
    def _size(self) -> Value:
        """Never quite zero, so that absent pipes have a temperature: that of the air."""
        return np.maximum(self.conductance, 1e-4)

    def convection(self, excess: Value) -> Value:
        """Laminar natural convection from a cylinder, W."""
        return self._size / 2 * excess * np.sqrt(np.sqrt(_smooth.magnitude(excess, 1.0) / _RATED_EXCESS))

    def supply(self, T_supply: Value, T: Value, emitted: Value) -> Value:
        """The heat that brings the loop to `T_supply` and holds it there, W. A boiler cannot cool."""
        wanted = emitted / self._size + self.cooling_time * (T_supply - T) / FILLING_TIME
        return running(T_supply) * self.conductance * _smooth.positive(wanted, 2.0)


def fog(house: House, demand: Value, RH: Value) -> Value:
    """Water sprayed, kg/s: on demand, or by the house's own humidistat."""
    humidistat = _smooth.step(house.fog_below_RH - RH, 0.0, FOG_BAND)
    return house.fog_capacity * np.maximum(demand, humidistat)
