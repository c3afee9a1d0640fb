"""Listens to a port until its baud rate and its protocol are known."""

import time
from dataclasses import dataclass

from rotorlab.capture.serial.fields import LineSplitter
from rotorlab.capture.serial.layout import MIN_SAMPLES, Layout, find_layout
from rotorlab.capture.serial.lines import LineDecoder
from rotorlab.capture.serial.link import Chunk, Link
from rotorlab.capture.serial.samples import Sample
from rotorlab.capture.serial.witmotion import WitMotionDecoder
from rotorlab.capture.source import DeviceError

BAUDS = (115200, 9600)
LISTEN_S = 4.0
_ENOUGH_S = 0.6
_ENOUGH_BYTES = 1 << 19
_ALREADY_SENDING_S = 0.03


@dataclass(frozen=True)
class Heard:
    decoder: LineDecoder | WitMotionDecoder
    samples: list[Sample]
    layout: Layout | None = None


def probe(port: str, baud: int | None, expect_stamp: bool) -> tuple[Link, Heard]:
    bauds, noisy = (baud,) if baud else BAUDS, False
    for one in bauds:
        # Opening anew restarts most boards, which then print their header again.
        link, chunks = Link(port, one), list[Chunk]()
        try:
            heard = _listen(link, chunks, expect_stamp)
        except BaseException:
            link.close()
            raise
        if heard:
            return link, heard
        gone = link.ended
        link.close()
        if gone:
            raise DeviceError(f"{port} went away before it sent enough samples. Check the cable.")
        noisy = noisy or bool(chunks)
        if not noisy:  # a wrong baud rate gives noise, not silence
            raise DeviceError(
                f"{port} sent nothing in {LISTEN_S:g} s. Check that this is the sensor's port, "
                "and that its program is running."
            )
    raise DeviceError(
        f"{port} sends neither lines of numbers nor WitMotion frames at "
        f"{' or '.join(map(str, bauds))} baud. Give the sensor's --baud."
    )


def _listen(link: Link, chunks: list[Chunk], expect_stamp: bool) -> Heard | None:
    while True:
        time.sleep(0.2)
        chunks += link.take(0)
        now = time.monotonic()
        heard = _decode(chunks, link.opened, expect_stamp)
        if link.ended or (heard and now - heard.samples[0].arrived >= _ENOUGH_S):
            return heard
        flooded = sum(len(chunk.data) for chunk in chunks) > _ENOUGH_BYTES
        if not heard and (flooded or now - link.opened > LISTEN_S):
            return None


def _decode(chunks: list[Chunk], opened: float, expect_stamp: bool) -> Heard | None:
    frames = WitMotionDecoder()
    data = b"".join(chunk.data for chunk in chunks)
    if data.count(b"\x55\x51") >= MIN_SAMPLES:
        samples = [one for chunk in chunks for one in frames.feed(chunk.data, chunk.arrived)]
        if len(samples) >= MIN_SAMPLES:
            return Heard(frames, samples)
    layout = find_layout(LineSplitter().feed(data), expect_stamp)
    if layout is None:
        return None
    lines = LineDecoder(layout)
    # The port may have opened inside a line's first number, which would still parse.
    if chunks[0].arrived - opened < _ALREADY_SENDING_S and not layout.header:
        lines.feed(b"?", opened)
    samples = [one for chunk in chunks for one in lines.feed(chunk.data, chunk.arrived)]
    return Heard(lines, samples, layout) if len(samples) >= MIN_SAMPLES else None
