"""The rate by the host's clock.

A sample can arrive late but never early, so the lower envelope of arrival time against sample
number follows the sensor's clock, whatever bursts and stalls lie above it.
"""

from itertools import pairwise

_MAX_CORNERS = 256
_MIN_SPAN_S = 0.1


class HostClock:
    def __init__(self) -> None:
        self._hull: list[tuple[float, float]] = []

    def add(self, count: float, arrived: float) -> None:
        hull = self._hull
        if hull and count <= hull[-1][0]:
            return
        while len(hull) > 1:
            (count0, time0), (count1, time1) = hull[-2:]
            if (time1 - time0) * (count - count0) < (arrived - time0) * (count1 - count0):
                break
            hull.pop()
        hull.append((count, arrived))
        if len(hull) > _MAX_CORNERS:
            del hull[1:-1:2]

    @property
    def span_s(self) -> float:
        return self._hull[-1][1] - self._hull[0][1] if self._hull else 0.0

    @property
    def per_second(self) -> float | None:
        """The envelope's pace half way through, clear of a backlog at either end."""
        if self.span_s < _MIN_SPAN_S:
            return None
        middle = self._hull[0][1] + self.span_s / 2
        first, last = next(edge for edge in pairwise(self._hull) if edge[1][1] > middle)
        return (last[0] - first[0]) / (last[1] - first[1])
