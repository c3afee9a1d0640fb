"""Put samples that were taken at uneven times onto an even grid."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from rotorlab.arrays import FloatArray, IntArray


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
            times = (stamps[order] - stamps[order[0]]) / step
            # Two samples almost at one time would turn their noise into a steep slope.
            apart = np.diff(times, prepend=-1.0) > 0.1
            self._stretches.append(_Stretch(order[apart], times[apart], int(times[-1] + 0.01) + 1))
        self.length = sum(stretch.length for stretch in self._stretches)
        self.breaks = list(accumulate(stretch.length for stretch in self._stretches[:-1]))

    def resample(self, values: FloatArray, *, smooth: bool) -> FloatArray:
        """By spline if `smooth`; else by straight lines, which do not ring on a pulse."""
        parts = [_interpolate(one, values[one.rows], smooth) for one in self._stretches]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _interpolate(stretch: _Stretch, values: FloatArray, smooth: bool) -> FloatArray:
    times, grid = stretch.times, np.arange(stretch.length, dtype=np.float64)
    known = np.isfinite(values)
    straight: FloatArray = np.interp(grid, times, np.where(known, values, np.nan))
    degree = _degree(times)
    if not smooth or np.count_nonzero(known) <= degree or np.ptp(values[known]) == 0:
        return straight
    from scipy.interpolate import make_interp_spline

    filled = values if known.all() else np.interp(times, times[known], values[known])
    curve: FloatArray = make_interp_spline(times, filled, k=degree, check_finite=False)(grid)
    # A spline of high degree swings where it has neighbours on one side only.
    curve[:2], curve[-2:] = straight[:2], straight[-2:]
    curve[np.isnan(straight)] = np.nan
    return curve


def _degree(times: FloatArray) -> int:
    """A higher degree keeps more of a high tone, but magnifies noise across wide steps."""
    widest = np.diff(times).max(initial=0.0)
    return 7 if widest < 1.7 else 5 if widest < 2.5 else 3
