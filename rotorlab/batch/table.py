"""The table that a batch writes. It loads no numerical library, so that a batch starts at once."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from itertools import islice
from pathlib import Path
from typing import Any, get_args

from rotorlab.errors import ReadError
from rotorlab.extras import require
from rotorlab.files import PathLike, csv_text

FORMAT = 1
CSV_START = "file,channel,status,zone,"
_PARQUET_ROWS = 4096


@dataclass(frozen=True)
class Row:
    """One channel of a file, or of a window of it. A file that failed has one row.

    Attributes:
        status: "ok", "warning" or "error".
        warnings, findings: codes and faults, joined by semicolons.
        time: ISO 8601, of this row's first sample, with a zone only if its source gave one.
        time_source: "contents", "name", or empty.
        start_s: where the window starts within the file.
        rms, peak: of the whole waveform about its mean, in `unit`.
        peak_hz: the largest line of velocity in the band.
    """

    file: str
    channel: str = ""
    status: str = "error"
    zone: str = ""
    velocity_rms_mm_s: float | None = None
    warnings: str = ""
    error: str = ""
    machine: str = ""
    point: str = ""
    time: str = ""
    time_source: str = ""
    start_s: float | None = None
    duration_s: float | None = None
    rate_hz: float | None = None
    rpm: float | None = None
    standard: str = ""
    limit_ab_mm_s: float | None = None
    limit_bc_mm_s: float | None = None
    limit_cd_mm_s: float | None = None
    band_low_hz: float | None = None
    band_high_hz: float | None = None
    unit: str = ""
    rms: float | None = None
    peak: float | None = None
    crest_factor: float | None = None
    kurtosis: float | None = None
    peak_hz: float | None = None
    findings: str = ""
    simulated: str = ""
    format: int = FORMAT

    @property
    def limits_mm_s(self) -> tuple[float, float, float] | None:
        low, middle, high = self.limit_ab_mm_s, self.limit_bc_mm_s, self.limit_cd_mm_s
        return (low, middle, high) if low and middle and high else None


COLUMNS = tuple(one.name for one in fields(Row))
_NUMBERS = frozenset(one.name for one in fields(Row) if float in get_args(one.type))


def is_parquet(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (".parquet", ".pq")


def is_table(path: PathLike) -> bool:
    """Whether a file is a batch's table, by its contents."""
    try:
        with Path(path).open("rb") as stream:
            head = stream.read(200)
            if head.startswith(b"PAR1"):
                stream.seek(max(0, stream.seek(0, 2) - 65536))
                return b"rotorlab_batch_format" in stream.read()
    except OSError:
        return False
    words = re.findall(rb"[a-z]+", head.replace(b"\0", b""))
    return words[:4] == CSV_START.encode().split(b",")[:4]


def write_rows(path: Path, rows: Iterable[Row], *, parquet: bool) -> None:
    if parquet:
        _write_parquet(path, iter(rows))
        return
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(COLUMNS)
        writer.writerows(map(_cell, vars(row).values()) for row in rows)


def read_rows(path: PathLike) -> Iterator[Row]:
    """The rows of a table, also after a spreadsheet has saved it again."""
    if not is_table(path):
        cause = "is not a table from `rotorlab batch`" if Path(path).exists() else "does not exist"
        raise ReadError(f"{path} {cause}. Make one with: rotorlab batch FOLDER --out results.csv")
    with Path(path).open("rb") as stream:
        packed = stream.read(4) == b"PAR1"
    for line, cells in enumerate(_parquet_cells(path) if packed else _csv_cells(path), 2):
        if str(cells.get("status")).strip() not in ("ok", "warning", "error"):
            continue  # an empty row, or a total that someone added
        try:
            if float(cells.get("format") or FORMAT) > FORMAT:
                raise ReadError(f"{path} was written by a newer rotorlab. Upgrade to read it.")
            known = {key: _value(key, cells[key]) for key in COLUMNS[:-1] if key in cells}
        except ValueError as error:
            raise ReadError(f"{path}, row {line}: {error}. Mend it, or run batch again.") from None
        yield Row(**known)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.7g}" if math.isfinite(value) else ""
    # The csv module leaves a lone carriage return unquoted, and readers end the row there.
    return csv_text(value).replace("\r", "\\r") if isinstance(value, str) else value


def _value(key: str, cell: Any) -> Any:
    if key not in _NUMBERS:
        text = str(cell or "")
        return text[1:] if text[:1] == "'" and csv_text(text[1:]) == text else text.strip()
    if cell is None or not str(cell).strip():
        return None
    text = str(cell).strip()
    # We never write trailing zeros, so these are a spreadsheet's marks between thousands.
    grouped = key in ("rpm", "rate_hz") and re.fullmatch(r"[1-9]\d{0,2}([,. ])\d{3}", text)
    try:
        if grouped and (grouped[1] != "." or text.endswith("0")):
            raise ValueError(text)
        number = float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f"{key} is {text!r}, which is not a plain number") from None
    return number if math.isfinite(number) else None


def _csv_cells(path: PathLike) -> Iterator[dict[str, Any]]:
    with Path(path).open("rb") as raw:
        head = raw.read(1 << 16)
    wide = (
        "utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-16-le" if head[1] == 0 else ""
    )
    legacy = "\ufffd" in head.decode("utf-8", "replace")[:-1]
    encoding = wide or ("cp1252" if legacy else "utf-8-sig")
    with Path(path).open(encoding=encoding, errors="replace", newline="") as stream:
        separator = max(",;\t", key=stream.readline().count)
        stream.seek(0)
        try:
            table = csv.DictReader(stream, delimiter=separator, skipinitialspace=True)
            table.fieldnames = [name.strip() for name in table.fieldnames or ()]
            yield from table
        except csv.Error as error:
            raise ReadError(f"{path} is damaged: {error}. Run batch again.") from None


def _parquet_cells(path: PathLike) -> Iterator[dict[str, Any]]:
    parquet = require("pyarrow.parquet", "pyarrow", "Reading Parquet")
    for some in parquet.ParquetFile(path).iter_batches(_PARQUET_ROWS):
        yield from some.to_pylist()


def _write_parquet(path: Path, rows: Iterator[Row]) -> None:
    arrow = require("pyarrow", "pyarrow", "Writing Parquet")
    parquet = require("pyarrow.parquet", "pyarrow", "Writing Parquet")
    kinds = [(name, arrow.float64() if name in _NUMBERS else arrow.string()) for name in COLUMNS]
    schema = arrow.schema(
        [*kinds[:-1], ("format", arrow.int64())], {"rotorlab_batch_format": str(FORMAT)}
    )
    with parquet.ParquetWriter(path, schema) as table:
        while some := list(islice(rows, _PARQUET_ROWS)):
            table.write_table(arrow.Table.from_pylist([vars(row) for row in some], schema))
