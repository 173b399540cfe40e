"""A stream that passes through a row of cells, and relaxes towards the wall of each."""

from .constants import Value


def inlet_weight(conductance: Value, capacity_rate: Value) -> Value:
    """The inlet's weight in a cell's mean temperature, beside the outlet's.

    This is a Padé form of 1/N − 1/(e^N − 1), with N transfer units. It falls from ½ to below 1/N, so the
    scheme is of second order in short cells and cannot overshoot in long ones, or at rest.
    """
    shared = 3 * capacity_rate + conductance
    return capacity_rate * shared / (6 * capacity_rate * capacity_rate + conductance * shared)
