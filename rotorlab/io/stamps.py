"""Mend a column of stamps so that it runs forward: blanks, packed clocks, wraps and restarts."""

import math

import numpy as np

from rotorlab.arrays import FloatArray

_LARGEST_STAMP = 1e21
_CLOCK_PERIODS = (1.0, 60.0, 3600.0, 43200.0, 86400.0, 86400e3, 86400e6)


def fill_blanks(stamps: FloatArray) -> bool:
    """Put missing stamps on the line between their neighbours. False if too few are there."""
    known = abs(stamps) < _LARGEST_STAMP
    if known.all():
        return True
    rows, blanks = np.flatnonzero(known), np.flatnonzero(~known)
    if len(rows) < 2:
        return False
    step = np.median(np.diff(stamps[rows]) / np.diff(rows))
    beyond = blanks - np.clip(blanks, rows[0], rows[-1])
    stamps[blanks] = np.interp(blanks, rows, stamps[rows]) + beyond * step
    return True


def unpack_clock(stamps: FloatArray) -> FloatArray | None:
    """Seconds since midnight, if the numbers are HHMMSS with or without parts of a second.

    Only the jump from 59 to 00 proves it. Within one minute they read as plain numbers do.
    """
    steps = np.diff(stamps)
    for per_second in (1.0, 1e3, 1e6):
        jumps = np.flatnonzero(abs(steps) >= 40 * per_second)
        if len(jumps) == 0 or stamps.min() < 0:
            continue
        packed = stamps % (1e6 * per_second) / per_second
        second, minute, hour = packed % 100, packed // 100 % 100, packed // 10000
        if second.max() >= 60 or minute.max() >= 60 or hour.max() >= 24:
            continue
        seconds: FloatArray = hour * 3600 + minute * 60 + second
        across = (seconds[jumps + 1] - seconds[jumps]) % 86400
        if np.mean((across <= 1) & (second[jumps] >= 59)) >= 0.5:
            return seconds
    return None


def run_forward(stamps: FloatArray) -> list[int]:
    """Undo wraps and stray stamps in place. Returns the rows at which the clock restarted."""
    steps = np.diff(stamps)
    if not (steps < 0).any() or not (steps > 0).any():
        return []
    tick = float(np.median(steps[steps > 0]))
    _mend_strays(stamps, steps, tick)
    steps = np.diff(stamps)
    falls = np.flatnonzero(steps < -8 * tick)
    if len(falls) == 0:
        return []
    period = _wrap_period(steps[falls], tick)
    longest = max(4 * tick, 0.05 * period) if period not in _CLOCK_PERIODS[3:] else 0.25 * period
    across = steps[falls] + period
    wrapped = (across >= 0) & (across <= longest)
    shifts = np.zeros(len(stamps))
    shifts[falls + 1] = np.where(wrapped, period, tick - steps[falls])
    stamps += np.cumsum(shifts, out=shifts)
    return [int(row) + 1 for row in falls[~wrapped]]


def _mend_strays(stamps: FloatArray, steps: FloatArray, tick: float) -> None:
    """One garbled stamp between two sound ones is neither a gap nor a restart."""
    across = steps[:-1] + steps[1:]
    fallen = np.minimum(steps[:-1], steps[1:]) < -8 * tick
    rows = np.flatnonzero(fallen & (across >= 0) & (across <= 4 * tick)) + 1
    stamps[rows] = (stamps[rows - 1] + stamps[rows + 1]) / 2
    if steps[-1] < -8 * tick:
        stamps[-1] = stamps[-2] + tick


def _wrap_period(falls: FloatArray, tick: float) -> float:
    """The power of two or of ten, or the clock's period, that the falls fit best; else 0."""
    fall = -float(np.median(falls))
    periods = [2.0 ** math.ceil(math.log2(fall)), 10.0 ** math.ceil(math.log10(fall))]
    # A 32-bit counter of microseconds or milliseconds is often divided before it is written.
    periods += [2.0**32 * 1e-3, 2.0**32 * 1e-6, *_CLOCK_PERIODS]
    if tick == 1:
        periods.append(fall + 1)
    slack = {period: 0.25 * period if period >= 43200 else 4 * tick for period in _CLOCK_PERIODS}
    fitting = [p for p in periods if 0 < p - fall <= slack.get(p, 4 * tick)]
    return min(fitting, default=0.0)
