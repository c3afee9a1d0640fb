"""Put samples that were taken at uneven times onto an even grid."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from rotorlab.arrays import FloatArray, IntArray

# In blocks, so that the working memory is fixed. Their edges are worked out twice.
_BLOCK = 4096
_OVERLAP = 96


@dataclass(frozen=True)
class _Stretch:
    """The file's `rows`, at `times` counted in steps, become `length` even samples."""

    rows: IntArray
    times: FloatArray
    length: int


class EvenGrid:
    """An even grid for each stretch between the gaps. `breaks` are the gaps' rows on it."""

    def __init__(self, stamps: FloatArray, step: float, breaks: list[int]) -> None:
        self._stretches = []
        for start, stop in pairwise([0, *breaks, len(stamps)]):
            order = np.argsort(stamps[start:stop], kind="stable") + start
            times = stamps[order]
            times -= times[0]
            times /= step
            # Two samples almost at one time would turn their noise into a steep slope.
            apart = np.diff(times, prepend=-1.0) > 0.1
            length = int(times[-1] + 0.01) + 1
            if not apart.all():
                order, times = order[apart], times[apart]
            self._stretches.append(_Stretch(order, times, length))
        self.length = sum(stretch.length for stretch in self._stretches)
        self.breaks = list(accumulate(stretch.length for stretch in self._stretches[:-1]))

    def resample(self, values: FloatArray, *, smooth: bool) -> FloatArray:
        """Along a curve if `smooth`; else by straight lines, which do not ring on a pulse."""
        even = np.empty(self.length)
        for stretch, start in zip(self._stretches, [0, *self.breaks], strict=True):
            for first in range(0, stretch.length, _BLOCK):
                stop = min(first + _BLOCK, stretch.length)
                block = _resample_block(stretch, values, first, stop, smooth)
                even[start + first : start + stop] = block
        return even


def _resample_block(
    stretch: _Stretch, values: FloatArray, first: int, stop: int, smooth: bool
) -> FloatArray:
    low, high = max(0, first - _OVERLAP), min(stretch.length, stop + _OVERLAP)
    begin, end = np.searchsorted(stretch.times, [low, high])
    near = slice(max(0, begin - 1), end + 1)
    times, values = stretch.times[near], values[stretch.rows[near]]
    grid, kept = np.arange(low, high, dtype=np.float64), slice(first - low, stop - low)
    known = np.isfinite(values)
    straight: FloatArray = np.interp(grid, times, np.where(known, values, np.nan))
    if not smooth or np.count_nonzero(known) < 8 or not 0 < np.ptp(values[known]) < np.inf:
        return straight[kept]
    # Imported here, since SciPy is slow to load and few files are resampled.
    from rotorlab.io.interpolation import interpolate

    curve = straight.copy()
    inside = (grid >= times[known][0]) & (grid <= times[known][-1])
    curve[inside] = interpolate(times[known], values[known], grid[inside])
    curve[np.isnan(straight)] = np.nan
    return curve[kept]
