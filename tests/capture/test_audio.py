"""Through real PortAudio. Each command is a process of its own, as the device list is frozen."""

import csv
import ctypes.util
import shutil
import signal
import time

import pytest
import soundfile

import rotorlab as rl
from tests.capture.virtual_card import RATE, SENSITIVITY, finished, virtual_card, wait_for

PULSE = ("--device", "pulse", "--rate", RATE)
CALIBRATED = (*PULSE, "--sensitivity", SENSITIVITY)
BYTES_A_SECOND = 8 * RATE


@pytest.fixture
def card(needs):
    present = shutil.which("pulseaudio") and shutil.which("paplay")
    needs(present and ctypes.util.find_library("portaudio"), "PulseAudio or PortAudio")
    with virtual_card() as card:
        yield card


@pytest.fixture
def out(tmp_path):
    return tmp_path / "pump.wav"


def recording_for(card, out, seconds):
    card.play(3.3)
    process = card.start("capture", out, *CALIBRATED, "--json")
    wait_for(lambda: out.exists() and out.stat().st_size > seconds * BYTES_A_SECOND)
    return process


def velocity(path):
    return rl.severity(rl.read(path), machine_class="I").velocity_rms_mm_s


def test_a_known_tone_reads_back_from_the_file_alone(card, out):
    card.play(3.3, second=lambda t: 0.8 * (t * 25 % 1 < 0.1))
    words = ("capture", out, *CALIBRATED, "--seconds", 2, "--names", "bearing", "--tacho", 2)
    result = card.run(*words, "--class", "I", "--json").json
    assert (result["zone"], result["samples"], result["warnings"]) == ("C", 2 * RATE, [])
    assert result["velocity_rms_mm_s"] == pytest.approx(3.3, rel=0.01)
    copy = shutil.copy(out, out.with_name("elsewhere"))
    assert velocity(copy) == pytest.approx(3.3, rel=0.01)
    channels = [(one.name, one.quantity) for one in rl.read(copy).channels]
    assert channels == [("bearing", "acceleration"), ("tacho", "tacho")]
    assert soundfile.read(out)[0].shape == (2 * RATE, 2)
    # A corrected sensitivity replaces the stored one; it is not applied on top.
    halved = rl.severity(rl.read(out, sensitivity="1FS/g"), machine_class="I")
    assert halved.velocity_rms_mm_s == pytest.approx(1.65, rel=0.01)
    refused = card.run(*words)
    assert refused.code == 2 and "--force" in refused.err


@pytest.mark.parametrize(("how", "warned"), [("SIGINT", set()), ("SIGKILL", {"truncated"})])
def test_a_capture_survives_its_end(card, out, how, warned):
    process = recording_for(card, out, 2)
    on_disk_s = out.stat().st_size / BYTES_A_SECOND
    process.send_signal(getattr(signal, how))
    assert finished(process).code == (0 if how == "SIGINT" else -9)
    assert rl.read(out).duration_s > on_disk_s - 1 < soundfile.info(out).duration
    assert {one.code for one in rl.read(out).warnings} == warned
    assert velocity(out) == pytest.approx(3.3, rel=0.01)


@pytest.mark.parametrize("how", ["SIGKILL", "SIGSTOP"])
def test_a_pulled_cable_ends_the_capture_and_keeps_the_data(card, out, how):
    process = recording_for(card, out, 2)
    card.server.send_signal(getattr(signal, how))
    outcome = finished(process)
    assert outcome.code == 2 and "stopped sending" in outcome.err and "kept" in outcome.err
    assert velocity(out) == pytest.approx(3.3, rel=0.01)


def test_a_full_disk_keeps_the_data(card, out):
    card.play(3.3)
    limited = (
        "import resource; from rotorlab.cli.main import main; "
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({2 * BYTES_A_SECOND},) * 2); main()"
    )
    outcome = finished(card.start("capture", out, *CALIBRATED, program=("-c", limited)))
    assert outcome.code == 2 and "Make room" in outcome.err
    assert rl.read(out).duration_s > 1.5
    assert velocity(out) == pytest.approx(3.3, rel=0.01)


def test_a_stall_is_either_survived_or_reported(card, out):
    process = recording_for(card, out, 1.5)
    process.send_signal(signal.SIGSTOP)
    time.sleep(3)
    process.send_signal(signal.SIGCONT)
    wait_for(lambda: out.stat().st_size > 5 * BYTES_A_SECOND)
    process.terminate()
    outcome = finished(process)
    assert outcome.code == 0
    assert ("dropped_samples" in outcome.warning_codes) == bool(rl.read(out).gaps)
    assert velocity(out) == pytest.approx(3.3, rel=0.01)


def test_an_uncalibrated_capture_is_saved_but_not_judged(card, out):
    card.play(80)
    outcome = card.run("capture", out, *PULSE, "--seconds", 1, "--class", "I")
    assert outcome.code == 2 and "--sensitivity" in outcome.err and "is clipping" in outcome.err
    assert rl.read(out).channels[0].unit == "FS"


def test_what_a_device_cannot_do_is_explained(card, out):
    assert "pulse" in [one["name"] for one in card.run("devices", "--json").json["audio"]]
    for words, told in (
        (("--device", "pulse", "--channels", 999), "48000"),
        (("--device", "nothing"), "pulse"),
        (("--device", "pulse", "--sensitivity", "100mV/g"), "FS/g"),
    ):
        outcome = card.run("capture", out, "--seconds", 1, *words)
        assert outcome.code == 2 and told in outcome.err and not out.exists()


# 3.3 mm/s at 50 Hz is 1.0367 m/s2.
@pytest.mark.parametrize("reference", ["3.3mm/s", "1.0367m/s2"])
def test_a_calibration_is_kept_and_used(card, out, reference):
    card.play(3.3)
    found = card.run("calibrate", *PULSE, "--reference", reference, "--seconds", 1, "--json").json
    (channel,) = found["channels"]
    assert float(channel["sensitivity"].removesuffix("FS/g")) == pytest.approx(0.5, rel=0.005)
    assert "calibration stored on" in card.run("capture", out, *PULSE, "--seconds", 1).out
    assert velocity(out) == pytest.approx(3.3, rel=0.01)


def test_the_monitor_logs_and_saves(card, tmp_path):
    card.play(3.3, seconds=60)
    log = tmp_path / "log.csv"
    saving = ("--save-on", "C", "--save-dir", tmp_path, "--fail-on", "C", "--json")
    outcome = card.run(
        "monitor", *CALIBRATED, "--class", "I", "--seconds", 3, "--log", log, *saving
    )
    rows = list(csv.DictReader(log.read_text().splitlines()))
    assert (outcome.code, [row["zone"] for row in rows]) == (3, ["C"] * 3)
    assert float(rows[-1]["peak_hz"]) == pytest.approx(50, abs=0.1)
    (saved,) = outcome.json["saved"]
    assert velocity(saved) == pytest.approx(3.3, rel=0.01)
