"""Control laws: a sampled two-position switch and a continuous PI controller."""

import numpy as np

from .constants import Value


def two_position(
    is_on: Value, time_in_state: Value, error: Value, hysteresis: Value, min_on: Value, min_off: Value
) -> Value:
    """The switch's next position, 0 or 1.

    It closes when `error` exceeds half the hysteresis and opens when it falls below minus half, but
    not before it has spent its minimum time in the present position.
    """
    stays_on = np.logical_or(error > -hysteresis / 2, time_in_state < min_on)
    turns_on = np.logical_and(error > hysteresis / 2, time_in_state >= min_off)
    return np.where(np.where(is_on > 0.5, stays_on, turns_on), 1.0, 0.0)


def proportional_integral(
    error: Value,
    integral: Value,
    gain: Value,
    integral_time: Value,
    low: Value,
    high: Value,
    enable: Value = 1.0,
) -> tuple[Value, Value]:
    """The output, and the rate of the integral term.

    y = enable · clip(gain · error + I), and dI/dt = (y − I)/T_i. Between the limits that is gain · error/T_i.
    At a limit, or while disabled, I settles on what is really given out, and so cannot wind up (Åström and
    Hägglund's automatic reset).
    """
    output = enable * np.minimum(np.maximum(gain * error + integral, low), high)
    return output, (output - integral) / integral_time
