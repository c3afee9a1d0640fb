import csv

import pytest

from tests.signals import write_machine


def test_a_bad_file_costs_one_row(cli, tmp_path):
    write_machine(tmp_path / "a.csv", 1.0, name="=1+1 (g)")
    (tmp_path / "b.csv").write_bytes(b"")
    write_machine(tmp_path / "c.csv", 6.0)
    table = tmp_path / "results.csv"
    for _ in range(2):
        outcome = cli("batch", tmp_path, "--out", table, "--class", "I", "--json")
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert (outcome.code, outcome.json["failed"]) == (1, 1)
    assert [(row["status"], row["zone"]) for row in rows] == [
        ("ok", "B"),
        ("error", ""),
        ("ok", "D"),
    ]
    assert float(rows[2]["velocity_rms_mm_s"]) == pytest.approx(6.0, rel=0.002)
    assert rows[0]["channel"].startswith("'=") and "empty" in rows[1]["error"]
