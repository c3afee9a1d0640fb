"""Reading takes time and memory in proportion to the record's length."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rotorlab as rl
from bench.measure import RATE, best_seconds, process, write_recording

FIXED_BYTES = 250e6  # the interpreter, NumPy, numba and the parser's buffers
# getrusage would count the parent's peak too, since a child inherits it.
PEAK_KB = """
import re, sys, rotorlab
rotorlab.read(sys.argv[1])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write_long_recording(path, seconds):
    """One second of three channels over and over, under a running clock."""
    header, rows = write_recording(path, RATE).read_bytes().split(b"\n", 1)
    rows = b"\n" + rows.rstrip()
    with path.open("wb") as stream:
        stream.write(header)
        for second in range(seconds):
            stream.write(rows.replace(b"\n0.", b"\n%d." % second))
        stream.write(b"\n")


def measure(path, seconds):
    """Our seconds, pandas' seconds and our peak in bytes."""
    try:
        write_long_recording(path, seconds)
        peak = 1024 * int(process(sys.executable, "-c", PEAK_KB, path)().stdout)

        def read():
            recording = rl.read(path)
            assert (recording.rate_hz, recording.samples) == (RATE, seconds * RATE)

        rounds = {10: 5, 100: 2}.get(seconds, 1)
        return *best_seconds(read, lambda: pd.read_csv(path), rounds=rounds), peak
    finally:
        path.unlink(missing_ok=True)


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="the peak is read from /proc")
def test_time_and_memory_grow_linearly(tmp_path, figure):
    cost = {}
    for seconds in (10, 100, 1000):
        ours, peer, peak = measure(tmp_path / "pump.csv", seconds)
        arrays = 3 * 8 * RATE * seconds
        figure(
            f"{seconds} s: {ours:.3f} s, pandas {peer:.3f} s; "
            f"peak {peak / 1e6:.0f} MB for arrays of {arrays / 1e6:.0f} MB"
        )
        assert peak < 2 * arrays + FIXED_BYTES
        cost[seconds] = ours / seconds
    assert cost[1000] < 3 * max(cost[10], cost[100])


@pytest.mark.parametrize(("start_s", "digits"), [(600, 5), (600, 6), (3600, 5), (3600, 6)])
def test_late_stamps_with_few_digits_give_the_rate(tmp_path, start_s, digits):
    seconds = start_s + np.arange(10 * RATE) / RATE
    path = tmp_path / "late.csv"
    table = np.column_stack([seconds, np.sin(155 * seconds)])
    np.savetxt(path, table, f"%.{digits}g,%.4f", header="time (s),x (g)", comments="")
    recording = rl.read(path)
    assert recording.rate_hz == pytest.approx(RATE, rel=1e-3)
    assert (recording.samples, recording.warnings) == (len(seconds), ())
