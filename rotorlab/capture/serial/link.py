"""Drains a port in a thread, so that a stalled reader costs neither bytes nor arrival times."""

import contextlib
import queue
import threading
import time
from typing import NamedTuple

from rotorlab.capture.serial.ports import open_port

_GATHER_S = 0.004
_MAX_CHUNKS = 15_000  # about a minute


class Chunk(NamedTuple):
    arrived: float
    data: bytes


class Link:
    def __init__(self, port: str, baud: int) -> None:
        self._port = open_port(port, baud)
        self.opened = time.monotonic()
        self._chunks: queue.Queue[Chunk] = queue.Queue()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._drain, daemon=True)
        self._thread.start()

    @property
    def ended(self) -> bool:
        """The port is gone, and all that it gave has been taken."""
        return not self._thread.is_alive() and self._chunks.empty()

    def take(self, wait_s: float) -> list[Chunk]:
        self._thread.join(wait_s if self._chunks.empty() else 0)
        return [self._chunks.get() for _ in range(self._chunks.qsize())]

    def close(self) -> None:
        self._closing.set()
        self._thread.join(1.0)

    def _drain(self) -> None:
        # The thread also closes the port, as some drivers hang there once the device is gone.
        with contextlib.suppress(OSError), contextlib.closing(self._port):
            while not self._closing.wait(_GATHER_S):
                if self._chunks.qsize() >= _MAX_CHUNKS:
                    continue
                if data := self._port.read(self._port.in_waiting or 1):
                    try:
                        data += self._port.read(self._port.in_waiting)
                    finally:
                        self._chunks.put(Chunk(time.monotonic(), data))
