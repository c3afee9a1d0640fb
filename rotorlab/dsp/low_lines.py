"""The lowest lines of a Fourier transform, for less than the whole would cost."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotorlab.jit import summing_kernel

# NumPy transforms four sequences at once, so multiples of four come first.
_PHASES = (8, 12, 4, 10, 9, 6, 5)


def low_lines(values: NDArray[np.float32], last: int) -> NDArray[np.complex128]:
    """Lines 0 to `last` of `rfft(values)`.

    Every n-th sample makes a short sequence, and n of these are transformed together. Their lines,
    each turned by its sequence's delay, add up to the lines of the whole: nothing is approximated.
    """
    count = len(values)
    phases = next((n for n in _PHASES if count % n == 0 and 2 * n * last <= count), 1)
    parts: NDArray[Any] = np.empty((phases, count // phases // 2 + 1), np.complex64)
    # Without a norm, NumPy would convert to double precision and back.
    np.fft.rfft(values.reshape(-1, phases).T, norm="forward", out=parts)
    lines = np.zeros(last + 1, np.complex128)
    for part in parts[::-1]:
        _turn_and_add(lines, _delay(count, last), part)
    lines *= count / phases
    return lines


@lru_cache(maxsize=2)
def _delay(count: int, last: int) -> NDArray[np.complex128]:
    """The turn that one sample's delay gives each line, as products of a few exponentials."""
    angle, fine = -2j * np.pi / count, np.arange(128)
    coarse = np.arange(0, last + 1, len(fine))
    return np.outer(np.exp(angle * coarse), np.exp(angle * fine)).ravel()


@summing_kernel
def _turn_and_add(
    lines: NDArray[np.complex128], delay: NDArray[np.complex128], part: NDArray[np.complex64]
) -> None:
    for line in range(len(lines)):
        lines[line] = lines[line] * delay[line] + part[line]
