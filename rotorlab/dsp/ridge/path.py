"""The coarse ridge: the path through the spectrogram on which a family of lines is strongest."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import binary_closing, maximum_filter1d, median_filter

from rotorlab.arrays import BoolArray, FloatArray
from rotorlab.dsp.ridge.contrast import HOPS_IN_WINDOW, Contrast

_GRID_STEP = 0.004
_MOST_STEPS = 25
_COST_OF_STEP = 0.06
_COST_OF_STEP_SQUARED = 0.012
_MOST_SWEEP = 0.27
_LEAST_SUPPORT = 1.3
FEWEST_TURNS_IN_WINDOW = 2.8


def speed_grid(low_hz: float, high_hz: float) -> FloatArray:
    return np.asarray(np.exp(np.arange(np.log(low_hz), np.log(high_hz) + _GRID_STEP, _GRID_STEP)))


def family_score(
    contrast: Contrast, image: FloatArray, grid: FloatArray, lines: FloatArray, weights: FloatArray
) -> FloatArray:
    """Frames by speeds: the weighted contrast at the multiples `lines` of each speed."""
    score = np.zeros((len(image), len(grid)))
    for line, weight in zip(lines, weights, strict=True):
        score += weight * contrast.read(image, line * grid[None, :])
    return score


def best_path(score: FloatArray, grid: FloatArray) -> FloatArray:
    """The speed in each frame that collects the most score for the least change (Viterbi)."""
    steps = np.arange(-_MOST_STEPS, _MOST_STEPS + 1)
    cost = _COST_OF_STEP * np.abs(steps) + _COST_OF_STEP_SQUARED * steps**2
    padded = np.full(len(grid) + 2 * _MOST_STEPS, -np.inf)
    total, reachable = padded[_MOST_STEPS:-_MOST_STEPS], sliding_window_view(padded, len(steps))
    total[:] = 0
    came_by, cells = np.empty(score.shape, np.int8), np.arange(len(grid))
    for frame, row in enumerate(score):
        options = reachable - cost
        came_by[frame] = choice = options.argmax(axis=1)
        total[:] = options[cells, choice] + row
    path, cell = np.empty(len(score)), int(total.argmax())
    for frame in reversed(range(len(score))):
        path[frame] = grid[cell]
        cell += steps[came_by[frame, cell]]
    return path


def supported(contrast: Contrast, image: FloatArray, hz: FloatArray) -> BoolArray:
    """The frames in which lines at `hz` (frames by lines) stand out more than noise would."""
    heights = np.sort(contrast.read(image, hz), axis=1)[:, -3:].sum(axis=1)
    lasting = median_filter(heights, 2 * HOPS_IN_WINDOW + 1, mode="mirror")
    return np.asarray(lasting > _LEAST_SUPPORT)


def is_resolved(path: FloatArray) -> BoolArray:
    """False where the speed changes so much within a window that the orders run together."""
    sweep = median_filter(np.abs(np.gradient(path)), HOPS_IN_WINDOW + 1) * HOPS_IN_WINDOW
    return np.asarray(maximum_filter1d(sweep / path, 4 * HOPS_IN_WINDOW + 1) < _MOST_SWEEP)


def bridged(good: BoolArray, frames: int) -> BoolArray:
    """With the gaps filled that are shorter than `frames`."""
    return np.asarray(binary_closing(np.pad(good, frames), np.ones(frames, bool))[frames:-frames])


def stretches(good: BoolArray, path: FloatArray) -> list[slice]:
    """Runs of good frames. A short gap is bridged, unless the path leaps in it."""
    reach = 2 * HOPS_IN_WINDOW
    joined = bridged(good, reach)
    change = np.abs(np.gradient(np.log(path)))
    joined &= good | (change < 0.02 + 2 * median_filter(change, 4 * reach + 1, mode="mirror"))
    edges = np.flatnonzero(np.diff(joined, prepend=False, append=False)).reshape(-1, 2)
    return [slice(a, b) for a, b in edges if b - a >= min(reach + 2, 0.7 * len(good))]
