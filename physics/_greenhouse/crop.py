"""The crop as one big leaf: its growth, the light that it takes, and its transpiration."""

import numpy as np

from .. import _smooth, air
from ..constants import ZERO_CELSIUS, Value
from .house import AIR_DENSITY, House
from .moisture import Zone, saturated

H_LEAF = 5.0  # W/(m² K) on each side of a leaf: a boundary layer of 240 s/m
CAPACITY = 3000.0  # J/K per m² of leaf, with its share of stems and fruit
LIGHT_EXTINCTION = 0.55  # of the whole spectrum; leaves let much of the near infrared through
LONGWAVE_EXTINCTION = 0.8
REFLECTANCE = 0.2  # of a closed canopy
HALF_OPEN_LIGHT = 40.0  # W per m² of leaf
HALF_CLOSED_DEFICIT = 0.02  # kg/kg, about 3 kPa


def capacity(house: House) -> Value:
    """J/K. That of the grown crop throughout, so that growth neither makes nor destroys heat."""
    return CAPACITY * (house.leaf_area_max * house.cropped_share + 0.01)


def growth(house: House, leaf_area: Value) -> Value:
    """Logistic growth of the leaf area index, 1/s: from 10 to 90 % in `crop_growth_time`."""
    return np.log(81) / house.crop_growth_time * leaf_area * (1 - leaf_area / (house.leaf_area_max + 1e-9))


def interception(house: House, leaf_area: Value, extinction: float) -> Value:
    """The share of radiation from above that meets a leaf (Beer's law)."""
    return house.cropped_share * (1 - np.exp(-extinction * leaf_area))


def transpiration(house: House, leaves: Value, T_leaf: Value, inside: Zone, light: Value) -> Value:
    """kg/s from `leaves` m² that absorb `light` W, through stomata and boundary layer in series.

    Stomata open with light, and close in dry air and near freezing.
    """
    deficit = saturated(T_leaf) - inside.humidity
    opening = light / (light + HALF_OPEN_LIGHT * leaves + 1e-6)
    stomata = house.stomata_night + (house.stomata_day - house.stomata_night) * opening
    stomata = stomata * _smooth.step(T_leaf, ZERO_CELSIUS, ZERO_CELSIUS + 8)
    stomata = AIR_DENSITY * stomata / (1 + (deficit / HALF_CLOSED_DEFICIT) ** 2)
    boundary_layer = 2 * H_LEAF / air.CP_DRY
    return leaves * deficit * stomata * boundary_layer / (stomata + boundary_layer)
