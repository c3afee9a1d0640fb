"""Lost samples and the rate, from rising stamps.

A late or rounded stamp is made up for by the next ones, while a loss shifts them all. So a long
step counts as a loss only if the earliest of the stamps after it is late as well.
"""

from collections import deque

from rotorlab.capture.serial.samples import Sample
from rotorlab.capture.serial.stamp_scale import StampScale

_SETTLED = 300


class StampPace:
    def __init__(self, scale: StampScale) -> None:
        self._scale = scale
        self._window = min(24, max(3, round(0.1 * scale.rate_hz)))
        self._held: list[Sample] = []
        self._past: deque[tuple[int, float]] = deque(maxlen=self._window)
        self._steps = 0
        self._span = 0.0
        self._uneven = 0

    @property
    def step(self) -> float:
        if self._scale.unit is None or self._steps < _SETTLED or self._span <= 0:
            return self._scale.step
        return self._span / self._steps

    @property
    def irregular(self) -> bool:
        return self._uneven > 2 + 0.02 * self._steps

    def feed(self, samples: list[Sample], flush: bool) -> list[Sample]:
        held = self._held + samples
        ready = len(held) if flush else max(0, len(held) - self._window)
        for i in range(ready):
            sample, number = held[i], 0
            if self._past:
                number, before = self._past[-1]
                advance, step = sample.stamp - before, self.step
                if sample.lost or advance > 1.25 * step:
                    sample.lost = self._lost(held[i : i + self._window], step)
                number += 1 + sample.lost
                if sample.lost < 20:  # a long gap is itself measured with the step
                    self._steps += 1 + sample.lost
                    self._span += advance
                    error = abs(advance - (1 + sample.lost) * step)
                    self._uneven += error > 0.1 * step + self._scale.tick
            self._past.append((number, sample.stamp))
        self._held = held[ready:]
        return held[:ready]

    def _lost(self, coming: list[Sample], step: float) -> int:
        last_number, last_stamp = self._past[-1]
        before = min(stamp / step - number for number, stamp in self._past)
        number, after = last_number, float("inf")
        for sample in coming:
            number += 1 if sample is coming[0] else 1 + sample.lost
            after = min(after, sample.stamp / step - number)
        shift, damaged = after - before, coming[0].lost
        blur = self._scale.rounding / step
        if blur > 0.85:
            # Stamps this coarse cannot show one lost sample, so damaged lines are believed.
            return damaged if abs(shift - damaged) < blur + 0.25 else max(0, round(shift))
        steps = (coming[0].stamp - last_stamp) / step
        if damaged and abs(steps - 1 - damaged) < max(0.5, blur):
            return damaged
        least = max(0.75, blur + 0.05) + 3 * self._scale.jitter / step
        return round(shift) if shift > least and steps > 1.5 - blur / 2 else 0
