"""How the shaft turns, and the tacho that sees it."""

import math
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from rotorlab.arrays import FloatArray

# Half a turn before the mark, so that a shaft at rest does not stand on the tacho's flank.
START_ANGLE = -math.pi
# So that the line rests for most of a turn, which is how its rest level is known.
FEWEST_SAMPLES_A_TURN = 15
_WANDER_HZ = (0.1, 1.0)
_WANDER_TONES = 8
_KNOTS_A_SECOND = 20
_PULSE_VOLTS = 5.0
_PULSE_TURNS = 0.2
_FLANK_SAMPLES = 2.5
_NARROWEST_PULSE_SAMPLES = 4.0


class Turning:
    """A speed that changes evenly from `first` to `last` rad/s, and wanders by an RMS fraction."""

    def __init__(
        self, first: float, last: float, seconds: float, wander: float, random: np.random.Generator
    ) -> None:
        self.seconds = seconds
        self.is_steady = first == last and not wander
        knots = np.linspace(0, seconds, 4 + int(_KNOTS_A_SECOND * seconds) * bool(wander))
        drift = sum(
            np.cos(2 * np.pi * (random.uniform(*_WANDER_HZ) * knots + random.random()))
            for _ in range(_WANDER_TONES)
        ) * math.sqrt(2 / _WANDER_TONES)
        spins = np.linspace(first, last, len(knots)) * (1 + wander * (drift - np.mean(drift)))
        self.lowest, self.highest = float(spins.min()), float(spins.max())
        self._spin: Any = CubicSpline(knots, spins)
        self._angle: Any = self._spin.antiderivative()

    def angle(self, time: FloatArray) -> FloatArray:
        return np.asarray(self._angle(time) + START_ANGLE)

    def spin(self, time: FloatArray | float, derivative: int = 0) -> FloatArray:
        return np.asarray(self._spin(time, derivative))


def tacho_volts(angle: FloatArray, spin: FloatArray, rate_hz: float) -> FloatArray:
    """Straight flanks of fixed duration, so that interpolation finds the edge at any speed."""
    turns_a_sample = np.maximum(spin / (2 * np.pi * rate_hz), 1e-15)
    past_mark = (angle / (2 * np.pi) + 0.25) % 1 - 0.25
    since_rise = past_mark / turns_a_sample
    width = np.maximum(_PULSE_TURNS / turns_a_sample, _NARROWEST_PULSE_SAMPLES)
    inside = np.minimum(since_rise, width - since_rise)
    return np.asarray(_PULSE_VOLTS * np.clip(0.5 + inside / _FLANK_SAMPLES, 0, 1))
