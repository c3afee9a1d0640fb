"""A simulated run-up at 25.6 kHz, beside rota-order at the same resolution."""

import tracemalloc

import numpy as np
import pytest

import rotorlab as rl
from bench.measure import RATE, best_seconds
from bench.peers import run_peer
from rotorlab.dsp.angular import to_revolutions
from rotorlab.dsp.order_lines import order_map
from rotorlab.dsp.shaft import Shaft
from rotorlab.dsp.vold_kalman import vold_kalman

MAX_ORDER, TURNS = 20, 4
PEER = f"""
import json, sys, time
import numpy as np
from rota import extract, maps
signal, rpm = np.load(sys.argv[1])
def best(job):
    times = []
    for _ in range(2):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)
print(json.dumps([
    best(lambda: maps.rpm_order_map(
        signal, {RATE}, rpm, order_resolution=1 / {TURNS}, max_order={MAX_ORDER}, overlap=0.75)),
    best(lambda: extract.order_waveform(signal, {RATE}, rpm, [1, 2, 3], bandwidth=2.0)),
]))
"""


def run_up(seconds):
    time = np.arange(seconds * RATE) / RATE
    rpm = 600 + 2800 * time / seconds
    turns = (600 + rpm) * time / 120
    signal = sum(np.cos(2 * np.pi * k * turns) / k for k in (1, 2, 3))
    return time, rpm, turns, signal + np.random.default_rng(0).normal(0, 0.03, len(time))


def test_beside_rota_order(tmp_path, figure):
    time, rpm, _, signal = run_up(60)
    np.save(tmp_path / "run.npy", [signal, rpm])

    def shaft():
        return Shaft.from_speed(time[::256], rpm[::256] / 60)

    def mapped():
        revolutions = to_revolutions(signal, RATE, shaft(), max_order=MAX_ORDER)
        return order_map(revolutions, TURNS, 1, MAX_ORDER)

    def filtered():
        return vold_kalman(signal, RATE, shaft(), [1, 2, 3], time[::256], bandwidth_hz=2.0)

    assert np.median(mapped()[:, 2 * TURNS]) == pytest.approx(0.5, rel=0.01)
    assert np.median(np.abs(filtered()[1])) == pytest.approx(0.5, rel=0.01)
    ours, theirs = best_seconds(mapped, filtered), run_peer(PEER, tmp_path / "run.npy")
    for name, own, peer in zip(("order map", "Vold-Kalman"), ours, theirs, strict=True):
        figure(f"{name} {own:.3f} s, rota-order {peer:.2f} s: {peer / own:.0f} times as fast")


@pytest.mark.parametrize("method", ["window", "vold-kalman"])
def test_growth_and_channels(figure, method):
    for seconds, count in ((60, 1), (60, 2), (600, 1)):
        _, _, turns, signal = run_up(seconds)
        channels = [rl.Channel(f"ch{i}", signal, "m/s2", "acceleration") for i in range(count)]
        pulses = rl.Channel("tacho", 1.0 * (turns % 1 < 0.2), quantity="tacho")
        recording = rl.Recording((*channels, pulses), RATE)

        def track(recording=recording):
            return rl.orders(recording, method=method)

        (took,) = best_seconds(track, rounds=3)
        tracemalloc.start()
        assert np.median(track().channels[0].orders[0].amplitude_peak) == pytest.approx(1, rel=0.01)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        figure(f"{seconds} s, {count} channel(s): {took:.2f} s, {peak / 1e6:.0f} MB")
