"""Signals whose right values are known in closed form."""

import numpy as np

from rotorlab.recording import Channel, Recording

G = 9.80665
UNITS = {"acceleration": "m/s2", "velocity": "m/s", "displacement": "m"}


def times(seconds=4.0, rate=5120.0):
    return np.arange(round(seconds * rate)) / rate


def tone(time, hz, velocity_rms_mm_s, phase=0.0, quantity="acceleration"):
    power = list(UNITS)[::-1].index(quantity) - 1
    peak = np.sqrt(2) * velocity_rms_mm_s / 1000 * (2 * np.pi * hz) ** power
    return peak * np.cos(2 * np.pi * hz * time + phase)


def recording(*signals, rate=5120.0, quantity="acceleration", **facts):
    channels = [
        one if isinstance(one, Channel) else Channel(f"ch{i}", one, UNITS[quantity], quantity)
        for i, one in enumerate(signals, 1)
    ]
    return Recording(tuple(channels), rate, **facts)


def codes(result):
    return {notice.code for notice in result.warnings}


def write_csv(path, columns):
    table = np.column_stack(list(columns.values()))
    np.savetxt(path, table, "%.10g", ",", header=",".join(columns), comments="", encoding="utf-8")
    return path


def write_machine(path, velocity_rms_mm_s, hz=25.0, name="x (g)"):
    time = times(rate=2560.0)
    return write_csv(path, {"time (s)": time, name: 1 + tone(time, hz, velocity_rms_mm_s) / G})
