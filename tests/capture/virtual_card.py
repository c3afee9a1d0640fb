"""A PulseAudio null sink, which real PortAudio records from as the device "pulse"."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from tests.outcome import Outcome
from tests.signals import G, times, tone

RATE = 48000
SENSITIVITY = "0.5FS/g"


class VirtualCard:
    def __init__(self, folder):
        self.folder = folder
        self.env = os.environ | {
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "PULSE_SERVER": f"unix:{folder}/sock",
            "ROTORLAB_CONFIG": str(folder / "config"),
        }
        self.children = []
        self.server = self._spawn(
            *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1"),
            *("-L", f"module-native-protocol-unix auth-anonymous=1 socket={folder}/sock"),
            "-L",
            f"module-null-sink sink_name=rig rate={RATE} channels=2 format=float32le norewinds=1",
        )
        wait_for((folder / "sock").exists)

    def _spawn(self, *words, **streams):
        streams = streams or {"stderr": subprocess.DEVNULL}
        self.children.append(subprocess.Popen(list(map(str, words)), env=self.env, **streams))
        return self.children[-1]

    def play(self, velocity_mm_s, *, seconds=40, second=None):
        """A 50 Hz tone on the first input, as a sensor of SENSITIVITY would give it."""
        time_s = times(seconds, RATE)
        first = 0.5 * tone(time_s, 50, velocity_mm_s) / G
        both = np.column_stack([first, 0.1 * first if second is None else second(time_s)])
        path = self.folder / f"tone{len(self.children)}.wav"
        soundfile.write(path, np.clip(both, -1, 1), RATE, "FLOAT")
        return self._spawn("paplay", "-d", "rig", path)

    def start(self, *words, program=("-m", "rotorlab")):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return self._spawn(sys.executable, *program, *words, **pipes)

    def run(self, *words):
        return finished(self.start(*words))


def finished(process):
    out, err = process.communicate(timeout=120)
    return Outcome(process.returncode, out, err)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def virtual_card():
    # Not under pytest's folder, since a socket's path must be short.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        card = VirtualCard(Path(folder))
        try:
            yield card
        finally:
            for child in card.children:
                child.kill()
                child.communicate()
