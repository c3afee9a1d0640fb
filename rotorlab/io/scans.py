"""Single passes over a long column that need no temporary array."""

import numpy as np

from rotorlab.arrays import FloatArray

# Small enough to stay in the processor's cache. Plain NumPy spares a WAV file numba's start-up.
_BLOCK = 16384


def is_straight(values: FloatArray, tolerance: float) -> bool:
    """Whether the values rise along a line, none further from it than `tolerance` steps."""
    first, count = float(values[0]), len(values)
    step = (float(values[-1]) - first) / max(count - 1, 1)
    if not 0 < step < np.inf:
        return False
    ramp = np.arange(min(count, _BLOCK)) * step
    scratch = np.empty_like(ramp)
    for start in range(0, count, _BLOCK):
        block = values[start : start + _BLOCK]
        offsets = np.subtract(block, ramp[: len(block)], out=scratch[: len(block)])
        expected, slack = first + start * step, tolerance * step
        if not (offsets.max() <= expected + slack and offsets.min() >= expected - slack):
            return False
    return True


def mark_missing(values: FloatArray) -> int:
    """Turn infinities into NaN in place, and count the NaNs."""
    missing = 0
    for start in range(0, len(values), 4 * _BLOCK):
        block = values[start : start + 4 * _BLOCK]
        finite = np.isfinite(block)
        if not finite.all():
            block[~finite] = np.nan
            missing += len(block) - int(np.count_nonzero(finite))
    return missing
