"""Resampling a signal to even steps of shaft angle, without aliasing."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.dsp.lengths import fast_length
from rotorlab.dsp.shaft import Shaft
from rotorlab.jit import summing_kernel

# The kernel passes this share of the slower of the two rates within 0.01 %, and stops by 80 dB
# what would fold into it.
USABLE_SHARE = 0.39
_HALF_WIDTH = 12
_KAISER_BETA = 8.0
_STEPS = 512
_BLOCK = 1 << 16


@dataclass(frozen=True, eq=False)
class Revolutions:
    """Row r of `values` is the revolution that starts at turn `first + r`."""

    values: FloatArray
    first: int

    @property
    def count(self) -> int:
        return int(self.values.shape[0])

    @property
    def per_turn(self) -> int:
        return int(self.values.shape[1])


def whole_turns(shaft: Shaft) -> range:
    return range(math.ceil(shaft.turns[0] - 0.02), math.floor(shaft.turns[-1] + 0.02))


def to_revolutions(
    values: FloatArray, rate_hz: float, shaft: Shaft, *, max_order: float
) -> Revolutions:
    """The whole revolutions, finely enough for `max_order`. A missing value spreads to its
    neighbours. The filter's cut-off follows the speed, so nothing aliases at any speed."""
    per_turn = fast_length(max(8, math.ceil(max_order / USABLE_SHARE)))
    turns = whole_turns(shaft)
    out = np.empty(len(turns) * per_turn)
    for start in range(0, len(out), _BLOCK):
        block = out[start : start + _BLOCK]
        steps = np.arange(start - 1, start + len(block) + 1, dtype=np.float64)
        places = shaft.time_at(turns.start + steps / per_turn) * rate_hz
        widths = np.maximum(1.0, (places[2:] - places[:-2]) / 2)
        _resample(values, places[1:-1], widths, sinc_table(), block)
    return Revolutions(out.reshape(len(turns), per_turn), turns.start)


def windowed_sinc(distance: FloatArray) -> FloatArray:
    inside = np.sqrt(np.maximum(0, 1 - (distance / _HALF_WIDTH) ** 2))
    window = np.where(inside > 0, np.i0(_KAISER_BETA * inside) / np.i0(_KAISER_BETA), 0.0)
    return np.asarray(np.sinc(distance) * window)


@lru_cache(maxsize=1)
def sinc_table() -> FloatArray:
    return windowed_sinc(np.arange(_HALF_WIDTH * _STEPS + 2) / _STEPS)


@summing_kernel
def _resample(
    values: FloatArray, places: FloatArray, widths: FloatArray, table: FloatArray, out: FloatArray
) -> None:
    for j in range(len(out)):
        reach, scale = _HALF_WIDTH * widths[j], _STEPS / widths[j]
        first = max(0, math.ceil(places[j] - reach))
        near = values[first : max(first, math.floor(places[j] + reach) + 1)]
        offset = (first - places[j]) * scale
        total = weights = 0.0
        for i in range(len(near)):
            distance = abs(offset + i * scale)
            step = np.uint32(distance)
            weight = table[step] + (distance - step) * (table[step + np.uint32(1)] - table[step])
            total += weight * near[i]
            weights += weight
        out[j] = total / weights
