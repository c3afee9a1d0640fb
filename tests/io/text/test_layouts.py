"""One known signal, written as many instruments would write it."""

from datetime import UTC, datetime, timedelta
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from rotorlab.io.text import read_text

T = np.arange(60) / 100
X = np.round(2 * np.sin(37 * T), 4)
Y = np.round(9.8 + np.cos(53 * T), 4)


def read(text, encoding="utf-8"):
    return read_text(BytesIO(text.encode(encoding)), "test.csv")


def body(style, comma=False):
    text = "".join(style.format(t=t, x=x, y=y) + "\n" for t, x, y in zip(T, X, Y, strict=True))
    return text.replace(".", ",") if comma else text


def values(table):
    return np.array([column.values for column in table.columns])


CSV = body("{t},{x},{y}")
TXY = ["t", "x", "y"]
UNNAMED = [None] * 3
LAYOUTS = {
    "declared": ("sep=;\nt;x;y\n" + body("{t};{x};{y}", True), TXY),
    "quoted commas": ("t,x,y\n" + body('"{t}","{x}","{y}"', True), TXY),
    "aligned": ("# t x y\n" + body("  {t:8.3f} {x:10.4f}\t{y:10.4f} "), TXY),
    "numpy": ("# t,x,y\n" + body("{t:.18e},{x:.18e},{y:.18e}"), TXY),
    "blanks and commas": (body("{t} {x} {y}", True), UNNAMED),
    "blank names": (
        "Time (s) Acc X (g) Acc Y (g)\n" + body("{t} {x} {y}"),
        ["Time (s)", "Acc X (g)", "Acc Y (g)"],
    ),
    "comma and tab": ("t,x,y\n" + body("{t},\t{x},\t{y}"), TXY),
    "final semicolon": (body("{t},{x},{y};"), UNNAMED),
    "bars": ("| t | x | y |\n|---|---|---|\n" + body("| {t} | {x} | {y} |"), TXY),
    "labels": ("Booting\nMPU6050 found!\n" + body("t:{t} x:{x} y:{y}"), TXY),
    "comma labels": (body("t={t}, x={x}, y={y}"), TXY),
    "spaced labels": (body("t: {t}  x: {x}  y: {y}"), TXY),
    "labels and units": (body("t: {t} s, x: {x} g, y: {y} m/s^2"), TXY),
    "tab labels": (body("t = {t}\tx = {x}\ty = {y}"), TXY),
    "bar labels": (body("t = {t} | x = {x} | y = {y}"), TXY),
    "json lines": (body('{{"t": {t}, "x": {x}, "y": {y}}}'), TXY),
    "tuples": (body("({t}, {x}, {y})"), UNNAMED),
    "suffixes": ("t,x,y\n" + body("{t}s,{x}g,{y} g"), TXY),
    "unicode minus": (CSV.replace("-", "−"), UNNAMED),
    "fortran": (body("{t:.5E} {x:.5E} {y:.5E}").replace("E", "D"), UNNAMED),
    "text columns": ("id,t,note,x,y,ok\n" + body('S1,{t},"a, b",{x},{y},True'), TXY),
    "footer": ("t,x,y\n" + CSV + "\nMean,0.1,9.8\nMax,2,10.8\nEnd of data\n", TXY),
    "rare remarks": ("t,x,y,Event\n" + body("{t},{x},{y},").replace(",\n0.5,", ",bump\n0.5,"), TXY),
    "padding": ("t,x,y\n" + CSV + "\0" * 2_000_000, TXY),
    "empty rows": ("t,x,y\n,,\n" + body("{t},{x},{y}\n,,\n"), TXY),
    "doubled line ends": ("t,x,y\r\r\n" + CSV.replace("\n", "\r\r\n"), TXY),
    "repeated heading": ("t,x,y\n" + CSV.replace("\n0.3,", "\nt,x,y\n# note\n0.3,"), TXY),
    "settings under the units": ("t,x,y\ns,g,g\nSlot A,Slot B,Slot C\n" + CSV, TXY),
    "signs that stand off": ("t,x,y\n" + CSV.replace(",-", ",- "), TXY),
    "a device's address": ("t,id,x,y\n" + body("{t},WT9(d1:2a),{x},{y}"), TXY),
    "settings for each channel": (
        "Name,t,x,y\nSize,60,60,60\nOffset,0,0,0\n\n" + body(",{t},{x},{y}"),
        TXY,
    ),
    "no last line end": ("t,x,y\n" + CSV.rstrip(), TXY),
    "cut first line": ("34,9.8\n" + CSV, UNNAMED),
    "numbered heading": ("0,1,2\n" + CSV, ["0", "1", "2"]),
    "numbers above": ("1000,3,1\nt,x,y\n" + CSV, TXY),
    "padded title": ("Pump 3,,\nRate,100,\n,,\nt,x,y\n" + CSV, TXY),
    "wide preamble": ("".join(f"Key {n},{n},{n}\n" for n in range(45)) + "t,x,y\n" + CSV, TXY),
    "other separator above": (
        "Made by A, B; C\nRate: 100 Hz\nt\tx\ty\n" + body("{t}\t{x}\t{y}"),
        TXY,
    ),
    "mixed marks": (
        "t;x;y\n"
        + "".join(
            f"{t};" + f"{x};{y}\n".replace(".", ",") for t, x, y in zip(T, X, Y, strict=True)
        ),
        TXY,
    ),
}


