import csv
import json
import subprocess
import sys

import pytest

from tests.signals import G, times, tone, write_csv, write_machine

ADI = ("--class", "I", "--unit", "V", "--sensitivity", "20mV/g")


@pytest.fixture
def pump(tmp_path):
    return write_machine(tmp_path / "pump.csv", 3.0)


def test_severity_in_json_and_in_words(cli, pump):
    verdict = cli("severity", pump, "--class", "II", "--json").json
    assert (verdict["standard"], verdict["zone"]) == ("ISO 2372", "C")
    assert (verdict["band_hz"], verdict["warnings"]) == ([10, 1000], [])
    assert verdict["channels"][0]["velocity_rms_mm_s"] == pytest.approx(3.0, rel=0.002)
    words = cli("severity", pump, "--power", "7.5kW").out
    assert "Zone C: 3.00 mm/s" in words and "1.5 mm/s to zone D" in words
    assert "class I (picked for 7.5 kW" in words


@pytest.mark.parametrize(("zone", "code"), [("b", 3), ("C", 3), ("D", 0), ("E", 2)])
def test_fail_on(cli, pump, zone, code):
    assert cli("severity", pump, "--class", "I", "--fail-on", zone).code == code


@pytest.mark.parametrize("missing", ["--unit", "--rate", "--class"])
def test_a_missing_fact_is_named(cli, tmp_path, missing):
    bare = write_csv(tmp_path / "bare.csv", {"x": tone(times(), 25, 3.0) / G})
    facts = {"--unit": "g", "--rate": "5120", "--class": "I"}
    del facts[missing]
    outcome = cli("severity", bare, *(word for pair in facts.items() for word in pair), "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert missing in outcome.err
    assert cli("info", bare, "--json").json["rate_hz"] is None
    assert cli("analyse", bare, "--rate", "5120", "--json").warning_codes == {"uncalibrated"}


def test_spectrum_exports_its_lines(cli, pump, tmp_path):
    table = tmp_path / "lines.csv"
    for _ in range(2):
        result = cli("spectrum", pump, "--quantity", "velocity", "--csv", table, "--json").json
    assert result["channels"][0]["unit"] == "mm/s"
    rows = {row[0]: row[1] for row in csv.reader(table.read_text().splitlines())}
    assert float(rows["25"]) == pytest.approx(3.0, rel=0.002)


def test_no_output_replaces_a_recording(cli, pump, tmp_path):
    other = write_machine(tmp_path / "other.csv", 1.0)
    before = pump.read_bytes(), other.read_bytes()
    for words in (("spectrum", pump, "--csv"), ("batch", pump, "--out")):
        for target in (pump, other):
            outcome = cli(*words, target)
            assert outcome.code == 2 and "--force" in outcome.err
    assert (pump.read_bytes(), other.read_bytes()) == before


@pytest.mark.parametrize("command", ["info", "spectrum", "analyze"])
@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots(cli, pump, tmp_path, command, kind, start):
    assert cli(command, pump, "--plot", tmp_path / f"p.{kind}").code == 0
    assert (tmp_path / f"p.{kind}").read_bytes().startswith(start)


def test_the_demo_judges_its_own_files(cli, tmp_path):
    outcome = cli("demo", "--out", tmp_path)
    assert "Simulated" in outcome.out and "Simulated" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    for name, zone in (("sound", "A"), ("unbalanced", "D"), ("balanced", "A")):
        verdict = cli("severity", tmp_path / f"{name}.csv", "--class", "I", "--json").json
        assert (verdict["zone"], verdict["simulated"]) == (zone, True)
    assert "zone D to zone A" in outcome.out
    job = cli("balance", "solve", tmp_path / "balance.toml", "--json").json
    # The fan hides 48 g at 70 degrees.
    weight = job["corrections"][0]
    assert abs(weight["mass_g"] - 48) < 0.5 and abs(weight["angle_deg"] - 250) < 1
    assert job["simulated"] and not job["warnings"]


def test_the_demo_leaves_a_users_files_alone(cli, tmp_path):
    for name in ("balance.toml", "trial.csv", "report.html"):
        own = tmp_path / name
        own.write_text("mine")
        assert cli("demo", "--out", tmp_path).code != 0
        assert list(tmp_path.iterdir()) == [own] and own.read_text() == "mine"
        own.unlink()


def test_a_verdict_loads_no_heavy_library(pump):
    program = (
        "import sys; from rotorlab.cli.main import run; run(sys.argv[1:]); "
        "print({'pandas', 'scipy.signal', 'matplotlib', 'pint'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", program, "severity", pump, "--class", "I"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.split()[-1] == b"set()"


def test_the_real_rig_matches_its_reference_levels(cli, recordings, tmp_path):
    table = tmp_path / "results.csv"
    assert cli("batch", recordings / "labelled/adi_spectraquest", "--out", table, *ADI).code == 0
    rows = list(csv.DictReader(table.read_text().splitlines()))
    entries = json.loads((recordings / "manifest.json").read_text("utf-8"))
    entries = [entry for entry in entries if "adi_spectraquest" in entry["path"]]
    assert len(entries) == 14
    for entry in entries:
        name = entry["path"].split("/")[-1]
        ours = [float(row["velocity_rms_mm_s"]) for row in rows if row["file"].endswith(name)]
        assert ours == pytest.approx(entry["velocity_rms_mm_s"], rel=0.03)
