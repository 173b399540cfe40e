"""Units as FMI writes them (`W/(m2.K)`), and the units in which people read them."""

import re
from dataclasses import dataclass

BASE_UNITS = ("kg", "m", "s", "K")
_EXPONENTS = {
    "kg": (1, 0, 0, 0),
    "m": (0, 1, 0, 0),
    "s": (0, 0, 1, 0),
    "K": (0, 0, 0, 1),
    "J": (1, 2, -2, 0),
    "W": (1, 2, -3, 0),
    "Pa": (1, -1, -2, 0),
    "rad": (0, 0, 0, 0),
    "1": (0, 0, 0, 0),
}


@dataclass(frozen=True)
class DisplayUnit:
    """shown = factor · SI value + offset, as in FMI."""

    unit: str
    factor: float
    offset: float = 0.0


DISPLAY_UNITS = {
    "degC": DisplayUnit("K", 1.0, -273.15),
    "kW": DisplayUnit("W", 1e-3),
    "kWh": DisplayUnit("J", 1 / 3.6e6),
    "MJ/kg": DisplayUnit("J/kg", 1e-6),
    "kg/h": DisplayUnit("kg/s", 3600.0),
    "L/h": DisplayUnit("m3/s", 3.6e6),
    "m3/h": DisplayUnit("m3/s", 3600.0),
    "L": DisplayUnit("m3", 1e3),
    "mm": DisplayUnit("m", 1e3),
    "mm2/s": DisplayUnit("m2/s", 1e6),
    "min": DisplayUnit("s", 1 / 60),
    "h": DisplayUnit("s", 1 / 3600),
    "d": DisplayUnit("s", 1 / 86400),
    "g/(m2.h)": DisplayUnit("kg/(m2.s)", 3.6e6),
    "1/h": DisplayUnit("1/s", 3600.0),
    "deg": DisplayUnit("rad", 57.29577951308232),
    "%": DisplayUnit("1", 100.0),
}
USUAL_DISPLAY = {"K": "degC", "W": "kW", "J": "kWh", "kg/s": "kg/h"}


def exponents(unit: str) -> dict[str, int]:
    """The powers of the base units in `unit`, zeros left out."""
    powers = dict.fromkeys(BASE_UNITS, 0)
    numerator, _, denominator = unit.partition("/")
    for sign, product in ((1, numerator), (-1, denominator.strip("()") or "1")):
        for factor in product.split("."):
            match = re.fullmatch(r"([A-Za-z]+|1)(\d?)", factor)
            if not match or match[1] not in _EXPONENTS:
                raise ValueError(f"'{unit}' is not an SI unit in FMI's spelling, such as 'W/(m2.K)'")
            for base, power in zip(BASE_UNITS, _EXPONENTS[match[1]], strict=True):
                powers[base] += sign * power * int(match[2] or 1)
    return {base: power for base, power in powers.items() if power}


def to_display(value: float, display: str) -> float:
    """An SI value (or an array of them) in a display unit. An SI unit leaves it as it is."""
    shown = DISPLAY_UNITS.get(display)
    return value * shown.factor + shown.offset if shown else value


def typeset(unit: str) -> str:
    """`W/(m2.K)` as `W/(m² K)`, `degC` as `°C`, and `1` as nothing."""
    named = {"degC": "°C", "deg": "°", "1": ""}
    return named.get(unit, unit.translate(str.maketrans(".234", " ²³⁴")))


def format_quantity(value: float, display: str) -> str:
    """An SI value as people read it: `18 °C`."""
    return f"{to_display(value, display):.6g} {typeset(display)}".rstrip()
