"""Two simulated machines, written as CSVs and judged like any other file."""

from dataclasses import dataclass
from pathlib import Path

from rotorlab.condition.analysis import Analysis, analyse
from rotorlab.dynamics.practice import RPM, practice_fan
from rotorlab.dynamics.simulation import simulate
from rotorlab.files import PathLike, refuse_foreign
from rotorlab.io.reader import read
from rotorlab.io.writer import SIMULATED_LINE, write
from rotorlab.notices import Notice

_RATE_HZ = 5120
_SECONDS = 4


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
    for seed, (name, grams) in enumerate((("sound", 1.0), ("unbalanced", 48.0))):
        path = Path(folder) / f"{name}.csv"
        refuse_foreign(path, SIMULATED_LINE, force=force)
        fan = practice_fan([(grams, 70.0)])
        made = simulate(fan, RPM, _SECONDS, rate_hz=_RATE_HZ, seed=seed, noise="0.004g")
        write(made, path, force=True)
        judged = analyse(read(path), machine_class="I", rpm=RPM)
        machines.append(DemoMachine(f"The {name} fan", path, judged))
    return Demo(tuple(machines), Path(folder) / "report.html")
