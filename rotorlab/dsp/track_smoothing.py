"""Averaging an order's track for longer where it is noisy and has no detail to lose."""

import numpy as np

from rotorlab.arrays import ComplexArray, FloatArray

# Windows to each side, and the RMS misfit allowed over the noise. A short span's scatters more.
_SPANS = ((1.5, 1.3), (2.5, 1.2), (4.0, 1.1))
_CLEAN_SHARE = 0.001


def smoothed_track(
    lines: ComplexArray, time_s: FloatArray, noise: FloatArray | float, points_a_window: int
) -> ComplexArray:
    """Each point from the longest local cubic that fits its span to within the noise.

    `noise` is the RMS error of a line. Points near a missing one, and clean ones, are kept.
    """
    best, widening = lines, noise > _CLEAN_SHARE * np.abs(lines)
    for windows, allowed in _SPANS:
        reach = round(windows * points_a_window)
        if len(lines) <= 2 * reach or not widening.any():
            break
        # At the ends of the run, the span moves inward and keeps its length.
        first = np.clip(np.arange(len(lines)) - reach, 0, len(lines) - 2 * reach - 1)
        span = first[:, None] + np.arange(2 * reach + 1)
        offset = time_s[span] - time_s[:, None]
        offset /= np.abs(offset).max(axis=1, keepdims=True)
        powers = offset[:, :, None] ** np.arange(4)
        weighted = (powers * (1 - offset**2)[:, :, None]).transpose(0, 2, 1)
        terms = np.linalg.solve(weighted @ powers, weighted) @ lines[span][:, :, None]
        misfit = np.abs((powers @ terms)[:, :, 0] - lines[span]) ** 2
        widening &= np.average(misfit, axis=1, weights=1 - offset**2) <= (allowed * noise) ** 2
        best = np.where(widening, terms[:, 0, 0], best)
    return best