@pytest.mark.parametrize("case", LAYOUTS)
def test_layout_gives_the_signal(case):
    text, names = LAYOUTS[case]
    table = read(text)
    assert [column.name for column in table.columns] == names
    assert_allclose(values(table), [T, X, Y], rtol=1e-15)
    assert not table.warnings


@settings(max_examples=200)
@given(
    data=st.data(),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    style=st.sampled_from(["{!r}", "{:.4f}", "{:.3f}", "{:+.6E}", '"{:.5f}"', "{:12.5f}"]),
    titles=st.lists(st.sampled_from(["Pump 7", "# rate: 100 Hz", "", "Date: 2024-01-02"])),
    shape=st.tuples(st.integers(3, 80), st.integers(1, 6)),
    headed=st.booleans(),
    trailing=st.booleans(),
)
def test_any_dialect(data, marks, end, encoding, style, titles, shape, headed, trailing):
    separator, decimal = marks
    numbers = np.random.default_rng(data.draw(st.integers(0, 999))).normal(0, 3, shape)
    written = [[style.format(value) for value in row] for row in numbers.tolist()]
    names = [f"é{place}" for place in range(shape[1])]
    rows = [[cell.replace(".", decimal) for cell in row] for row in written]
    if shape[1] == 1 and decimal == ",":
        headed = True  # bare, it may truly be two columns of integers
    lines = [separator.join(row) + separator * trailing for row in [names] * headed + rows]
    table = read(end.join([*titles, *lines, ""]), encoding)
    expected = [[float(cell.strip('"')) for cell in row] for row in written]
    assert_allclose(values(table).T, expected, rtol=3e-16)
    if headed:
        assert [column.name for column in table.columns] == names


@pytest.mark.parametrize("heading", ["", "accel\n", "Pump\naccel\n"])
@pytest.mark.parametrize("comma", [False, True])
def test_single_column(heading, comma):
    assert_array_equal(values(read(heading + body("{x}", comma))), [X])


def test_two_columns_of_integers_are_not_one_of_decimals():
    counts = np.random.default_rng(2).integers(400, 600, (300, 2))
    assert_array_equal(values(read("".join(f"{a},{b}\n" for a, b in counts))).T, counts)


@pytest.mark.parametrize(("group", "decimal"), [",.", ".,", " ,", "'.", "\u202f,"])
@pytest.mark.parametrize("step", [0.25, 70.25, 70000.25])
def test_thousands(group, decimal, step):
    time = 990 + step * np.arange(60)
    text = "".join(f"{t:,.2f};{x}\n" for t, x in zip(time, X, strict=True))
    table = read(text.translate({ord(","): group, ord("."): decimal}))
    assert_array_equal(values(table), [time, X])


@pytest.mark.parametrize("start", [0, 990])
def test_grouped_count_among_decimal_points(start):
    count = start + np.arange(9000)
    table = read("n\tx\n" + "".join(f"{n:,}\t0.25\n" for n in count))
    assert_array_equal(table.columns[0].values, count)


@pytest.mark.parametrize("repeats", [1, 500])
@pytest.mark.parametrize("keys", [200, 5000])
def test_long_preamble(keys, repeats):
    table = read("".join(f"Key{n},{n}\n" for n in range(keys)) + "t,x,y\n" + CSV * repeats)
    assert_array_equal(values(table), np.tile([T, X, Y], repeats))


def test_units_row_and_metadata():
    table = read(
        "Pump 3\nRate;100;Hz\n# gain = 2, range: 4 g\nt;x;y\n[s];g;m/s²\n" + body("{t};{x};{y}"),
        "cp1252",
    )
    assert [(c.name, c.unit) for c in table.columns] == [("t", "s"), ("x", "g"), ("y", "m/s²")]
    assert table.metadata == [("Pump 3", ""), ("Rate", "100 Hz"), ("gain", "2"), ("range", "4 g")]


