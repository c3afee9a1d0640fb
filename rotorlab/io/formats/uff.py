"""Universal files: the time responses among data sets 58 and 58b."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import BinaryIO

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.errors import ReadError
from rotorlab.io import limits
from rotorlab.io.formats.series import Series, floats, left_out, table_from_series
from rotorlab.io.table import Column, Table

_QUANTITIES = {8: "displacement", 11: "velocity", 12: "acceleration"}
_LINE_BYTES = 4096
_BLOCK_LINES = 8192


def read(stream: BinaryIO, name: str) -> Table:
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    series: list[Series] = []
    others: list[str] = []
    while line := stream.readline(_LINE_BYTES):
        if line.strip() in (b"-1", b""):
            continue
        if line[:7].strip().lower() not in (b"58", b"58b"):
            for _ in _body(stream):
                pass
            continue
        records = [_text(stream.readline(_LINE_BYTES)) for _ in range(11)]
        kind, count, even = (int(word) for word in records[6].split()[:3])
        binary = line[6:7].lower() == b"b" or line.split()[0].lower() == b"58b"
        width = (4 if kind in (2, 5) else 8) * (2 if kind > 4 else 1)
        raw = b""
        if binary:
            x_width = 0 if even else _abscissa_width(stream, count, width)
            length = count * (width + x_width)
            if not 0 <= length <= size - stream.tell():
                raise ReadError(f"{name} claims more samples than it holds. Copy it again.")
            raw = stream.read(length)
        if not _is_time_response(records, kind):
            others.append(_title(records, len(series) + len(others) + 1))
            for _ in _body(stream):
                pass
            continue
        if binary:
            times, values = _binary(raw, line, width, x_width)
            for _ in _body(stream):
                pass
        else:
            times, values = _ascii(stream, count, bool(even), name)
        series.append(_series(records, len(series) + len(others) + 1, times, values))
        limits.check_columns(len(series), name)
    if others and not series:
        raise ReadError(
            f"{name} holds spectra or other functions, not a waveform. "
            "Export the time response instead."
        )
    table = table_from_series(series, "UFF 58", name, "the data set's abscissa increment")
    table.signals_only = table.rate_hz is not None
    if others:
        table.warnings.append(left_out("the time responses", others))
    return table


def _text(line: bytes) -> str:
    try:
        return line.decode().rstrip()
    except UnicodeDecodeError:
        return line.decode("latin-1").rstrip()


def _body(stream: BinaryIO) -> Iterator[bytes]:
    """The lines up to the end of the data set, whose mark is a -1 within the first six columns."""
    while (line := stream.readline(_LINE_BYTES)) and not (
        line[:6].strip() == line.strip() == b"-1"
    ):
        yield line


def _is_time_response(records: list[str], kind: int) -> bool:
    function, abscissa = int(records[5][:5]), int(records[7].split()[0])
    return (
        kind in (2, 4)
        and (function == 1 or (function == 0 and abscissa in (0, 17)))
        and abscissa != 18
    )


def _title(records: list[str], number: int) -> str:
    labels = (records[0].strip(), records[8][26:46].strip())
    return next((text for text in labels if text.upper() not in ("", "NONE")), f"ch{number}")


def _abscissa_width(stream: BinaryIO, count: int, width: int) -> int:
    """Single precision by the standard, but some write doubles and misstate the byte count.
    Where the data set ends tells the two apart."""
    start = stream.tell()
    stream.seek(start + count * (width + 4))
    is_single = stream.read(16).split()[:1] in ([], [b"-1"])
    stream.seek(start)
    return 4 if is_single else 8


def _binary(
    raw: bytes, line: bytes, width: int, x_width: int
) -> tuple[FloatArray | None, FloatArray]:
    byte_order, number_format = line.split()[1:3]
    if number_format != b"2":
        raise ValueError("its numbers are not IEEE 754")
    order = "<" if byte_order == b"1" else ">"
    if not x_width:
        return None, floats(np.frombuffer(raw, f"{order}f{width}"))
    pairs = np.frombuffer(raw, [("x", f"{order}f{x_width}"), ("y", f"{order}f{width}")])
    return floats(pairs["x"]), floats(pairs["y"])


def _ascii(
    stream: BinaryIO, count: int, even: bool, name: str
) -> tuple[FloatArray | None, FloatArray]:

    lines, blocks = _body(stream), [np.empty(0)]
    while text := b" ".join(islice(lines, _BLOCK_LINES)):
        # Fortran writes D for E, and a minus sign may fill the blank between two fields.
        text = text.upper().replace(b"D", b"E").replace(b"-", b" -").replace(b"E -", b"E-")
        blocks.append(np.array(text.split(), np.float64))
    wanted = count if even else 2 * count
    numbers = np.concatenate(blocks)[:wanted]
    if len(numbers) < wanted:
        raise ReadError(f"{name} claims more samples than it holds. Copy it again.")
    return (None, numbers) if even else (floats(numbers[::2]), floats(numbers[1::2]))


def _series(
    records: list[str], number: int, times: FloatArray | None, values: FloatArray
) -> Series:
    unit = records[8][47:].strip()
    column = Column(
        _title(records, number),
        values,
        None if unit.upper() == "NONE" else unit,
        _QUANTITIES.get(int(records[8].split()[0])),
        origin="the data set's ordinate",
    )
    seconds = 1e-3 if records[7][47:].strip() == "ms" else 1.0
    if times is not None:
        return Series(column, times=times * seconds)
    step = seconds * float(
        re.findall(r"[-+]?[\d.]+(?:E[-+]?\d+)?", records[6].upper().replace("D", "E"))[4]
    )
    return Series(column, 1 / step if step > 0 else None)
