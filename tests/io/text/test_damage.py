"""Damaged, ambiguous and oversized files."""

import subprocess
import sys
import tracemalloc
from contextlib import suppress
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from rotorlab.errors import ReadError
from rotorlab.io import limits
from rotorlab.io.text import encoding, open_text, read_text

CLEAN = np.array([np.arange(50.0), np.arange(50) % 7 + 0.5, np.arange(50) % 3 - 0.25])
LINES = [f"{n:.0f},{x},{y}" for n, x, y in CLEAN.T]


def read(lines):
    data = lines if isinstance(lines, bytes) else "\n".join([*lines, ""]).encode()
    return read_text(BytesIO(data), "test.csv")


def values(table):
    return np.array([column.values for column in table.columns])


@pytest.mark.parametrize("row", [0, 1, 3, 25, 48])
@pytest.mark.parametrize("garbled", ["x@ß\0", "25,1", "25,1.5,026,2.5,1.75", "?5,1..5,2-", "Error"])
def test_a_garbled_row_keeps_its_place(row, garbled):
    table = read(["n,x,y", *LINES[:row], garbled, *LINES[row + 1 :]])
    expected = CLEAN.copy()
    expected[:, row] = np.nan
    assert [column.name for column in table.columns] == ["n", "x", "y"]
    if row == 0:  # nothing comes before it, so it may be left out
        assert_array_equal(values(table)[:, -49:], CLEAN[:, 1:])
    else:
        assert_array_equal(values(table), expected)
        assert f"Line {row + 2} " in table.warnings[0].message


@pytest.mark.parametrize(
    "mark", ["", "NaN", "nan", "NA", "#N/A", "null", "-", "inf", "-1.#IND", "1.2.3"]
)
@pytest.mark.parametrize("row", [0, 20])
def test_a_missing_cell_costs_only_itself(mark, row):
    lines = list(LINES)
    lines[row] = f"{row},{mark},{CLEAN[2, row]}"
    expected = CLEAN.copy()
    expected[1, row] = np.nan
    assert_array_equal(values(read(["n,x,y", *lines])), expected)


@pytest.mark.parametrize("mark", ["", "NaN", "#N/A"])
def test_a_channel_with_no_values_is_kept(mark):
    table = read(["n,x,y,z", *(f"{line},{mark}" for line in LINES)])
    assert table.columns[3].name == "z"
    assert np.isnan(table.columns[3].values).all()


def test_a_file_of_only_missing_signal_is_read():
    assert np.isnan(values(read(["x", *["NaN"] * 30]))).all()


@pytest.mark.parametrize("end", [15, 40])
def test_a_channel_that_ends_early(end):
    table = read(["n,x,y", *LINES[:end], *(line.rpartition(",")[0] for line in LINES[end:])])
    expected = CLEAN.copy()
    expected[2, end:] = np.nan
    assert_array_equal(values(table), expected)


def test_a_slow_channel_on_every_tenth_row():
    lines = [line + (",20.5" if n % 10 == 0 else "") for n, line in enumerate(LINES)]
    assert_array_equal(values(read(["n,x,y,temp", *lines]))[:3], CLEAN)


def test_empty_cells_without_a_time_column_keep_their_place():
    lines = [line.partition(",")[2] for line in LINES]
    lines[20] = ","
    assert np.isnan(values(read(lines))).sum(axis=0).nonzero()[0].tolist() == [20]


def test_missing_marks_in_a_single_column_keep_their_place():
    lines = [str(x) for x in CLEAN[1]]
    lines[10], lines[20], lines[30] = '""', "#N/A", "ERR"
    assert np.isnan(values(read(["x", *lines]))[0]).nonzero()[0].tolist() == [10, 20, 30]


def test_a_log_that_starts_inside_a_number():
    table = read(["7,0.5", *(f"{12340 + 10 * n},1.5" for n in range(30))])
    assert table.columns[0].values[0] == 12340


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n\n", "is empty"),
        (bytes(range(256)) * 9, "binary"),
        (bytes(5000), "binary"),
        (b"time,x,y\n", "no columns of numbers"),
        (b"Dear reader,\nthis is prose.\n", "no columns of numbers"),
        (b"12,5\n13,7\n11,2\n12,9\n", r"line 1.*'12,5'.*sep=;"),
        (b"a,b\n" + b'"1,234","2,345"\n' * 9, "line 2.*'1,234'.*thousands"),
        (b"5,000\t0.25\n" * 9, "'5,000'.*thousands"),
        (b">x:0.5\n>y:1.5\n" * 30, "take turns"),
        (b"0.1,acc,0.5\n0.1,gyro,1.5\n" * 30, "'acc' and 'gyro' take turns"),
        (b"Acceleration X: 1.5, Y: 2.5 m/s^2\nTemperature: 25.1 degC\n\n" * 30, "take turns"),
        (b"1.5," * 900 + b"\n", "a row for each sample"),
        (b"t,x\n" + b"0,001,-0,25\n" * 9, "both decimals and columns"),
        (b"t,a\n" + b"1,0.5\n" * 30 + b"t,b\n" + b"1,0.5\n" * 30, "line 32: a second table"),
        (b"1.5," * 5000 + b"\n", "columns; the limit"),
        (b"1" * (2 * limits.MAX_LINE_BYTES), "a line of more than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_their_cause(data, message):
    with pytest.raises(ReadError, match=message):
        read(data)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_VALUES"])
def test_size_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(ReadError, match="Split it"):
        read(LINES)


PIECES = [
    *'01,,;\t\n\n\n\r ."-e#x:',
    "1.5",
    "2,5",
    "12:00:01",
    "2024-01-02",
    "NaN",
    " -> ",
    "é",
    "\0",
    "1,2,3\n" * 7,
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_text_is_read_or_refused(pieces):
    with suppress(ReadError):
        table = read("".join(pieces).encode())
        assert len({len(column.values) for column in table.columns}) == 1


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_chunk_edges_change_nothing(monkeypatch, codec, end):
    monkeypatch.setattr(encoding, "FIRST_CHUNK_BYTES", 400)
    monkeypatch.setattr(encoding, "CHUNK_BYTES", 14)
    monkeypatch.setattr("rotorlab.io.text.reader.FIRST_CHUNK_BYTES", 400)
    table = read(end.join([*LINES[:45], "oops", *LINES[46:], "Done", ""]).encode(codec))
    assert_array_equal(np.delete(values(table), 45, axis=1), np.delete(CLEAN, 45, axis=1))
    assert "Line 46 " in table.warnings[0].message


def test_memory_is_the_arrays_and_a_fixed_amount():
    rows = 1_000_000
    data = b"0.125,-1.5,2.25,3.0\n" * rows
    read(LINES)
    tracemalloc.start()
    try:
        streamed = sum(block.values.shape[1] for block in open_text(BytesIO(data), "a").blocks)
        streaming_peak = tracemalloc.get_traced_memory()[1]
        read(data)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert streamed == rows
    assert streaming_peak < 10e6
    assert peak < 1.2 * rows * 4 * 8 + 10e6


def test_pandas_is_not_imported():
    script = (
        "import io, sys; from rotorlab.io.text import read_text;"
        "read_text(io.BytesIO(b'12:00:01,1.5\\n' * 9), 'a'); sys.exit('pandas' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
