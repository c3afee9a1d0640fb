"""Interpolate a vibration between uneven samples, guided by its own spectrum.

A spline errs by a few percent on a tone at a third of the rate. That error is broadband, and
integration to velocity magnifies its low part past the tone itself. Wiener interpolation, with the
spectrum of the previous estimate, does not have this error.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import LinAlgError, solveh_banded

from rotorlab.arrays import FloatArray, IntArray

REACH = 24  # steps, beyond which samples are taken as unrelated
_TABLE_POINTS = 1024  # to a step
_PERIOD = 128  # steps: the length of the transforms between correlation and spectrum
_PASSES = 3


def interpolate(times: FloatArray, values: FloatArray, grid: FloatArray) -> FloatArray:
    """The finite `values` at rising `times`, on a `grid` of whole steps within them."""
    mean = values.mean()
    scale = np.ptp(values)
    values = (values - mean) / scale
    curve: FloatArray = CubicSpline(times, values)(grid)
    if len(grid) > 2 * REACH:
        ahead = np.searchsorted(times, times + REACH) - np.arange(len(times))
        between = _Lags(times, np.arange(len(times)), int(ahead.max()), times)
        first = np.searchsorted(times, grid - REACH)
        near = np.searchsorted(times, grid + REACH) - first
        around = _Lags(times, first, int(near.max()), grid)
        for _ in range(_PASSES):
            table, noise = _correlation(curve)
            bands = between.look_up(table)
            bands[0] += noise
            try:
                weights = solveh_banded(bands, values, lower=True, check_finite=False)
            except LinAlgError:
                break
            curve = np.einsum("ij,ij->j", around.look_up(table), weights[around.rows])
    restored: FloatArray = curve * scale + mean
    return restored


class _Lags:
    """How far each target lies from the `count` samples from its `first`, as places in a table."""

    def __init__(self, times: FloatArray, first: IntArray, count: int, at: FloatArray) -> None:
        rows = first + np.arange(count)[:, None]
        self.rows = np.minimum(rows, len(times) - 1)
        lags = np.where(rows < len(times), np.minimum(abs(times[self.rows] - at), REACH), REACH)
        lags *= _TABLE_POINTS
        self._places = lags.astype(np.intp)
        self._shares = lags - self._places

    def look_up(self, table: FloatArray) -> FloatArray:
        found: FloatArray = table[self._places] + self._shares * np.diff(table)[self._places]
        return found


def _correlation(curve: FloatArray) -> tuple[FloatArray, float]:
    """The autocorrelation at fine lags up to `REACH`, and the variance to put down to noise."""
    spectrum = abs(np.fft.rfft(curve * np.hanning(len(curve)) ** 0.5, 2 * len(curve) + _PERIOD))
    size = 2 * len(curve) + _PERIOD
    fine = np.arange(REACH * _TABLE_POINTS + 2) / _TABLE_POINTS
    lags = np.arange(_PERIOD // 2 + 1)
    coarse = np.fft.irfft(spectrum**2, size)[lags] * np.exp(-((lags / 12) ** 2))
    power = np.maximum(np.fft.hfft(coarse / (coarse[0] or 1.0), _PERIOD)[lags], 0.0)
    floor = float(np.percentile(power, 10))
    # Keep some power at every frequency, for what the last estimate missed.
    power += 1e-5
    table = np.fft.irfft(power, _PERIOD * _TABLE_POINTS)[: len(fine)] * _TABLE_POINTS
    table *= np.exp(-((3.8 * fine / REACH) ** 2))
    table[-2:] = 0.0
    return table, 1e-5 + 0.05 * floor
