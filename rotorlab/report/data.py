"""Results as JSON and as CSV."""

import csv
import dataclasses
import math
import sys
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import PurePath
from typing import Any

from rotorlab.files import PathLike, csv_text, replacing

Columns = Mapping[str, Iterable[Any]]


def plain_data(value: Any) -> Any:
    """Only what JSON holds: NaN becomes None, and fields left out of a repr are left out."""
    if dataclasses.is_dataclass(value):
        shown = [one.name for one in dataclasses.fields(value) if one.repr]
        return {name: plain_data(getattr(value, name)) for name in shown}
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    np = sys.modules.get("numpy")  # no array exists unless it is loaded, and loading it is slow
    if np and isinstance(value, np.ndarray | np.generic):
        return plain_data(value.tolist())
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, datetime):
        return value.isoformat()
    return str(value) if isinstance(value, PurePath) else value


def columns_of(records: Iterable[Any]) -> dict[str, list[Any]]:
    """A column for each simple field of some dataclasses or mappings."""
    rows = [plain_data(record) for record in records]
    names = dict.fromkeys(name for row in rows for name in row)
    nested = {name for row in rows for name, cell in row.items() if isinstance(cell, list | dict)}
    return {name: [row.get(name) for row in rows] for name in names if name not in nested}


def write_columns(path: PathLike, columns: Columns) -> None:
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream,
    ):
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(csv_text, columns))
        writer.writerows(map(_cell, row) for row in zip(*columns.values(), strict=True))


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.9g}" if math.isfinite(value) else ""
    return csv_text(value) if isinstance(value, str) else value
