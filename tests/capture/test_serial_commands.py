import sys

import numpy as np
import pytest

from tests.signals import G, tone

if sys.platform == "win32":
    pytest.skip("there are no pseudo-terminals", allow_module_level=True)

from tests.capture.fake_sensor import FakeSensor

RATE = 412.0


def counts(n):
    value = round(2048 * (1 + tone(np.array(n / RATE), 24.7, 3.3) / G))
    return f"{round(1e6 * n / RATE)},{value}\r\n".encode()


def test_a_serial_capture_is_judged_from_its_file(cli, tmp_path):
    out = tmp_path / "a.wav"
    with FakeSensor(counts, RATE) as port:
        words = ("--port", port, "--seconds", 2, "--sensitivity", "2048counts/g", "--json")
        assert cli("capture", out, *words).json["rate_hz"] == pytest.approx(RATE, rel=1e-3)
    verdict = cli("severity", out, "--class", "I", "--json")
    assert verdict.json["velocity_rms_mm_s"] == pytest.approx(3.3, rel=0.01)
    assert verdict.warning_codes == {"partial_band"}


def test_a_pulled_serial_cable_keeps_the_data(cli, tmp_path):
    with FakeSensor(counts, RATE, pull_after_s=3) as port:
        outcome = cli("capture", tmp_path / "a.wav", "--port", port)
    assert outcome.code == 2 and "kept" in outcome.err
    assert cli("info", tmp_path / "a.wav", "--json").json["duration_s"] > 1
