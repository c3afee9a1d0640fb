"""Makes stamps rise: drops garbled ones, and bridges wraps and restarts."""

from rotorlab.capture.serial.samples import Sample
from rotorlab.capture.serial.stamp_scale import StampScale

_WITNESSES = 3
_BUFFERED_S = 5.0
_WRAPS = sorted(
    [2.0**bits for bits in (7, 8, 10, 12, 15, 16, 24, 31, 32)]
    + [10.0**digits for digits in range(2, 10)]
    + [2**32 / 1e6, 2**32 / 1e3]
)


class StampOrder:
    def __init__(self, scale: StampScale) -> None:
        self.garbled = 0
        self.restarts = 0
        self._scale = scale
        self._near = 20 * max(scale.step, scale.rounding)
        self._held: list[Sample] = []
        self._last: float | None = None
        self._arrived = 0.0
        self._offset = 0.0
        self._lost = 0

    def feed(self, samples: list[Sample], flush: bool) -> list[Sample]:
        held, sound = self._held + samples, []
        ready = len(held) if flush else max(0, len(held) - _WITNESSES)
        for i, sample in enumerate(held[:ready]):
            following = [one.stamp for one in held[i + 1 : i + 1 + _WITNESSES]]
            if self._is_garbled(sample.stamp, following):
                self.garbled += 1
                self._lost += 0 if self._last is None else 1 + sample.lost
                continue
            if self._last is not None:
                self._offset += self._bridge(self._last, sample)
            self._last, self._arrived = sample.stamp, sample.arrived
            sample.stamp += self._offset
            sample.lost, self._lost = sample.lost + self._lost, 0
            sound.append(sample)
        self._held = held[ready:]
        return sound

    def _is_garbled(self, stamp: float, following: list[float]) -> bool:
        last, near = self._last, self._near
        if last is not None and 0 <= stamp - last <= 1.5 * self._scale.step + self._scale.rounding:
            return False
        if last is None:
            return bool(following) and not any(0 <= one - stamp <= near for one in following)
        if not following:
            return not 0 <= self._advance(last, stamp) <= near
        if any(0 <= self._advance(last, one) <= near for one in following):
            # The stream goes on from the last stamp, so this one has to lie in between.
            ahead = self._advance(last, stamp)
            return ahead < 0 or any(0 < self._advance(last, one) < ahead for one in following)
        return not any(0 <= self._advance(stamp, one) <= near for one in following)

    def _advance(self, before: float, after: float) -> float:
        if after >= before:
            return after - before
        for wrap in _WRAPS:
            if wrap > before and 0 <= after + wrap - before <= min(5 * self._near, wrap / 4):
                return after + wrap - before
        return after - before

    def _bridge(self, last: float, sample: Sample) -> float:
        advance, scale = self._advance(last, sample.stamp), self._scale
        waited_s = sample.arrived - self._arrived
        if not 0 <= advance / scale.step <= (2 * waited_s + _BUFFERED_S) * scale.rate_hz:
            # Only the host's clock knows how long a board took to restart.
            self.restarts += 1
            advance = scale.step * max(1, round(waited_s * scale.rate_hz))
        return advance - (sample.stamp - last)
