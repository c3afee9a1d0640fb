"""Simulated impacts that ring a resonance."""

import numpy as np

RATE = 12_000.0


def ringing(times_s, samples, resonance_hz, height=1.0, decay_s=0.001):
    pulses = np.zeros(samples)
    at = np.round(np.asarray(times_s) * RATE).astype(int)
    pulses[at[(at >= 0) & (at < samples)]] = height
    time = np.arange(round(15 * decay_s * RATE)) / RATE
    ring = np.exp(-time / decay_s) * np.sin(2 * np.pi * resonance_hz * time)
    return np.convolve(pulses, ring)[:samples]


def faulty(seed, samples=60_000, resonance_hz=3400.0, repeat_hz=87.3):
    """Impacts of height 1 whose spacing slips by 1 %, in noise of 0.15 RMS."""
    random = np.random.default_rng(seed)
    spacings = random.normal(1, 0.01, round(samples / RATE * repeat_hz)) / repeat_hz
    return ringing(np.cumsum(spacings), samples, resonance_hz) + random.normal(0, 0.15, samples)


def tone(hz, samples=60_000):
    return np.cos(2 * np.pi * hz * np.arange(samples) / RATE)
