"""A serial sensor on a pseudo-terminal, sending in real time."""

import contextlib
import os
import struct
import threading
import time
from collections.abc import Callable

import pytest


def witmotion_frame(x: float, y: float, z: float, kind: int = 0x51) -> bytes:
    body = struct.pack("<BB4h", 0x55, kind, *(round(g * 2048) for g in (x, y, z)), 2500)
    return body + bytes([sum(body) & 0xFF])


class FakeSensor:
    """`with FakeSensor(lambda n: f"{n},0.5\\n", 500) as port:` sends sample n at n / 500 s.

    Like a board that resets, it starts with `header` when the port is first opened. After `count`
    samples it falls silent. `pull_cable()`, or `pull_after_s`, makes the port go away.
    """

    def __init__(
        self,
        sample: Callable[[int], str | bytes],
        rate_hz: float,
        *,
        header: str = "",
        count: int | None = None,
        burst_s: float = 0.004,
        pull_after_s: float | None = None,
    ) -> None:
        self._sample, self._rate_hz, self._header = sample, rate_hz, header
        self._count, self._burst_s, self._pull_after_s = count, burst_s, pull_after_s
        self._pulled = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> str:
        termios = pytest.importorskip("termios", reason="needs a pseudo-terminal")
        import fcntl
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        # In packet mode the master learns of the flush with which pyserial opens a port.
        fcntl.ioctl(self._master, termios.TIOCPKT, struct.pack("i", 1))
        self._flushed = termios.TIOCPKT_FLUSHREAD
        os.set_blocking(self._master, False)
        self._was_opened()
        self._thread.start()
        return os.ttyname(self._slave)

    def __exit__(self, *_: object) -> None:
        self.pull_cable()

    def pull_cable(self) -> None:
        self._pulled.set()
        self._thread.join()

    def _was_opened(self) -> bool:
        try:
            return bool(os.read(self._master, 1024)[0] & self._flushed)
        except BlockingIOError:
            return False

    def _run(self) -> None:
        try:
            while not self._was_opened() and not self._pulled.wait(0.005):
                pass
            self._pulled.wait(0.06)
            self._send()
        finally:
            os.close(self._master)
            os.close(self._slave)

    def _send(self) -> None:
        start, sent, unsent = time.monotonic(), 0, self._header.encode()
        while not self._pulled.wait(self._burst_s):
            elapsed = time.monotonic() - start
            if self._pull_after_s is not None and elapsed > self._pull_after_s:
                return
            due = int(elapsed * self._rate_hz) + 1
            due = due if self._count is None else min(due, self._count)
            for one in map(self._sample, range(sent, due)):
                unsent += one.encode() if isinstance(one, str) else one
            sent = due
            with contextlib.suppress(BlockingIOError):
                unsent = unsent[os.write(self._master, unsent) :]
