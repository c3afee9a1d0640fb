"""Five minutes of two channels at 48 kHz, through real PortAudio on a virtual card."""

import json
import os
import time
from pathlib import Path

from tests.capture.virtual_card import RATE, SENSITIVITY, virtual_card, wait_for

SECONDS = 300


def usage(pid):
    """Resident megabytes and processor seconds."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    ticks = int(fields[11]) + int(fields[12])
    return int(fields[21]) * os.sysconf("SC_PAGESIZE") / 1e6, ticks / os.sysconf("SC_CLK_TCK")


def test_a_long_capture(tmp_path, figure):
    out = tmp_path / "long.wav"
    with virtual_card() as card:
        card.play(3.3, seconds=SECONDS + 20)
        options = ("--device", "pulse", "--rate", RATE, "--sensitivity", SENSITIVITY, "--json")
        process = card.start("capture", out, "--seconds", SECONDS, *options)
        wait_for(out.exists)
        time.sleep(10)
        early = usage(process.pid)
        time.sleep(SECONDS - 15)
        late = usage(process.pid)
        result = json.loads(process.communicate()[0])
    out.unlink()
    assert result["samples"] == SECONDS * RATE
    figure(
        f"{result['dropped_samples']} samples dropped; {early[0]:.1f} MB after 10 s and "
        f"{late[0]:.1f} MB at the end; {(late[1] - early[1]) / (SECONDS - 15):.1%} of a core"
    )
