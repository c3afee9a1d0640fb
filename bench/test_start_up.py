import sys

import numpy as np
import pandas as pd

import rotorlab as rl
from bench.measure import RATE, ROTORLAB, best_seconds, process, write_recording


def test_whole_processes(tmp_path, figure):
    path = write_recording(tmp_path / "pump.csv", 10 * RATE)
    verdict = process(ROTORLAB, "severity", path, "--class", "I")
    assert b"Zone C" in verdict().stdout
    imports = process(sys.executable, "-c", "import pandas, scipy.signal")
    usage, ours, peer = best_seconds(process(ROTORLAB, "--help"), verdict, imports, rounds=7)
    figure(f"--help {usage:.2f} s")
    figure(
        f"severity {ours:.2f} s, importing pandas and scipy.signal {peer:.2f} s: {ours / peer:.2f}"
    )


def test_reading_a_csv(tmp_path, figure):
    path = write_recording(tmp_path / "pump.csv", 10 * RATE)
    np.testing.assert_allclose(
        rl.read(path).channels[0].values, 9.80665 * pd.read_csv(path)["x (g)"]
    )
    ours, peer = best_seconds(lambda: rl.read(path), lambda: pd.read_csv(path), rounds=15)
    figure(f"{1e3 * ours:.1f} ms, pandas {1e3 * peer:.1f} ms: {peer / ours:.1f} times as fast")