def test_metadata_to_the_right_of_the_data():
    lines = CSV.splitlines()
    lines[0] += ",,Rate,100"
    lines[1] += ",,Unit,g"
    table = read("t,x,y\n" + "\n".join(lines) + "\n")
    assert_array_equal(values(table), [T, X, Y])
    assert table.metadata == [("Rate", "100"), ("Unit", "g")]


def test_segments_of_a_labview_file_follow_one_another():
    segment = (
        "\t\nChannels\t2\t\t\nSamples\t60\t60\t\nY_Unit_Label\tg\tV\t\nX0\t0,0\t0,0\t\n"
        "Delta_X\t0,01\t0,01\t\n***End_of_Header***\t\t\t\nX_Value\ta\tb\tComment\n"
    ) + body("\t{x}\t{y}", True)
    table = read("LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\t\n" + segment * 3)
    assert_array_equal(values(table), np.tile([X, Y], 3))
    assert [(c.name, c.unit) for c in table.columns] == [("a", "g"), ("b", "V")]
    assert ("Delta_X", "0,01 0,01") in table.metadata
    assert not table.warnings


def test_a_setting_above_bare_numbers_is_no_heading():
    table = read("Sample rate,100\n" + body("{x},{y}"))
    assert [column.name for column in table.columns] == [None, None]
    assert table.metadata == [("Sample rate", "100")]


@pytest.mark.parametrize("line", ["Sample rate 100 Hz", "Sample rate,100", "fs=100", "Rate\t100"])
def test_a_setting_above_one_column_is_metadata(line):
    table = read(f"{line}\n" + body("{x}"))
    assert_array_equal(values(table), [X])
    assert table.metadata[0][1].startswith("100")


START = datetime(2024, 3, 4, 23, 59, 59, 700000, tzinfo=UTC)


@pytest.mark.parametrize(
    ("stamp", "rest", "kind"),
    [
        ("%Y-%m-%dT%H:%M:%S.%fZ", ",{x},{y}", "datetime"),
        ("%Y-%m-%d %H:%M:%S.%f+00:00", "\t{x}\t{y}", "datetime"),
        ("%Y/%m/%d %H:%M:%S.%f", " {x} {y}", "datetime"),
        ("%d.%m.%Y %H:%M:%S,%f", ";{x};{y}", "datetime"),
        ("%d/%m/%Y,%H:%M:%S.%f", ",{x},{y}", "datetime"),
        ("%m/%d/%Y %I:%M:%S.%f %p", ",{x},{y}", "datetime"),
        ("%m/%d/%Y %I:%M:%S.%f %p", " {x} {y}", "datetime"),
        ('"%d-%b-%Y %H:%M:%S.%f"', ",{x},{y}", "datetime"),
        ("%H:%M:%S:%f", ",{x},{y}", "clock"),
        ("0 days %H:%M:%S.%f", ",{x},{y}", "clock"),
        ("[%H:%M:%S.%f]", " {x} {y}", "clock"),
        ("[%Y-%m-%d %H:%M:%S.%f]", " {x},{y}", "datetime"),
        ("%H:%M:%S.%f", " {x},{y}", "clock"),
        ("%H:%M:%S.%f", " -> {x},{y}", "clock"),
        ("%H:%M:%S.%f", " -> x:{x} y:{y}", "clock"),
        ("%H:%M:%S.%f", " > {x}\t{y}", "clock"),
    ],
)
def test_stamps(stamp, rest, kind):
    times = [START + timedelta(seconds=t) for t in T]
    lines = [t.strftime(stamp) + rest.format(x=x, y=y) for t, x, y in zip(times, X, Y, strict=True)]
    table = read("\n".join(lines) + "\n")
    seconds = np.array([time.timestamp() for time in times])
    assert table.columns[0].stamps == kind
    expected = [seconds % 86400 if kind == "clock" else seconds, X, Y]
    assert_allclose(values(table), expected, rtol=0, atol=1e-6)


def test_a_time_zone_is_taken_off():
    table = read("".join(f"1970-01-01T07:00:{n:02}+07:00,0.5\n" for n in range(20)))
    assert_array_equal(table.columns[0].values, np.arange(20))


def test_serial_monitor_with_one_value_and_a_greeting():
    lines = [f"12:00:{t:06.3f} -> {x}\n" for t, x in zip(T, X, strict=True)]
    table = read("11:59:59.000 -> Sensor ready\n" + "".join(lines))
    assert_allclose(values(table), [43200 + T, X])
