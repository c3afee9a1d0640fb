"""What rising stamps say about the sampling: its step, its gaps, and whether it was even.

Everything here is in the stamps' own unit.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import numpy as np

from rotorlab.arrays import BoolArray, FloatArray, IntArray

# Stamps this close to a line, in steps, cost a tone at 0.4 of the rate under 0.5 % of its height.
EVEN_TOLERANCE = 0.05
_LONG_GAP_STEPS = 4.5
_MOST_SHORT_GAPS = 8
_WINDOW = 64

Pattern = Literal["even", "rounded", "bursts", "uneven bursts", "jitter"]


@dataclass(frozen=True)
class Spacing:
    """`breaks` maps the row after each gap to the time lost. `bridged` counts the short gaps that
    are so many that cutting at each would leave nothing to analyse."""

    step: float
    pattern: Pattern
    breaks: dict[int, float] = field(default_factory=dict)
    bridged: int = 0


def find_spacing(stamps: FloatArray, restarts: list[int]) -> Spacing | None:
    """None if the stamps do not advance."""
    steps = np.diff(stamps)
    if not stamps[-1] > stamps[0] or np.mean(steps < 0) > 0.3:
        return None
    ticks = steps[steps > 0]
    usual = _usual_step(steps, ticks)
    bunched = np.mean(steps < 0.25 * usual) > 0.35 or np.mean(steps == 0) > 0.05
    if bunched:
        pause = float(np.percentile(ticks[ticks >= min(usual, ticks.max())], 75))
        window = max(_WINDOW, int(4 * pause / usual))
        rows = _lasting(stamps, steps > 1.9 * pause, usual, 0.9 * pause, window)
    else:
        pause = usual
        rows = _lasting(stamps, steps > _LONG_GAP_STEPS * usual, usual, 2 * usual, _WINDOW)
    rows = np.union1d(rows, np.array(restarts, dtype=np.int64))

    def spacing(step: float, pattern: Pattern, bridged: int = 0) -> Spacing:
        return Spacing(step, pattern, _losses(stamps, rows, restarts, step, bunched), bridged)

    step, spread = _fit(stamps, rows)
    if not step > 0:
        return None
    resolution = _resolution(steps, step)
    if spread <= 2 * EVEN_TOLERANCE * step:
        return spacing(step, "even")
    if spread <= 1.2 * resolution:
        return spacing(step, "rounded")
    if bunched:
        return spacing(step, "bursts" if spread <= max(8 * pause, 16 * step) else "uneven bursts")

    median = float(np.median(steps))
    scatter = float(np.percentile(abs(steps - median), 75))
    limit = median + max(0.5 * median, 5 * scatter)
    if resolution and np.mean(steps > limit) > 0.02:
        limit = median + 1.5 * resolution
    typical = float(steps[steps <= limit].mean())
    short = np.setdiff1d(_lasting(stamps, steps > limit, typical, 0.5 * typical, 8), rows)
    if len(short) > _MOST_SHORT_GAPS:
        return spacing(typical, "jitter", len(short))
    rows = np.union1d(rows, short)
    step, spread = _fit(stamps, rows)
    if spread <= 2 * EVEN_TOLERANCE * step:
        return spacing(step, "even")
    if spread <= 2 * resolution:
        return spacing(step, "rounded")
    return spacing(float(np.delete(steps, rows - 1).mean()), "jitter")


def _usual_step(steps: FloatArray, ticks: FloatArray) -> float:
    """The mean step without the gaps. The median alone is misled by bursts and rounding."""
    top = np.sort(np.partition(ticks, len(ticks) // 2)[len(ticks) // 2 :])
    # Pauses between bursts come again and again; gaps are rare, or far longer than those pauses.
    repeated = top[-min(len(top), max(5, len(steps) // 1000))]
    kept = steps[steps <= 1.9 * repeated]
    mean, median = float(kept.mean()), float(np.median(steps))
    if mean > 4 * median and np.mean(abs(steps - median) <= 0.02 * median) > 0.9 and median > 0:
        return median  # blocks of exact stamps, with pauses between them
    return mean if mean > 0 else float(top[0])


def _lasting(
    stamps: FloatArray, long: BoolArray, step: float, least: float, window: int
) -> IntArray:
    """The rows after long steps that are never made up for, as a late delivery would be."""
    rows = np.flatnonzero(long) + 1
    ramp = np.arange(window) * step
    lasting = [row for row in rows if _delay_added(stamps, int(row), ramp) > least]
    return np.array(lasting, dtype=np.int64)


def _delay_added(stamps: FloatArray, row: int, ramp: FloatArray) -> float:
    """A stamp can be late but not early, so the least delay on each side is the true one."""
    before, after = stamps[max(0, row - len(ramp)) : row][::-1], stamps[row : row + len(ramp)]
    return float(
        (after - ramp[: len(after)]).min() - (before + ramp[: len(before)]).min() - ramp[1]
    )


def _losses(
    stamps: FloatArray, rows: IntArray, restarts: list[int], step: float, bunched: bool
) -> dict[int, float]:
    ramp = np.arange(_WINDOW) * step
    losses = {
        row: _delay_added(stamps, row, ramp) if bunched else stamps[row] - stamps[row - 1] - step
        for row in rows.tolist()
    }
    return {row: max(float(lost), 0.0) for row, lost in losses.items()} | dict.fromkeys(restarts, 0)


def _fit(stamps: FloatArray, rows: IntArray) -> tuple[float, float]:
    """The least-squares step that all stretches share, and the widest spread around it."""
    stretches = [stamps[a:b] for a, b in pairwise([0, *rows.tolist(), len(stamps)]) if b - a > 1]
    moment = weight = 0.0
    for stretch in stretches:
        centred = np.arange(len(stretch)) - (len(stretch) - 1) / 2
        moment += float(np.einsum("i,i", centred, stretch - stretch[0]))
        weight += (len(stretch) ** 3 - len(stretch)) / 12
    step = moment / weight if weight else 0.0
    spreads = (float(np.ptp(part - np.arange(len(part)) * step)) for part in stretches)
    return step, max(spreads, default=0.0)


def _resolution(steps: FloatArray, step: float) -> float:
    """The size of the stamps' last digit, or 0 if they are not just rounded.

    Rounded stamps step by one of only two amounts. The digit may grow along the file, as it does
    with a fixed number of significant digits.
    """
    size = min(len(steps), max(_WINDOW, len(steps) // 64))
    blocks = steps[: len(steps) // size * size].reshape(-1, size)
    low, high = blocks.min(axis=1, keepdims=True), blocks.max(axis=1, keepdims=True)
    near = 0.01 * (high - low)
    two_valued = ((blocks <= low + near) | (blocks >= high - near)).all(axis=1)
    digits, counts = [], []
    for block, digit in zip(blocks[two_valued], (high - low)[two_valued, 0], strict=True):
        # A lost sample also gives two amounts, but a whole step apart, and seldom.
        is_decimal = digit > 0 and abs(np.log10(digit) - np.rint(np.log10(digit))) < 0.002
        if 0 < digit < 0.75 * step or (digit > 0 and block.min() < 0.01 * digit):
            digits.append(float(digit))
            counts.append(3)
        elif is_decimal and digit <= 1.01 * block.min():
            digits.append(float(digit))
            counts.append(int(np.count_nonzero(block > block.min() + digit / 2)))
    return max(digits) if sum(counts) >= 3 else 0.0
