"""Simulated knocks on modes that are known."""

import numpy as np


def ringing(rate, seconds, modes, hits, phase=0.0):
    """`modes` are (natural Hz, damping ratio, amplitude), and `hits` are (second, strength)."""
    time = np.arange(round(rate * seconds)) / rate
    values = np.zeros(len(time))
    for start, strength in hits:
        after = time[time >= start] - start
        for hz, damping, amplitude in modes:
            w = 2 * np.pi * hz
            wave = np.exp(-damping * w * after) * np.sin(
                w * np.sqrt(1 - damping**2) * after + phase
            )
            values[time >= start] += strength * amplitude * wave
    return values


def random_test(seed):
    """Channels, rate, modes and the knock count, under gravity, hum and 0.2 to 2 % of noise."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    rate = float(rng.choice([400, 1000, 3200, 8000, 25600, 48000]))
    top = min(2000, 0.3 * rate)
    lowest, hz = between(5, top / 2), []
    for _ in range(rng.integers(1, 5)):
        new = between(lowest, min(top, 30 * lowest))
        hz += [new] if all(abs(np.log(new / old)) > 0.25 for old in hz) else []
    if len(hz) < 4 and rng.random() < 0.4:
        hz.append(1.1 * hz[0])
    modes = [(one, between(0.003, 0.15), rng.uniform(0.3, 1)) for one in sorted(hz)]
    spacing = np.clip(3 / min(2 * np.pi * f * z for f, z, _ in modes), 0.6, 4)
    count = int(rng.integers(3, 6))
    starts = np.cumsum([rng.choice([0, 0.5]), *(spacing * rng.uniform(0.8, 1.4, count))])
    hits = [(start, rng.uniform(0.4, 1)) for start in starts[:-1]]
    if rng.random() < 0.3:
        hits.append((hits[1][0] + rng.uniform(0.02, 0.12), hits[1][1] * rng.uniform(0.3, 0.9)))
    phase, noise, hum = rng.choice([0, np.pi / 2]), between(0.002, 0.02), rng.choice([0, 0.03, 0.2])
    mains, clip, channels = rng.choice([50.02, 59.97]), rng.random() < 0.2, []
    for index in range(rng.choice([1, 1, 3])):
        seen = [(f, z, a * (rng.uniform(-1, 1) if index else 1)) for f, z, a in modes]
        values = ringing(rate, starts[-1], seen, hits, phase)
        angle = 2 * np.pi * mains * np.arange(len(values)) / rate
        values += hum * (np.sin(angle) + 0.3 * np.sin(3 * angle + 1))
        values += rng.normal(0, noise, len(values))
        limit = np.abs(values).max() * (0.7 if clip and not index else 1)
        channels.append(9.81 + np.clip(values, -limit, limit))
    return channels, rate, modes, count
