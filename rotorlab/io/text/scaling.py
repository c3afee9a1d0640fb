"""Decimal digits and a power of ten to the nearest float, for the kernels."""

from typing import Any

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.jit import kernel

_LOWEST, _HIGHEST = -345, 309
_U: Any = np.uint64


def _powers_of_ten() -> FloatArray:
    """Each power as (high + low) * scale * scale2, to 106 bits and without overflow."""
    table = []
    for power in range(_LOWEST, _HIGHEST + 1):
        above, below = (10**power, 1) if power >= 0 else (1, 10**-power)
        shift = above.bit_length() - below.bit_length()
        bits = (above << max(0, 120 - shift)) // (below << max(0, shift - 120))
        high = float(bits)
        low = float(bits - int(high))
        table.append(
            (high / 2**120, low / 2**120, 2.0 ** (shift // 2), 2.0 ** (shift - shift // 2))
        )
    return np.array(table)


_POWERS = _powers_of_ten()
# Dividing an integer up to 2**53 by one of these rounds only once.
EXACT_POWERS = np.array([float(10**power) for power in range(23)])


@kernel
def scaled(mantissa: Any, power: int) -> float:
    """mantissa * 10**power, with Dekker's exact product so that it is rounded only once."""
    if power < _LOWEST or mantissa == 0:
        return 0.0
    if power > _HIGHEST:
        return np.nan
    row = power - _LOWEST
    a = float(mantissa >> _U(11) << _U(11))
    a_rest = float(mantissa & _U(2047))
    total = a + a_rest
    a, a_rest = total, a_rest - (total - a)
    b = _POWERS[row, 0]
    a_high = a * 134217729.0 - (a * 134217729.0 - a)
    b_high = b * 134217729.0 - (b * 134217729.0 - b)
    a_low, b_low = a - a_high, b - b_high
    product = a * b
    error = a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
    error += a * _POWERS[row, 1] + a_rest * b
    value: float = (product + error) * _POWERS[row, 2] * _POWERS[row, 3]
    return value if value < np.inf else np.nan
