"""Judging many files on all local cores."""

import csv
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from rotorlab.batch.rows import Row, Settings, rows_of
from rotorlab.condition.band import check_band_options
from rotorlab.condition.diagnosis.parts import Parts
from rotorlab.condition.standards import Limits, choose_limits
from rotorlab.errors import ReadError, require_positive
from rotorlab.files import PathLike, csv_text, refuse_foreign, replacing
from rotorlab.io.options import ReadOptions


@dataclass(frozen=True)
class Batch:
    table: Path
    files: int
    failed: int
    rows: tuple[Row, ...]


def run_batch(
    paths: PathLike | Iterable[PathLike],
    out: PathLike,
    *,
    machine_class: str | None = None,
    limits: Limits | None = None,
    reading: ReadOptions | None = None,
    rpm: float | None = None,
    band_hz: tuple[float, float] | None = None,
    filter: str = "sharp",
    diagnose: Parts | None = None,
    jobs: int | None = None,
    force: bool = False,
) -> Batch:
    """Judge files and folders into one table, with a row for each file and channel."""
    require_positive(jobs, "--jobs")
    check_band_options(rpm, band_hz, filter)
    refuse_foreign(out, "file,channel,status,", force=force)
    limits = limits or choose_limits(machine_class=machine_class)
    settings = Settings(reading or ReadOptions(), limits, rpm, band_hz, filter, diagnose)
    files = _files([paths] if isinstance(paths, str | os.PathLike) else paths, Path(out))
    # The kernels and the FFT release the GIL.
    with ThreadPoolExecutor(jobs or os.cpu_count()) as pool:
        rows = [row for some in pool.map(lambda p: rows_of(p, settings), files) for row in some]
    with replacing(out) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(one.name for one in fields(Row))
        writer.writerows(
            [csv_text(c) if isinstance(c, str) else c for c in astuple(r)] for r in rows
        )
    return Batch(Path(out), len(files), sum(row.status == "error" for row in rows), tuple(rows))


def _files(paths: Iterable[PathLike], out: Path) -> list[Path]:
    found = []
    for path in map(Path, paths):
        if not path.exists():
            raise ReadError(f"{path} does not exist. Check the name.")
        inside = (one for one in path.rglob("*") if one.is_file() and one.name[0] != ".")
        found += sorted(inside) if path.is_dir() else [path]
    found = [path for path in dict.fromkeys(found) if path.resolve() != out.resolve()]
    if not found:
        raise ReadError("There are no files to judge. Name files, or a folder that holds some.")
    return found
