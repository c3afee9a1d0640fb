"""Parquet, a block of one column at a time."""

import contextlib
import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

from rotorlab.errors import ReadError
from rotorlab.extras import require
from rotorlab.io import limits
from rotorlab.io.formats.series import joined
from rotorlab.io.table import Column, Table

_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_BLOCK_ROWS = 1 << 17
_BUFFER_BYTES = 1 << 20


def read(stream: BinaryIO, name: str) -> Table:
    arrow = require("pyarrow", "pyarrow", f"Reading {name} (Parquet)")
    size = stream.seek(0, io.SEEK_END)
    file = require("pyarrow.parquet", "pyarrow", "Reading Parquet").ParquetFile(
        stream, pre_buffer=False, buffer_size=_BUFFER_BYTES
    )
    schema = file.schema_arrow
    limits.check_columns(len(schema), name)
    limits.check_values(file.metadata.num_rows * len(schema), name)
    limits.check_unpacked(file.metadata.num_rows * len(schema), size, name)
    # pandas stores its index last, and a time column is looked for first.
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    columns = []
    for field in sorted(schema, key=lambda field: field.name not in index):
        column = _column(arrow, file, field, name)
        if column is not None and field.name.startswith("__index_level_") and not column.stamps:
            column.name = "time" if column.unit or arrow.types.is_floating(field.type) else "index"
        if column is not None:
            column.unit = column.unit or (field.metadata or {}).get(b"unit", b"").decode() or None
            columns.append(column)
    pairs = [
        (key.decode(errors="replace"), text.decode(errors="replace"))
        for key, text in (file.metadata.metadata or {}).items()
        if not key.lower().startswith((b"pandas", b"arrow:"))
    ]
    return Table(columns, {"format": "Parquet"}, pairs)


def _column(arrow: Any, file: Any, field: Any, name: str) -> Column | None:
    types, title, kind, rows = arrow.types, field.name, field.type, file.metadata.num_rows
    if types.is_timestamp(kind) or types.is_duration(kind) or types.is_time(kind):
        seconds = joined(_blocks(file, title, f"int{kind.bit_width}"), rows)
        seconds /= _PER_SECOND[kind.unit]
        if types.is_duration(kind):
            return Column(title, seconds, "s")
        return Column(title, seconds, stamps="clock" if types.is_time(kind) else "datetime")
    if (
        types.is_integer(kind)
        or types.is_floating(kind)
        or types.is_decimal(kind)
        or types.is_boolean(kind)
    ):
        return Column(title, joined(_blocks(file, title, "float64"), rows))
    if types.is_string(kind) or types.is_large_string(kind):
        from rotorlab.io.text import table_from_rows

        cells = file.read([title], use_threads=False).column(0)
        with contextlib.suppress(ReadError):  # a column of labels
            parsed = table_from_rows([[text] for text in cells.to_pylist()], name).columns
            if len(parsed) == 1 and len(parsed[0].values) == len(cells):
                return replace(parsed[0], name=title)
    return None


def _blocks(file: Any, title: str, kind: str) -> Iterator[Any]:
    for batch in file.iter_batches(_BLOCK_ROWS, columns=[title], use_threads=False):
        yield batch.column(0).cast(kind, safe=False).to_numpy(zero_copy_only=False)
