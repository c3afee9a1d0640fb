"""A weak second hit hides in the ringing of the first, and shows only once the modes are known."""

import numpy as np
from scipy import fft

from rotorlab.arrays import FloatArray

_LONGEST = 1 << 15


def second_hit(left: FloatArray, poles: FloatArray, least_gain: float) -> tuple[float, int]:
    """The most that restarting the modes at one sample lowers the misfit, and that sample.

    Args:
        left: what the poles leave unexplained, in deviations of the noise, a row a channel.
        poles: rows of (angle, decay), per sample.
        least_gain: a gain that is clearly smaller than this is given as zero.
    """
    left = left[:, :_LONGEST]
    length = left.shape[1]
    if not len(poles) or np.sum(left**2) - 0.9 * left.size < least_gain:
        return 0.0, 0
    waves = np.exp(np.outer(1j * poles[:, 0] - poles[:, 1], np.arange(length)))
    size = fft.next_fast_len(2 * length)
    lines, score = fft.fft(left, size), np.zeros(length)
    for wave in waves:
        match = fft.ifft(lines * fft.fft(wave, size).conj())[:, :length]
        score += np.sum(np.abs(match) ** 2, axis=0) / np.sum(np.abs(wave) ** 2)
    columns = np.vstack([waves.real, waves.imag])

    def explained(start: int, stop: int) -> float:
        basis = columns[:, : stop - start]
        match = basis @ left[:, start:stop].T
        return float(np.sum(match * (np.linalg.pinv(basis @ basis.T, 1e-10) @ match)))

    peak = int(np.argmax(score))
    nearby = {min(length - 1, max(1, peak + shift)) for shift in (-2, -1, 0, 1, 2)}
    gain, at = max((explained(0, at) + explained(at, length), at) for at in nearby)
    return gain - explained(0, length), at
