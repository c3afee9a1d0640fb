"""The level meter that runs during a capture."""

import math
import time
from contextlib import ExitStack

from rich.console import Group
from rich.live import Live

from rotorlab.capture.recorder import Progress
from rotorlab.capture.sensor import calibration_words
from rotorlab.cli.output import console, say
from rotorlab.report.terminal import plain

_WIDTH = 30
_RANGE_DB = 60
_REDRAW_S = 0.2


class LevelMeter(ExitStack):
    """Without a terminal it only says what happens, once."""

    def __init__(self, seconds: float | None) -> None:
        super().__init__()
        self._seconds = seconds
        self._live: Live | None = None
        self._said: set[str] = set()
        self._drawn = -math.inf

    def show(self, progress: Progress) -> None:
        if self._drawn == -math.inf:
            self._begin(progress)
        for track, clipped in zip(progress.tracks, progress.clipped, strict=True):
            if clipped and track.quantity != "tacho":
                self._say_once(f"Warning (clipped): {track.name} is clipping. Lower the gain.")
        if progress.dropped_samples:
            self._say_once("Warning (dropped_samples): samples are being lost.")
        if time.monotonic() - self._drawn >= _REDRAW_S:
            self._drawn = time.monotonic()
            if self._live:
                self._live.update(self._bars(progress), refresh=True)

    def _begin(self, progress: Progress) -> None:
        say(f"Recording from {progress.device}. Ctrl-C ends the capture and keeps it.")
        for track in progress.tracks:
            say(f"  {track.name}: {calibration_words(track)}")
        screen = console(stderr=True)
        if screen.is_terminal:
            self._live = self.enter_context(
                Live(console=screen, auto_refresh=False, transient=True)
            )

    def _say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            say(message)

    def _bars(self, progress: Progress) -> Group:
        clock = f"{progress.seconds:.1f} s"
        if self._seconds:
            clock = f"{_bar(progress.seconds / self._seconds)} {clock} of {self._seconds:g}"
        lines = [plain(f"{'time':<12} {clock}")]
        for track, swing, clipped in zip(
            progress.tracks, progress.peaks, progress.clipped, strict=True
        ):
            peak = float(swing) * track.scale
            text = f"{peak:.3g} {track.unit or ''} peak"
            if track.full_scale:
                db = 20 * math.log10(max(peak / track.full_scale[1], 1e-6))
                text = f"{_bar(1 + db / _RANGE_DB)} {db:4.0f} dB of full scale"
            line = f"{track.name[:12]:<12} {text}" + "  CLIPPED" * clipped
            lines.append(plain(line, "red" if clipped else "green"))
        return Group(*lines)


def _bar(share: float) -> str:
    return "[" + ("#" * round(_WIDTH * min(1, max(0, share)))).ljust(_WIDTH, ".") + "]"
