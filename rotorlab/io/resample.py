"""Put samples that were taken at uneven times onto an even grid."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import FloatArray
from rotorlab.io.scans import never_falls
from rotorlab.io.storage import new_column

# In blocks, so that the working memory is fixed. Their edges are worked out twice.
_BLOCK = 4096
_OVERLAP = 96


@dataclass(frozen=True)
class _Stretch:
    """The file's `rows`, at rising `stamps`, become `length` even samples `step` apart."""

    rows: slice
    order: NDArray[np.unsignedinteger] | None  # None if the rows were already in order
    stamps: FloatArray
    step: float
    length: int

    def around(self, values: FloatArray, low: int, high: int) -> tuple[FloatArray, FloatArray]:
        """The times, in steps, and the values of the samples that span `low` to `high`."""
        ends = self.stamps[0] + np.array([low, high]) * self.step
        begin, end = np.searchsorted(self.stamps, ends)
        wide = slice(max(0, begin - _OVERLAP), end + _OVERLAP)
        times = (self.stamps[wide] - self.stamps[0]) / self.step
        values = values[self.rows][wide if self.order is None else self.order[wide]]
        # Two samples almost at one time would turn their noise into a steep slope.
        apart = np.diff(times, prepend=-1.0) > 0.1
        times, values = times[apart], values[apart]
        begin, end = np.searchsorted(times, [low, high])
        near = slice(max(0, begin - 1), end + 1)
        return times[near], values[near]


class EvenGrid:
    """An even grid for each stretch between the gaps. `breaks` are the gaps' rows on it."""

    def __init__(self, stamps: FloatArray, step: float, breaks: list[int]) -> None:
        """Stamps that are out of order are sorted in place."""
        self._stretches = []
        for start, stop in pairwise([0, *breaks, len(stamps)]):
            times, order = stamps[start:stop], None
            if not never_falls(times):
                order = np.argsort(times, kind="stable").astype(np.min_scalar_type(len(times)))
                times.sort(kind="stable")
            length = int((times[-1] - times[0]) / step + 0.01) + 1
            self._stretches.append(_Stretch(slice(start, stop), order, times, step, length))
        self.length = sum(stretch.length for stretch in self._stretches)
        self.breaks = list(accumulate(stretch.length for stretch in self._stretches[:-1]))

    def resample(self, values: FloatArray, *, smooth: bool) -> FloatArray:
        """Along a curve if `smooth`; else by straight lines, which do not ring on a pulse.

        The result overwrites `values` if it fits there, since the table still holds them.
        """
        even = new_column(self.length)
        for stretch, start in zip(self._stretches, [0, *self.breaks], strict=True):
            for first in range(0, stretch.length, _BLOCK):
                stop = min(first + _BLOCK, stretch.length)
                block = _resample_block(stretch, values, first, stop, smooth)
                even[start + first : start + stop] = block
        if self.length > len(values) or not values.flags.writeable:
            return even
        values[: self.length] = even
        return values[: self.length]


def _resample_block(
    stretch: _Stretch, values: FloatArray, first: int, stop: int, smooth: bool
) -> FloatArray:
    low, high = max(0, first - _OVERLAP), min(stretch.length, stop + _OVERLAP)
    times, values = stretch.around(values, low, high)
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
