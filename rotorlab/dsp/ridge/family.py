"""Which lines travel with a ridge, and which multiple of the ridge is the shaft."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from rotorlab.arrays import FloatArray
from rotorlab.dsp.ridge.contrast import Contrast

ROUGHNESS = 1.2
_MOST_LINES = 8
_LEAST_CONTRAST = 0.35
_SHAFT_OVER_RIDGE = (1, 1 / 2, 2, 1 / 3, 3, 2 / 3, 3 / 2, 1 / 4, 4, 1 / 5, 1 / 6)


def lines_along(
    contrast: Contrast, image: FloatArray, path: FloatArray, frames: slice, asked: Sequence[float]
) -> tuple[FloatArray, FloatArray]:
    """The strongest simple multiples of the ridge that hold a line, and their mean contrast."""
    simple = np.unique(np.r_[np.arange(2, 25) / 2, np.arange(1, 10) / 3, 0.25, 0.5, 0.75, asked])
    step = 0.003
    multiples = np.exp(np.arange(np.log(0.2), np.log(1.2 * simple[-1]), step))
    profile = contrast.read(image, path[frames, None] * multiples, frames).mean(axis=0)
    prominence = profile - minimum_filter1d(profile, 81)
    peaks = (profile == maximum_filter1d(profile, 11)) & (prominence > _LEAST_CONTRAST)
    # A quick sweep smears each line, and its peak may lie anywhere in the smear.
    slack = 0.006 + float(np.median(np.abs(np.diff(np.log(path[frames])))))
    found: dict[float, float] = {}
    for multiple, height in zip(multiples[peaks], prominence[peaks], strict=True):
        line = simple[np.argmin(np.abs(simple - multiple) + slack * (simple % 1 > 0))]
        if abs(line - multiple) < slack * line + 0.2 * contrast.bin_hz / np.median(path[frames]):
            found[line] = max(height, found.get(line, 0.0))
    kept = sorted(found, key=lambda line: -found[line])[:_MOST_LINES]
    return np.array(kept), np.array([found[line] for line in kept])


def shaft_over_ridge(
    speeds_hz: FloatArray,
    lines: FloatArray,
    heights: FloatArray,
    rough_hz: float | None,
    orders: Sequence[float],
) -> tuple[float, bool] | None:
    """The likeliest ratio, and whether it is in doubt; None if none agrees with the rough speed.

    A ratio gains by making whole orders of the lines, by showing the orders that were asked for,
    and by starting at the rough speed rather than only passing it.
    """
    merits, starting = {}, set()
    for ratio in dict.fromkeys([*_SHAFT_OVER_RIDGE, *(1 / order for order in orders)]):
        if rough_hz is not None:
            near = np.abs(np.log(ratio * speeds_hz / rough_hz)) < np.log(ROUGHNESS)
            if not near.any():
                continue
            if near[:3].any():
                starting.add(ratio)
        seen = lines / ratio
        asked = np.isclose(seen[:, None], orders)
        whole = np.isclose(seen, np.round(seen)) | asked.any(axis=1)
        merits[ratio] = (
            3.0 * np.average(whole, weights=heights)
            + 0.4 * asked.any(axis=0).mean()
            + 0.3 * np.isclose(seen, min(orders)).any()
            + 0.45 * (ratio in starting)
            - 0.05 * np.log(seen[whole].min(initial=100))
        )
    if not merits:
        return None
    best = max(merits, key=lambda ratio: merits[ratio])
    rivals = [merit for ratio, merit in merits.items() if ratio in starting and ratio != best]
    contested = best not in starting and max(rivals, default=0) > merits[best] - 0.4
    expected = np.isclose(lines[:, None] / best, [1, 2, *orders]).any()
    return best, contested or not expected
