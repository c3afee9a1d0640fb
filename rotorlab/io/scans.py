"""Single passes over a long column that need no temporary array."""

from collections.abc import Iterator

import numpy as np

from rotorlab.arrays import FloatArray

# Small enough to stay in the processor's cache. Plain NumPy spares a WAV file numba's start-up.
_BLOCK = 16384
_SAMPLED_BLOCKS = 16


def blocks_of(values: FloatArray) -> Iterator[FloatArray]:
    """Views that cover the values once."""
    return (values[start : start + _BLOCK] for start in range(0, len(values), _BLOCK))


def sample_of(values: FloatArray) -> FloatArray:
    """Enough for a median: evenly spread blocks, as a stride could beat with bursts."""
    if len(values) <= _SAMPLED_BLOCKS * _BLOCK:
        return values
    starts = np.linspace(0, len(values) - _BLOCK, _SAMPLED_BLOCKS).astype(np.int64)
    return np.concatenate([values[start : start + _BLOCK] for start in starts])


def never_falls(values: FloatArray) -> bool:
    pairs = zip(blocks_of(values[:-1]), blocks_of(values[1:]), strict=True)
    return not any((after < before).any() for before, after in pairs)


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


def spread_about_line(values: FloatArray, step: float) -> float:
    """The width of the narrowest band of slope `step` that holds all the values."""
    low, high = np.inf, -np.inf
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        offsets = block - np.arange(start, start + len(block)) * step
        low, high = min(low, offsets.min()), max(high, offsets.max())
    return float(high - low)


def rows_after_steps_over(values: FloatArray, limit: float, most: int) -> list[int] | None:
    """The rows that lie more than `limit` above the one before; None if there are over `most`."""
    rows: list[int] = []
    for start in range(0, len(values), _BLOCK):
        steps = np.diff(values[start : start + _BLOCK + 1])
        rows += (np.flatnonzero(steps > limit) + start + 1).tolist()
        if len(rows) > most:
            return None
    return rows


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
