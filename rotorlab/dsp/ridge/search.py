"""Find the shaft's ridge in the spectrogram, whether it moves or stands."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.dsp.ridge.contrast import HOPS_IN_WINDOW, Contrast
from rotorlab.dsp.ridge.family import ROUGHNESS, lines_along, shaft_over_ridge
from rotorlab.dsp.ridge.path import (
    FEWEST_TURNS_IN_WINDOW,
    best_path,
    bridged,
    family_score,
    is_resolved,
    speed_grid,
    stretches,
    supported,
)

_STEADY_SPAN = 1.05
_WEIGHT_OF_FIXED_LINES = 0.25
_CROSSING_FRAMES = 24
_UNSEEN_RANGE = 4.0
_FORBIDDEN = -1e4


@dataclass(frozen=True, eq=False)
class Track:
    """Shaft speed in every frame, the frames in which it holds, and the orders that show it."""

    speed_hz: FloatArray
    valid: list[slice]
    orders: FloatArray
    doubtful: bool = False


def moving_track(
    contrast: Contrast, rough_hz: float | None, orders: Sequence[float]
) -> Track | None:
    """The strongest family that changes speed and agrees with the rough speed."""
    lowest = FEWEST_TURNS_IN_WINDOW / contrast.window_s / max(1.0, min(orders))
    grid = speed_grid(lowest, max(0.9 * contrast.top_hz, 2 * lowest))
    lines = np.union1d(np.arange(1.0, 7.0), orders)
    weights = np.where(np.isin(lines, orders), 1, 0.8 * lines**-0.5)
    score = family_score(contrast, contrast.moving, grid, lines, weights)
    track = _grow(contrast, grid, best_path(score, grid), lines, rough_hz, orders)
    if track is None and rough_hz is not None:
        # The strongest family may be another shaft's.
        early = max(1, len(score) // 20)
        score[:early, np.abs(np.log(grid / rough_hz)) > np.log(ROUGHNESS)] = _FORBIDDEN
        track = _grow(contrast, grid, best_path(score, grid), lines, rough_hz, orders)
    return track


def standing_track(contrast: Contrast, speed_hz: float, orders: Sequence[float]) -> Track | None:
    """The wander of a shaft about its steady speed; None if single frames are too noisy."""
    lines = np.union1d(np.arange(1.0, 11.0), orders)
    steady = np.full(len(contrast.time_s), speed_hz)
    heights = contrast.read(contrast.every, steady[:, None] * lines).mean(axis=0)
    kept = heights > max(0.5, 0.15 * heights.max())
    if not kept.any():
        return None
    lines = lines[kept]
    grid = speed_grid(speed_hz / _STEADY_SPAN, speed_hz * _STEADY_SPAN)
    score = family_score(contrast, contrast.every, grid, lines, np.ones(len(lines)))
    # A pull to the steady speed keeps the path off the lines beside it.
    path = best_path(score * (1 - 4 * np.abs(np.log(grid / speed_hz))), grid)
    valid = stretches(supported(contrast, contrast.every, path[:, None] * lines), path)
    return Track(path, valid, lines) if valid else None


def _grow(
    contrast: Contrast,
    grid: FloatArray,
    path: FloatArray,
    lines: FloatArray,
    rough_hz: float | None,
    orders: Sequence[float],
) -> Track | None:
    """Learn the family on the best part of a first path, then follow it through the record.

    With the lines known, no multiple of the ridge collects as much as the ridge itself, so the
    path has no reason to jump between orders.
    """
    seeds = _moving_parts(contrast, path, lines)
    if not seeds:
        return None
    seed = max(seeds, key=lambda part: part.stop - part.start)
    lines, heights = lines_along(contrast, contrast.moving, path, seed, orders)
    if not len(lines):
        return None
    grid = grid * (max(1.0, min(orders)) / lines.min())
    image = contrast.moving + _WEIGHT_OF_FIXED_LINES * contrast.every
    score = family_score(contrast, image, grid, lines, np.sqrt(heights / heights.max()))
    anchor = seed.start + int(score[seed].max(axis=1).argmax())
    score[anchor, np.abs(np.log(grid / path[anchor])) > 0.05] = _FORBIDDEN
    path = best_path(score, grid)

    moving = _moving_parts(contrast, path, lines)
    hz = path[:, None] * lines
    # One fixed line is any tone; most of the family together is the shaft holding its speed.
    together = (contrast.read(contrast.every, hz) > 0.5) @ heights > 0.6 * heights.sum()
    sure = supported(contrast, contrast.moving, hz)
    good = supported(contrast, contrast.every, hz) & (together | bridged(sure, _CROSSING_FRAMES))
    good &= (path > grid[2]) & is_resolved(path)
    # A fixed line counts only where the moving ridge runs into it.
    valid = [
        part
        for part in stretches(good, path)
        if any(
            min(part.stop, other.stop) - max(part.start, other.start) > HOPS_IN_WINDOW
            for other in moving
        )
    ]
    if not valid:
        return None
    choice = shaft_over_ridge(_speeds_passed(path, valid), lines, heights, rough_hz, orders)
    if choice is None:
        return None
    ratio, doubtful = choice
    return Track(path * ratio, valid, lines / ratio, doubtful)


def _speeds_passed(path: FloatArray, valid: list[slice]) -> FloatArray:
    """The speed at the start, then all others that the run has, or may have had unseen."""
    speeds = np.concatenate([path[part] for part in valid])
    rise = speeds[min(HOPS_IN_WINDOW, len(speeds) - 1)] / speeds[0]
    # The first frame is centred half a window in, and a quick start has moved on by then.
    start = speeds[0] / np.sqrt(rise)
    unseen = np.geomspace(1, _UNSEEN_RANGE, 10) ** -np.sign(rise - 1) if valid[0].start else 1
    return np.asarray(np.r_[start, speeds, start * unseen])


def _moving_parts(contrast: Contrast, path: FloatArray, lines: FloatArray) -> list[slice]:
    good = supported(contrast, contrast.moving, path[:, None] * lines)
    return [
        part for part in stretches(good, path) if path[part].max() > _STEADY_SPAN * path[part].min()
    ]
