"""How many samples an audio stream lost, by the computer's clock.

PortAudio flags an overflow without saying how much it cost, and a sound server can drop samples
without any flag. Blocks come late but never early, so lateness that is never made up is a loss.
"""

import math

_STALL_S = 0.5
_SETTLING_S = 0.5
_LEAST_UNFLAGGED_S = 0.3
_CLOCK_TOLERANCE = 2e-4


class LossClock:
    def __init__(self, rate_hz: float) -> None:
        self.counted = 0
        self._rate_hz = rate_hz
        self._start = self._last_arrival = math.inf
        self._least_late = math.inf
        self._gaining_since: float | None = None

    def lost_before(self, frames: int, arrived: float, overflowed: bool) -> int:
        """An unflagged loss is known, and reported, only once the backlog has been delivered."""
        self.counted += frames
        start = arrived - self.counted / self._rate_hz
        late, pause = start - self._start, arrived - self._last_arrival
        self._last_arrival = arrived
        if late == -math.inf:
            self._start = start
            return 0
        if pause > _STALL_S or (self._gaining_since is not None and late < self._least_late - 0.02):
            self._gaining_since, self._least_late = arrived, late
        settled = self._gaining_since is not None and arrived - self._gaining_since > _SETTLING_S
        if settled:
            self._gaining_since, late = None, min(late, self._least_late)
        if overflowed or (settled and late > _LEAST_UNFLAGGED_S):
            lost = max(1, round(late * self._rate_hz))
            self.counted += lost
            self._gaining_since = None
            return lost
        self._start = min(start, self._start + _CLOCK_TOLERANCE * frames / self._rate_hz)
        return 0
