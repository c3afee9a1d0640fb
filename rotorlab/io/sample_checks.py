"""Faults that show only in the samples as they were written, before any resampling."""

import numpy as np

from rotorlab.notices import Notice
from rotorlab.recording import Channel

_ROWS = 4096


def held_value_notices(channel: Channel) -> list[Notice]:
    """A logger that polls faster than its sensor measures writes each value again."""
    start = max(0, (len(channel.values) - _ROWS) // 2)
    values = channel.values[start : start + _ROWS]
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    if not 32 < len(changes) < 0.92 * len(values):
        return []
    levels, lengths = values[changes[:-1]], np.diff(changes)
    # Clipping repeats the outermost values, and coarse steps repeat values by chance.
    inner = (levels > np.nanmin(levels)) & (levels < np.nanmax(levels))
    if np.count_nonzero(inner) < 32:
        return []
    repeated = float(np.mean(lengths[inner] > 1))
    chance = np.nanmin(np.diff(np.unique(levels))) / np.nanmedian(abs(np.diff(levels)))
    if not repeated > 0.08 + 2 * chance:
        return []
    message = (
        f"Each value of {channel.name!r} is written {lengths[inner].mean():.2g} times on average, "
        "as if the logger reads faster than the sensor measures. The true rate is that much "
        "lower: high frequencies read low, and false ones appear. Log only new samples."
    )
    return [Notice("repeated_values", message, channel.name)]


def clipping_notices(channel: Channel) -> list[Notice]:
    """Resampling rounds off flat tops, so the analysis would no longer find them."""
    # Imported here, since these load numba and few files are resampled.
    from rotorlab.dsp import health
    from rotorlab.dsp.statistics import finite_runs, shape_of

    parts = [channel.values[start:stop] for start, stop in finite_runs(channel.values)]
    if not parts:
        return []
    shape = shape_of(parts)
    if health.why_dead(shape) or health.is_pulse_train(channel.values, shape):
        return []
    return health.clipping_notices(channel, shape)
