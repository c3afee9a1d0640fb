import pytest

from rotorlab.condition.diagnosis.drive_faults import drive_findings
from tests.condition.machines import faults, given, machine

COUNTS = {"blades": 7, "teeth": 23, "belt_order": 0.37}


@pytest.mark.parametrize("hz", [12.1, 24.6, 48.3])
@pytest.mark.parametrize("wander", [0, 0.005])
@pytest.mark.parametrize(
    ("expected", "orders"),
    [
        ([], {}),
        ([], {1: 1, 7: 0.6, 23: 2.5}),
        ([], {k: 6 / k**0.5 for k in range(1, 11)}),
        (["blade_pass"], {1: 1, 7: 4, 14: 1}),
        (["gear"], {1: 1, 21: 0.3, 22: 0.6, 23: 1.5, 24: 0.6, 25: 0.3}),
        (["belt"], {1: 1, 0.37: 1.5, 0.74: 3, 1.48: 1}),
    ],
)
def test_drive_patterns(hz, wander, expected, orders):
    spectra = [machine(hz, orders, wander=wander)]
    assert faults(drive_findings(spectra, given(1.01 * hz), None, **COUNTS)) == expected


@pytest.mark.parametrize("twice", [100, 120])
def test_twice_the_line_frequency_needs_a_level(twice):
    spectra = [machine(24.6, {1: 1}, fixed={twice: 3})]
    (finding,), _ = drive_findings(spectra, given(25), None)
    assert finding.fault == "electrical"
    assert finding.evidence["line_mm_s"] == pytest.approx(3, rel=0.02)
    assert not faults(drive_findings(spectra, given(25), None, line_hz=110 - twice / 2))
    assert drive_findings([machine(24.6, {1: 1}, fixed={twice: 0.5})], given(25), None) == ([], [])


@pytest.mark.parametrize(
    ("made", "counts"),
    [
        ({"fixed": {100: 4}}, {}),
        ({"rate": 1000}, {"teeth": 40}),
        ({"seconds": 1}, {"belt_order": 0.2}),
        ({"unit": "V"}, {"blades": 5}),
    ],
)
def test_what_cannot_be_told_is_said(made, counts):
    findings, notices = drive_findings([machine(25, {1: 1}, **made)], given(25), None, **counts)
    assert (findings, [one.code for one in notices]) == ([], ["not_diagnosed"])
