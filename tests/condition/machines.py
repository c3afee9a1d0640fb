"""Made-up machines for the diagnosis tests: velocity lines in mm/s RMS, seen as acceleration."""

import numpy as np

from rotorlab.condition.diagnosis.finding import Signal, Speed
from rotorlab.condition.diagnosis.lines import Lines
from rotorlab.recording import Channel


def acceleration(hz, orders, *, fixed=None, rate=5120, seconds=4, noise=0.05, wander=0.0, seed=0):
    random = np.random.default_rng(seed)
    time = np.arange(round(rate * seconds)) / rate
    speed = hz * (1 + wander * np.sqrt(2) * np.sin(2 * np.pi * 0.5 * time))
    turns = np.cumsum(speed) / rate
    tones = [(order * hz, order * turns, level) for order, level in orders.items()]
    tones += [(own, own * time, level) for own, level in (fixed or {}).items()]
    values = noise * random.standard_normal(len(time))
    for own, cycles, level in tones:
        peak = 1e-3 * level * np.sqrt(2) * 2 * np.pi * own
        values += peak * np.cos(2 * np.pi * (cycles + random.random()))
    return values


def lines_of(values, rate=5120, *, name="x", unit="m/s2", axial=False):
    channel = Channel(name, values, unit, "acceleration" if unit == "m/s2" else None)
    return Lines(Signal(channel, values, rate, axial))


def machine(hz, orders, *, rate=5120, name="x", unit="m/s2", axial=False, **rest):
    values = acceleration(hz, orders, rate=rate, **rest)
    return lines_of(values, rate, name=name, unit=unit, axial=axial)


def given(hz):
    return Speed(hz, 0.03, "given")


def faults(result):
    return [finding.fault for finding in result[0]]
