"""Three controllers on the same winter week of the greenhouse, with their scores side by side.

python examples/compare_controllers.py [WEATHER_FILE]
"""

import sys
from collections.abc import Callable

import numpy as np

from heatfmu.scenarios import Plant

FIRING, AIR, SET_POINT = "heater.firing_rate", "greenhouse.T_air", "schedule.T_heating"
Controller = Callable[[dict[str, float]], float]


def thermostat(plant: Plant) -> Controller:
    """On or off, with a band of 1 K."""
    is_on = False

    def decide(measured: dict[str, float]) -> float:
        nonlocal is_on
        is_on = measured[AIR] < measured[SET_POINT] + (0.5 if is_on else -0.5)
        return float(is_on)

    return decide


def proportional_integral(plant: Plant) -> Controller:
    gain, integral_time, integral = 0.15, 600.0, 0.0

    def decide(measured: dict[str, float]) -> float:
        nonlocal integral
        output = min(max(gain * (measured[SET_POINT] - measured[AIR]) + integral, 0.0), 1.0)
        integral += (output - integral) * plant.step_size / integral_time  # cannot wind up
        return output

    return decide


def predictive(plant: Plant) -> Controller:
    """Burns the least fuel that keeps the next minutes just inside the band.

    It tries two firing rates on the plant itself, and goes back to a snapshot after each. So its model
    and its forecast are perfect, and its scores show what prediction could gain at most.
    """
    steps, allowed_below = 8, 0.6  # the scored band begins 1 K under the set point
    rate = 0.5

    def course(trial: float) -> np.ndarray:
        return np.array([plant.step({FIRING: trial})[AIR] for _ in range(steps)])

    def decide(measured: dict[str, float]) -> float:
        nonlocal rate
        floor = plant.forecast(steps * plant.step_size)[SET_POINT][1:] - allowed_below
        now, change = plant.snapshot(), 0.1 if rate < 0.5 else -0.1
        expected = course(rate)
        plant.restore(now)
        response = (course(rate + change) - expected) / change
        plant.restore(now)
        # The first minutes are already decided by the heat in the tube's wall.
        needed = rate + (floor - expected)[2:] / np.maximum(response[2:], 0.1)
        rate = float(np.clip(needed.max(), 0.0, 1.0))
        return rate

    return decide


def compare(weather: str | None = None, days: float = 7) -> dict[str, dict[str, float]]:
    """Each controller's scores. The scenario's own controller keeps working the vents."""
    scores = {}
    with Plant(
        "greenhouse", [FIRING], [AIR, SET_POINT], step="2 min", weather=weather, start="03-01", days=days
    ) as plant:
        for make in (thermostat, proportional_integral, predictive):
            measured, decide = plant.reset(), make(plant)
            while not plant.done:
                measured = plant.step({FIRING: decide(measured)})
            scores[make.__name__] = plant.kpi()
    return scores


if __name__ == "__main__":
    table = compare(sys.argv[1] if len(sys.argv) > 1 else None)
    print(f"{'':26}", *(f"{name:>22}" for name in table))
    for score in table["thermostat"]:
        print(f"{score:26}", *(f"{column[score]:22.2f}" for column in table.values()))
