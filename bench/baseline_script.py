"""What a competent user would write instead of `rotorlab batch`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import integrate, signal, stats

rows = []
for path in sorted(Path(sys.argv[1]).glob("*.csv")):
    frame = pd.read_csv(path)
    time = frame.iloc[:, 0].to_numpy()
    rate = (len(time) - 1) / (time[-1] - time[0])
    band = signal.butter(4, (10, 1000), "bandpass", fs=rate, output="sos")
    for name in frame.columns[1:]:
        values = 9.80665 * frame[name].to_numpy()
        values = values - values.mean()
        velocity = integrate.cumulative_trapezoid(values, dx=1 / rate, initial=0)
        velocity = signal.sosfiltfilt(band, velocity)
        hz, power = signal.welch(values, rate, nperseg=8192)
        levels = 1e3 * np.sqrt(np.mean(velocity**2)), np.abs(values).max(), stats.kurtosis(values)
        rows.append((path.name, name, *levels, hz[power.argmax()]))
columns = ["file", "channel", "velocity_rms_mm_s", "peak", "kurtosis", "peak_hz"]
pd.DataFrame(rows, columns=columns).to_csv(sys.argv[2], index=False)
