"""NumPy idioms whose results are as long as a column, and so must be stored as columns are."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import BoolArray, FloatArray, IntArray
from rotorlab.io.storage import new_column

_BLOCK = 1 << 16
_Value = TypeVar("_Value", bound=np.generic)


def steps_of(values: FloatArray) -> FloatArray:
    """`np.diff(values)`"""
    steps = new_column(max(0, len(values) - 1))
    np.subtract(values[1:], values[:-1], out=steps)
    return steps


def new_mask(count: int) -> BoolArray:
    return new_column(-(-count // 8)).view(np.bool_)[:count]


def mask_of(values: NDArray[_Value], test: Callable[[NDArray[_Value]], BoolArray]) -> BoolArray:
    """`test(values)`"""
    mask = new_mask(len(values))
    for start in range(0, len(values), _BLOCK):
        mask[start : start + _BLOCK] = test(values[start : start + _BLOCK])
    return mask


def count_of(values: FloatArray, test: Callable[[FloatArray], BoolArray]) -> int:
    """`np.count_nonzero(test(values))`"""
    starts = range(0, len(values), _BLOCK)
    return sum(int(np.count_nonzero(test(values[start : start + _BLOCK]))) for start in starts)


def rows_of(mask: BoolArray) -> IntArray:
    """`np.flatnonzero(mask)`"""
    rows, filled = new_column(int(np.count_nonzero(mask))).view(np.int64), 0
    for start in range(0, len(mask), _BLOCK):
        found = np.flatnonzero(mask[start : start + _BLOCK]) + start
        rows[filled : filled + len(found)] = found
        filled += len(found)
    return rows


def positive(values: FloatArray) -> FloatArray:
    """`values[values > 0]`"""
    kept, filled = new_column(count_of(values, lambda block: block > 0)), 0
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        block = block[block > 0]
        kept[filled : filled + len(block)] = block
        filled += len(block)
    return kept


def reverse(values: FloatArray) -> None:
    """`values[:] = values[::-1]`"""
    half = len(values) // 2
    front, back = values[:half], values[::-1][:half]
    for start in range(0, half, _BLOCK):
        part = slice(start, start + _BLOCK)
        front[part], back[part] = back[part].copy(), front[part].copy()
