"""Averaged spectra, and their peaks between bins."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from rotorlab.arrays import FloatArray, IntArray
from rotorlab.dsp.trend import remove_trend
from rotorlab.dsp.windows import tone_shape, window

_SAMPLES_AT_ONCE = 1 << 20
_PEAK_OVER_FLOOR = 5.0
_FLOOR_BINS = 60
_LEAST_SHARE_OF_LARGEST = 1e-4


def mean_square_spectrum(
    stretches: Sequence[FloatArray],
    length: int,
    *,
    window_name: str = "hann",
    overlap: float = 0.5,
    hold_peak: bool = False,
) -> tuple[FloatArray, int]:
    """The one-sided spectrum in which a tone on a bin reads its mean square, and the number of
    segments. Segments overlap by at least `overlap`, and reach both ends of each stretch."""
    taper = window(window_name, length).astype(np.float32)
    total = np.zeros(length // 2 + 1)
    segments = [
        stretch[start : start + length]
        for stretch in stretches
        for start in segment_starts(len(stretch), length, overlap)
    ]
    at_once = max(1, _SAMPLES_AT_ONCE // length)
    for first in range(0, len(segments), at_once):
        group = segments[first : first + at_once]
        frames = np.empty((len(group), length), np.float32)
        for segment, frame in zip(group, frames, strict=True):
            remove_trend(segment, frame, curved=False)
        frames *= taper
        power = np.square(np.abs(np.fft.rfft(frames)), dtype=np.float64)
        total = np.maximum(total, power.max(axis=0)) if hold_peak else total + power.sum(axis=0)
    total *= 2 / window(window_name, length).sum() ** 2 / (1 if hold_peak else len(segments))
    total[0] /= 2
    if length % 2 == 0:
        total[-1] /= 2
    return total, len(segments)


def segment_starts(count: int, length: int, overlap: float) -> list[int]:
    if count < length:
        return []
    hops = math.ceil((count - length) / max(1.0, length * (1 - overlap)) - 0.05)
    return [round(hop * (count - length) / hops) for hop in range(hops + 1)] if hops else [0]


def noise_bandwidth_bins(window_name: str, length: int) -> float:
    taper = window(window_name, length)
    return float(length * (taper**2).sum() / taper.sum() ** 2)


def interpolate_peaks(
    amplitude: FloatArray, bins: IntArray, window_name: str = "hann"
) -> tuple[FloatArray, FloatArray]:
    """Where between bins each local maximum lies, and its height there; exact for a pure tone."""
    left, middle, right = amplitude[bins - 1], amplitude[bins], amplitude[bins + 1]
    offsets, skews, heights = _offset_table(window_name)
    skew = _skew(np.minimum(left, right), middle, np.maximum(left, right), window_name)
    offset = np.interp(skew, skews, offsets)
    return bins + offset * np.sign(right - left), middle / np.interp(offset, offsets, heights)


def find_peaks(
    amplitude: FloatArray,
    *,
    count: int,
    bin_range: tuple[float, float],
    window_name: str = "hann",
    exponent: int = 0,
    floor_bins: int = _FLOOR_BINS,
    over_floor: float = _PEAK_OVER_FLOOR,
) -> tuple[FloatArray, FloatArray]:
    """Positions in bins and heights of the peaks that stand clear of the noise around them.

    Heights are multiplied by position ** exponent, which integrates or differentiates at each
    peak's own frequency, and come largest first.
    """
    inner = amplitude[1:-1]
    bins = 1 + np.flatnonzero((inner > amplitude[:-2]) & (inner >= amplitude[2:]))
    bins = bins[(bins >= bin_range[0]) & (bins <= bin_range[1])]
    # Single precision leaves specks this far under the largest line.
    bins = bins[amplitude[bins] > 1e-6 * amplitude.max()]
    floor = local_floor(amplitude, floor_bins)
    bins = bins[amplitude[bins] > over_floor * floor[bins]]
    positions, heights = interpolate_peaks(amplitude, bins, window_name)
    heights = heights * positions**exponent
    order = np.argsort(-heights)[:count]
    order = order[heights[order] >= _LEAST_SHARE_OF_LARGEST * heights.max(initial=0.0)]
    return positions[order], heights[order]


def local_floor(values: FloatArray, half_width: int) -> FloatArray:
    """The median of the neighbourhood of each value, taken in steps and joined by lines."""
    width = min(len(values), 2 * half_width + 1)
    starts = np.array(segment_starts(len(values), width, 0.5))
    blocks = values[starts[:, None] + np.arange(width)]
    medians = np.partition(blocks, width // 2, axis=1)[:, width // 2]
    return np.asarray(np.interp(np.arange(len(values)), starts + width // 2, medians))


def _skew(lower: FloatArray, middle: FloatArray, higher: FloatArray, name: str) -> FloatArray:
    # Without a window both neighbours vanish on a bin, so their difference says too little.
    if name == "rectangular":
        return higher / middle
    return (higher - lower) / (lower + 2 * middle + higher)


@lru_cache(maxsize=8)
def _offset_table(name: str) -> tuple[FloatArray, FloatArray, FloatArray]:
    offsets = np.linspace(0, 0.5, 201)
    lower, middle, higher = (tone_shape(name, offsets + shift) for shift in (1, 0, -1))
    return offsets, _skew(lower, middle, higher, name), middle
