"""Subtract mains hum, which would hide an order that passes it."""

import numpy as np
from scipy.ndimage import convolve1d, median_filter

from rotorlab.arrays import FloatArray

_HUM_HZ = (50.0, 60.0, 100.0, 120.0, 150.0, 180.0)
_BLOCK_S = 0.1
_BLOCKS_IN_WINDOW = 8
_BLOCKS_IN_MEDIAN = 61
_MOST_DRIFT = 0.004


def without_hum(signals: FloatArray, rate_hz: float) -> FloatArray:
    """Only a line that keeps its height throughout is taken out. A steady shaft's may be one."""
    size = max(1, round(_BLOCK_S * rate_hz))
    blocks = signals.shape[1] // size
    if blocks < 3 * _BLOCKS_IN_WINDOW:
        return signals
    time_s = np.arange(signals.shape[1]) / rate_hz
    edge = _BLOCKS_IN_WINDOW // 2
    block_s = (np.arange(edge, blocks - edge) * size + (size - 1) / 2) / rate_hz
    taper = np.hanning(_BLOCKS_IN_WINDOW + 1)
    cleaned = signals.copy()
    for hz in (hz for hz in _HUM_HZ if hz < rate_hz / 2):
        carrier = np.exp(2j * np.pi * hz * time_s)
        for signal in cleaned:
            means = (signal * carrier.conj())[: blocks * size].reshape(blocks, size).mean(axis=1)
            vector = convolve1d(means, 2 * taper / taper.sum())[edge:-edge]
            low, high = np.quantile(np.abs(vector), [0.15, 0.75])
            turning = np.median(np.angle(vector[1:] * vector[:-1].conj())) * rate_hz / size
            if low <= 0.7 * high or abs(turning) > 2 * np.pi * _MOST_DRIFT * hz:
                continue
            vector *= np.exp(-1j * turning * block_s)
            # A median is not moved by the order that passes.
            real, imaginary = (
                np.interp(time_s, block_s, median_filter(part, _BLOCKS_IN_MEDIAN))
                for part in (vector.real, vector.imag)
            )
            signal -= ((real + 1j * imaginary) * carrier * np.exp(1j * turning * time_s)).real
    return cleaned
