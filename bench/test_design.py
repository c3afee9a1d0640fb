import sys

import pytest

from bench.measure import ROTORLAB, best_seconds, process
from rotorlab.design.machines import MACHINES


@pytest.mark.parametrize("machine", MACHINES)
def test_a_design_with_its_report(tmp_path, figure, machine):
    design = process(ROTORLAB, "design", machine, "--report", tmp_path / "sheet.html")
    assert b"checks pass" in design().stdout
    imports = process(sys.executable, "-c", "import Pynite, pint, scipy.linalg")
    ours, peer = best_seconds(design, imports, rounds=2)
    figure(f"{ours:.1f} s, {ours / peer:.1f} times the import of its libraries")
