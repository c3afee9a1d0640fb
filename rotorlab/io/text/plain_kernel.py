"""The fast lane: rows of bare numbers, as nearly every large file has them.

It is kept apart from the general kernel because so small a loop stays in the registers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import FloatArray
from rotorlab.io.text.scaling import EXACT_POWERS, scaled
from rotorlab.jit import kernel

_LF, _CR, _PLUS, _MINUS = b"\n\r+-"
_U: Any = np.uint64  # unsigned indices spare numba its test for negative ones


@kernel
def parse_plain_rows(
    text: NDArray[np.uint8],
    position: int,
    separator: int,
    mark: int,
    values: FloatArray,
    first_row: int,
    stop_row: int,
) -> tuple[int, int]:
    """Fill these rows of `values`, up to one of any other sort; return the next row and position.

    The text must end with a line end, which neither `separator` nor `mark` may be.
    """
    one, ten, zero = _U(1), _U(10), _U(48)
    at, size = _U(position), _U(len(text))
    last = values.shape[0] - 1
    for row in range(first_row, stop_row):
        line_start = np.int64(at)
        if at >= size:
            return row, int(line_start)
        for column in range(last + 1):
            negative = text[at] == _MINUS
            at += _U(negative | (text[at] == _PLUS))
            first = at
            mantissa = _U(0)
            while _U(text[at]) - zero < ten:
                mantissa = mantissa * ten + (_U(text[at]) - zero)
                at += one
            digits, places = at - first, _U(0)
            if text[at] == mark:
                at += one
                first = at
                while at + _U(4) < size:
                    word = (
                        _U(text[at])
                        | _U(text[at + one]) << _U(8)
                        | _U(text[at + _U(2)]) << _U(16)
                        | _U(text[at + _U(3)]) << _U(24)
                    ) ^ _U(0x30303030)
                    if (word | word + _U(0x76767676)) & _U(0x80808080):
                        break
                    # Four digits at once: first into two pairs, then into one number.
                    word = (word * ten + (word >> _U(8))) & _U(0x00FF00FF)
                    word = (word * _U(100) + (word >> _U(16))) & _U(0xFFFF)
                    mantissa = mantissa * _U(10000) + word
                    at += _U(4)
                while _U(text[at]) - zero < ten:
                    mantissa = mantissa * ten + (_U(text[at]) - zero)
                    at += one
                places = at - first
            if digits + places - one >= _U(19):
                # Zeros in front, as in 0.00123, cannot make the sum wrap.
                ahead = at - places - digits - _U(places > 0)
                while ahead < at and (text[ahead] == zero or text[ahead] == mark):
                    ahead += one
                if digits + places == 0 or at - ahead > _U(19) or not places:
                    return row, int(line_start)
            power = -np.int64(places)
            if text[at] | 32 == 101:  # e or E
                at += one
                sign = 1 - 2 * (text[at] == _MINUS)
                at += _U((text[at] == _MINUS) | (text[at] == _PLUS))
                first = at
                exponent = _U(0)
                while _U(text[at]) - zero < ten:
                    exponent = exponent * ten + (_U(text[at]) - zero)
                    at += one
                if at - first - one > _U(3):
                    return row, int(line_start)
                power += sign * np.int64(exponent)
            if mantissa <= _U(2**53) and -22 <= power <= 0:
                value = np.int64(mantissa) / EXACT_POWERS[_U(-power)]
            else:
                value = scaled(mantissa, int(power))
            values[_U(column), _U(row)] = value * (1.0 - 2.0 * negative)
            if column < last:
                if text[at] != separator:
                    return row, int(line_start)
            elif text[at] != _LF:
                if not (text[at] == _CR and at + one < size and text[at + one] == _LF):
                    return row, int(line_start)
                at += one
            at += one
    return stop_row, int(np.int64(at))
