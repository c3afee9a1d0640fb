"""Two simulated machines, written as CSVs and judged like any other file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rotorlab.condition.analysis import Analysis, analyse
from rotorlab.files import PathLike, refuse_foreign, replacing
from rotorlab.io.reader import read
from rotorlab.notices import Notice
from rotorlab.units import STANDARD_GRAVITY

_RPM = 1480.0
_RATE_HZ = 5120
_SECONDS = 4
_FIRST_LINE = "# simulated: yes"


@dataclass(frozen=True)
class DemoMachine:
    name: str
    file: Path
    analysis: Analysis


@dataclass(frozen=True)
class Demo:
    machines: tuple[DemoMachine, ...]
    report: Path
    simulated: bool = True
    warnings: tuple[Notice, ...] = ()


def run_demo(folder: PathLike = "rotorlab-demo", *, force: bool = False) -> Demo:
    """Simulate a sound and an unbalanced fan, write their CSVs to `folder`, and judge them."""
    machines = []
    for name, unbalance_g_mm in (("sound", 60.0), ("unbalanced", 1500.0)):
        path = Path(folder) / f"{name}.csv"
        refuse_foreign(path, _FIRST_LINE, force=force)
        _write_fan(path, unbalance_g_mm)
        judged = analyse(read(path), machine_class="I", rpm=_RPM)
        machines.append(DemoMachine(f"The {name} fan", path, judged))
    return Demo(tuple(machines), Path(folder) / "report.html")


def _write_fan(path: Path, unbalance_g_mm: float) -> None:
    """A 30 kg fan on damped springs, with gravity on the vertical axis and sensor noise."""
    time = np.arange(_RATE_HZ * _SECONDS) / _RATE_HZ
    spin = _RPM * np.pi / 30
    random = np.random.default_rng(round(unbalance_g_mm))
    columns = [time]
    for natural_hz, lag, gravity in ((18.0, 0.0, 0.0), (45.0, np.pi / 2, 1.0)):
        ratio = spin / (2 * np.pi * natural_hz)
        swing = 1e-6 * unbalance_g_mm / 30 * ratio**2 / (1 - ratio**2 + 0.1j * ratio)
        shake = -(spin**2) * np.real(swing * np.exp(1j * (spin * time - lag)))
        columns.append(gravity + shake / STANDARD_GRAVITY + random.normal(0, 0.004, len(time)))
    header = f"{_FIRST_LINE}\ntime (s),horizontal (g),vertical (g)"
    with replacing(path) as scratch:
        np.savetxt(scratch, np.column_stack(columns), "%.7f", ",", header=header, comments="")
