"""Seeded noise that is the same in NumPy and in C: every integer here is exact in a double.

The stream is Park and Miller's, C++'s `minstd_rand`. Its state is one number, which the caller keeps.
"""

from functools import cache

import numpy as np

from ..constants import Value

_MODULUS = 2**31 - 1
_MULTIPLIER = 48271
_HALF_WORD = 2.0**16


def _product(a: Value, b: Value) -> Value:
    """a·b modulo the modulus, in two halves so that nothing exceeds 2⁴⁸."""
    high = np.floor(a / _HALF_WORD)
    return np.fmod(np.fmod(high * b, _MODULUS) * _HALF_WORD + (a - high * _HALF_WORD) * b, _MODULUS)


@cache
def _leaps(count: int) -> np.ndarray:
    return np.array([pow(_MULTIPLIER, k + 1, _MODULUS) for k in range(count)], dtype=float)


def first_state(seed: Value) -> Value:
    """Scatters seeds over the stream. It is linear, so seed 2 would otherwise draw twice what seed 1 does."""
    state = seed
    for offset in (1779033703.0, 1013904242.0, 1359893119.0):
        state = np.fmod(state + offset, _MODULUS)
        square = _product(state, state)
        state = _product(_product(square, square), state)  # the fifth power is one-to-one
    return np.maximum(state, 1.0)


def integers(state: Value, count: int) -> Value:
    """The next `count` numbers of the stream. The last is the new state."""
    return _product(_leaps(count), state)


def normal(state: Value, count: int) -> tuple[Value, Value]:
    """`count` standard normal numbers (Box and Muller), and the new state."""
    drawn = integers(state, 2 * count)
    uniform = drawn / _MODULUS
    return np.sqrt(-2 * np.log(uniform[:count])) * np.cos(2 * np.pi * uniform[count:]), drawn[2 * count - 1]
