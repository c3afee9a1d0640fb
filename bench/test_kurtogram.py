"""The kurtogram against openconmo's, on the same samples and at the same depth."""

import numpy as np

from bench.measure import RATE, best_seconds
from bench.peers import run_peer
from rotorlab.dsp.kurtogram import fast_kurtogram

SAMPLES = 256_000
LEVELS = 7
PEER = """
import json, sys, time
import numpy as np
from openconmo.kurtogram import fast_kurtogram
values, times = np.load(sys.argv[1]), []
for _ in range(3):
    start = time.perf_counter()
    fast_kurtogram(values, float(sys.argv[2]), nlevel=int(sys.argv[3]))
    times.append(time.perf_counter() - start)
print(json.dumps(min(times)))
"""


def test_kurtogram_against_openconmo(figure, tmp_path):
    time = np.arange(SAMPLES) / RATE
    since = time % (1 / 87.3)
    values = np.exp(-since / 0.001) * np.sin(2 * np.pi * 7000 * since)
    values += np.random.default_rng(0).normal(0, 0.2, SAMPLES)
    np.save(tmp_path / "impacts.npy", values)

    def ours():
        return fast_kurtogram(values, RATE, levels=LEVELS)

    low, high = ours().band_hz
    assert low < 7000 < high
    peer = run_peer(PEER, tmp_path / "impacts.npy", RATE, LEVELS)
    (own,) = best_seconds(ours)
    figure(f"{own:.3f} s, openconmo {peer:.2f} s: {peer / own:.0f} times as fast")
    assert peer >= 5 * own


def test_noise_is_seldom_called_impulsive(figure):
    random = np.random.default_rng(1)
    lengths = random.integers(2_000, 100_000, 500)
    alarms = sum(fast_kurtogram(random.normal(size=one), RATE).impulsive for one in lengths)
    figure(f"{alarms} of {len(lengths)} records of Gaussian noise")
    assert alarms <= 0.01 * len(lengths)
