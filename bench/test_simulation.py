"""A run-up of a two-disk rotor at 12.8 kHz, against real time."""

import numpy as np
import pytest

from bench.measure import best_seconds
from rotorlab.dynamics.model import read_rotor
from rotorlab.dynamics.simulation import simulate

SECONDS = 20
STEEL = {"elastic_modulus": "211 GPa", "shear_modulus": "81.1 GPa", "density": "7810 kg/m^3"}
BEARING = {"kxx": "1 MN/m", "kyy": "0.8 MN/m", "cxx": "100 N*s/m"}


@pytest.mark.parametrize("elements", [60, 600])
def test_run_up(figure, elements):
    rotor = read_rotor(
        {
            "material": STEEL,
            "shaft": [{"length": "1.5 m", "diameter": "50 mm", "elements": elements}],
            "disk": [
                {"at": "0.5 m", "diameter": "280 mm", "width": "70 mm"},
                {"at": "1 m", "diameter": "350 mm", "width": "70 mm"},
            ],
            "bearing": [{"at": at, **BEARING} for at in ("0 m", "1.5 m")],
            "unbalance": [{"at": "0.5 m", "amount": "1000 g*mm"}],
            "probe": [{"name": axis, "at": "0.5 m", "direction": axis} for axis in "xy"],
        }
    )

    def run():
        return simulate(rotor, (0, 4500), SECONDS)

    assert np.isfinite(run().channels[0].values).all()
    (took,) = best_seconds(run, rounds=3)
    figure(f"{SECONDS} s to 4500 rpm in {took:.2f} s: {SECONDS / took:.0f} times real time")
    assert elements > 60 or SECONDS / took > 20
