"""Finding pulses as swings from valley to peak, which needs neither a baseline nor a polarity."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rotorlab.arrays import BoolArray, FloatArray, IntArray
from rotorlab.jit import kernel

_FAINTEST = 0.03  # of the typical swing: a magnetic pick-up is followed down to here


def running_median(values: FloatArray, width: int) -> FloatArray:
    """Over an odd width; the first and last full windows serve the ends."""
    if len(values) <= width:
        return np.full(len(values), np.median(values))
    middle = np.sort(sliding_window_view(values, width), axis=1)[:, width // 2]
    return np.pad(middle, width // 2, mode="edge")


def regular(times: FloatArray, lag: int) -> BoolArray:
    """Whether each interval is like the one `lag` pulses later, give or take a sample."""
    steps = np.diff(times)
    shorter = np.minimum(steps[lag:], steps[:-lag])
    allowed = 0.2 * shorter + np.minimum(1.0, 0.15 * shorter)
    return np.asarray(np.abs(steps[lag:] - steps[:-lag]) <= allowed)


def find_extremes(values: FloatArray, share: float, pulses_per_rev: int) -> IntArray:
    """Alternate peaks and valleys, of swings above `share` of the size of the pulses near them."""
    span = float(np.ptp(values))
    fallback = None
    # Stray spikes may dwarf the pulses, so smaller sizes are tried until a train appears.
    for size in span / 3.0 ** np.arange(8):
        candidates = turning_points(values, np.array([share * size / 4]))
        found = candidates[turning_points(values[candidates], np.array([share * size]))]
        if len(found) < 6:
            continue
        if _is_train(values, found, pulses_per_rev):
            return _follow_size(values, candidates, found, share, size)
        if fallback is None or len(fallback) < 40:
            fallback = found
        if len(found) > 200:
            break
    return np.zeros(0, np.int64) if fallback is None else fallback


def _is_train(values: FloatArray, extremes: IntArray, pulses_per_rev: int) -> bool:
    # An extreme lies anywhere on a flat top, so the rises are timed, roughly, instead.
    rising = np.flatnonzero(np.diff(values[extremes]) > 0)[:2000]
    times = _midway(values, extremes[rising], extremes[rising + 1])
    even = regular(times, pulses_per_rev if len(times) > 2 * pulses_per_rev else 1)
    if len(even) == 0:
        return len(extremes) >= 6 and bool(extremes[-2] - extremes[1] > 0.3 * len(values))
    if len(times) < 8:
        return bool(even.mean() >= 0.3 and times[-1] - times[0] > 0.4 * len(values))
    return bool(even.mean() >= 0.4)


def _follow_size(
    values: FloatArray, candidates: IntArray, found: IntArray, share: float, size: float
) -> IntArray:
    """Each pass takes its sizes from the pulses of the last, and so reaches fainter ones."""
    lowest_seen = share * size / 4
    floor = _FAINTEST * float(np.median(np.abs(np.diff(values[found]))))
    for _ in range(8):
        sizes = running_median(np.abs(np.diff(values[found])), 15)
        least = np.maximum(share * sizes, floor)
        if least.min() < lowest_seen:
            lowest_seen = floor
            candidates = turning_points(values, np.array([floor]))
        local = np.interp(candidates, found[1:], least)
        wider = candidates[turning_points(values[candidates], local)]
        if len(wider) == len(found) or len(wider) < 6:
            break
        added = len(wider) - len(found)
        if added > 20 and _sank_into_noise(values, found, wider):
            break
        found = wider
    return found


def _sank_into_noise(values: FloatArray, found: IntArray, wider: IntArray) -> bool:
    """Fainter pulses come from a slower shaft, so they cannot be much closer together."""
    added = np.flatnonzero(~np.isin(wider[:-2], found))
    if len(added) == 0:
        return False
    faint = np.median(np.abs(values[wider[added + 1]] - values[wider[added]]))
    closer = np.median(wider[added + 2] - wider[added]) < 0.5 * np.median(found[2:] - found[:-2])
    return bool(closer and faint < 0.5 * np.median(np.abs(np.diff(values[found]))))


@kernel
def turning_points(values: FloatArray, least: FloatArray) -> IntArray:
    """Extremes between which the signal moves by more than `least`: one value, or one a sample."""
    found = np.empty(len(values) + 1, np.int64)
    if len(values) == 0:
        return found[:0]
    count, direction, top, bottom = 0, 0, 0, 0
    high = low = values[0]
    stride = 1 if len(least) > 1 else 0
    for i in range(len(values)):
        value, needed = values[i], least[i * stride]
        if value > high:
            high, top = value, i
        if value < low:
            low, bottom = value, i
        if direction >= 0 and high - value > needed:
            found[count] = top
            count, direction, low, bottom = count + 1, -1, value, i
        elif direction <= 0 and value - low > needed:
            found[count] = bottom
            count, direction, high, top = count + 1, 1, value, i
    if direction != 0:
        found[count] = top if direction > 0 else bottom
        count += 1
    return found[:count].copy()


@kernel
def _midway(values: FloatArray, valleys: IntArray, peaks: IntArray) -> FloatArray:
    """Where each rise first gets two thirds of the way, clear of a bipolar pulse's rest level."""
    times = np.empty(len(peaks))
    for k in range(len(peaks)):
        i, level = valleys[k], (values[valleys[k]] + 2 * values[peaks[k]]) / 3
        if abs(values[(valleys[k] + peaks[k]) // 2] - level) < (values[peaks[k]] - level) / 2:
            level = (values[valleys[k]] + 7 * values[peaks[k]]) / 8
        while i < peaks[k] and values[i] < level:
            i += 1
        times[k] = i
    return times
