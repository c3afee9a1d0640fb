"""Friswell's example 6.3.1(b) in 60 elements, beside ROSS."""

import numpy as np
import pytest

from bench.measure import best_seconds
from bench.peers import run_peer
from rotorlab.dynamics.campbell import rotor_campbell
from rotorlab.dynamics.model import read_rotor
from rotorlab.dynamics.response import rotor_response

CAMPBELL_RPM, RESPONSE_RPM = np.linspace(0, 4000, 50), np.linspace(100, 4000, 200)
MODES = 6
PEER = f"""
import json, time
import numpy as np
import ross as rs
steel = rs.Material("steel", rho=7810, E=211e9, G_s=81.1e9)
def rotor(elements):
    third = elements // 3
    return rs.Rotor(
        [rs.ShaftElement(1.5 / elements, 0, 0.05, material=steel) for _ in range(elements)],
        [
            rs.DiskElement.from_geometry(node, steel, 0.07, 0.05, diameter)
            for node, diameter in ((third, 0.28), (2 * third, 0.35))
        ],
        [rs.BearingElement(node, kxx=1e6, kyy=8e5, cxx=100) for node in (0, elements)],
    )
# Compiling and loading are not timed.
rotor(6).run_campbell(np.array([0.0, 100.0]))
rotor(6).run_unbalance_response(2, 1e-3, 0, np.array([50.0, 100.0]))
first, second = rotor(60), rotor(60)
start = time.perf_counter()
campbell = first.run_campbell(np.array({CAMPBELL_RPM.tolist()}) * np.pi / 30, {MODES})
middle = time.perf_counter()
spins = np.array({RESPONSE_RPM.tolist()}) * np.pi / 30
response = second.run_unbalance_response(20, 1e-3, 0, spins)
end = time.perf_counter()
x = 20 * second.number_dof
print(json.dumps(dict(
    campbell_s=middle - start,
    response_s=end - middle,
    hz=(np.asarray(campbell.wd) / (2 * np.pi)).tolist(),
    um=(1e6 * np.abs(response.forced_resp[x : x + 2])).tolist(),
)))
"""


def example(elements):
    bearing = {"kxx": "1 MN/m", "kyy": "0.8 MN/m", "cxx": "100 N*s/m"}
    steel = {"elastic_modulus": "211 GPa", "shear_modulus": "81.1 GPa", "density": "7810 kg/m^3"}
    return read_rotor(
        {
            "material": steel,
            "shaft": [{"length": "1.5 m", "diameter": "50 mm", "elements": elements}],
            "disk": [
                {"at": "0.5 m", "diameter": "280 mm", "width": "70 mm"},
                {"at": "1 m", "diameter": "350 mm", "width": "70 mm"},
            ],
            "bearing": [{"at": "0 m", **bearing}, {"at": "1.5 m", **bearing}],
            "unbalance": [{"at": "0.5 m", "amount": "1000 g*mm"}],
            "probe": [{"name": axis, "at": "0.5 m", "direction": axis} for axis in "xy"],
        }
    )


@pytest.fixture(scope="module")
def ross():
    return run_peer(PEER)


def test_campbell(ross, figure):
    rotor = example(60)
    (seconds,) = best_seconds(lambda: rotor_campbell(rotor, CAMPBELL_RPM, count=MODES))
    ours = np.array(
        [one.damped_hz for one in rotor_campbell(rotor, CAMPBELL_RPM, count=MODES).modes]
    )
    # One of ROSS's modes twists the shaft between the disks. It alone ignores the speed.
    theirs = np.array(ross["hz"])
    bending = theirs[:, np.ptp(theirs, axis=0) > 1e-5 * theirs[0]]
    assert bending.shape[1] == MODES - 1
    error = np.abs(ours[: MODES - 1].T / bending - 1).max()
    ratio = ross["campbell_s"] / seconds
    figure(
        f"50 speeds in {1e3 * seconds:.0f} ms, ROSS {ross['campbell_s']:.1f} s: {ratio:.0f} times "
        f"as fast, within {100 * error:.2g} %"
    )
    assert error < 1e-3
    assert ratio >= 20


def test_response(ross, figure):
    rotor = example(60)
    (seconds,) = best_seconds(lambda: rotor_response(rotor, RESPONSE_RPM))
    ours = np.array([one.amplitude_um_peak for one in rotor_response(rotor, RESPONSE_RPM).probes])
    error, ratio = np.abs(ours / ross["um"] - 1).max(), ross["response_s"] / seconds
    figure(
        f"200 speeds in {1e3 * seconds:.0f} ms, ROSS {ross['response_s']:.1f} s: {ratio:.0f} times "
        f"as fast, within {100 * error:.2g} %"
    )
    assert error < 1e-3
    assert ratio >= 100


def test_response_costs_no_more_than_in_proportion_to_elements(figure):
    counts = (60, 200, 600)
    jobs = [
        lambda rotor=rotor: rotor_response(rotor, RESPONSE_RPM) for rotor in map(example, counts)
    ]
    seconds = best_seconds(*jobs)
    figure(
        ", ".join(f"{n} elements {1e3 * s:.0f} ms" for n, s in zip(counts, seconds, strict=True))
    )
    assert seconds[2] < 1.5 * 10 * seconds[0]
