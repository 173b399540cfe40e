"""A room as two temperatures: its air, and the inner layer of its walls and ceiling."""

from dataclasses import dataclass
from typing import NamedTuple

from . import air
from .constants import ZERO_CELSIUS, Value

_AIR_CAPACITY = air.density(ZERO_CELSIUS + 20) * air.CP_DRY  # J/(m³ K)


class Balance(NamedTuple):
    air_rate: Value
    fabric_rate: Value
    Q_envelope: Value
    Q_ventilation: Value


@dataclass(frozen=True)
class Room:
    floor_area: Value
    height: Value
    fabric_ratio: Value
    fabric_capacity: Value
    furnishing_capacity: Value
    h_inside: Value
    U_envelope: Value
    envelope_ratio: Value
    air_changes: Value

    @property
    def C_air(self) -> Value:
        return self.floor_area * (self.height * _AIR_CAPACITY + self.furnishing_capacity)

    @property
    def C_fabric(self) -> Value:
        return self.floor_area * self.fabric_ratio * self.fabric_capacity

    def balance(
        self, T_air: Value, T_fabric: Value, T_outside: Value, Q_convective: Value, Q_radiant: Value
    ) -> Balance:
        """Convected heat goes to the air, and radiated heat to the fabric."""
        to_fabric = self.h_inside * self.fabric_ratio * self.floor_area * (T_air - T_fabric)
        envelope = self.U_envelope * self.envelope_ratio * self.floor_area * (T_fabric - T_outside)
        ventilation = self.air_changes * self.floor_area * self.height * _AIR_CAPACITY * (T_air - T_outside)
        return Balance(
            (Q_convective - to_fabric - ventilation) / self.C_air,
            (Q_radiant + to_fabric - envelope) / self.C_fabric,
            envelope,
            ventilation,
        )
