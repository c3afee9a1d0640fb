"""Tables that arrive as cells: spreadsheets, and small tables that people type."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO

import numpy as np

from rotorlab.errors import ReadError
from rotorlab.io.table import Table
from rotorlab.io.text import cells
from rotorlab.io.text.collect import collect, no_numbers
from rotorlab.io.text.dialect import NO_SEPARATOR, detect_dialect, is_declaration
from rotorlab.io.text.encoding import decode, line_chunks
from rotorlab.io.text.fields import Row
from rotorlab.io.text.layout import Layout, find_layout
from rotorlab.io.text.rows import Block, RowJudge

_BLOCK_ROWS = 4096


def table_from_rows(rows: Iterable[Sequence[object]], name: str) -> Table:
    """Read rows of text, numbers, dates, times and None as the lines of a text file would be."""
    sheet = rows if isinstance(rows, list) else list(rows)
    count = min(len(sheet), _BLOCK_ROWS)
    layout = find_layout(lambda at: _as_text(sheet[at]), count, NO_SEPARATOR, name)
    if layout is None:
        raise no_numbers(name) if sheet else ReadError(f"{name} is empty.")
    origin = f"a sheet of cells, data from row {layout.first_row + 1}"
    return collect(_blocks(sheet, layout, name), layout, len(sheet), origin, name)


def _as_text(row: Sequence[object]) -> Row:
    return [_cell_text(cell) for cell in row] or [""]


def _cell_text(cell: object) -> str:
    text = "" if cell is None else str(cell).strip()
    # The exponent keeps 1.234 from being taken for a thousand and more.
    return text + "e0" if isinstance(cell, float) and cells.may_be_grouped(text) else text


def _blocks(sheet: list[Sequence[object]], layout: Layout, name: str) -> Iterator[Block]:
    judge = RowJudge(layout, name)
    for start in range(layout.first_row, len(sheet), _BLOCK_ROWS):
        rows = [_as_text(row) for row in sheet[start : start + _BLOCK_ROWS]]
        at = np.arange(len(rows), dtype=np.int64)
        yield judge.mend(np.empty((len(layout.places), len(rows))), at, at + start + 1, rows, 0)


@dataclass(frozen=True)
class TypedCells:
    """The rows that are not empty, with the line number of each and the file's decimal mark."""

    rows: list[Row]
    lines: list[int]
    decimal: str

    def number(self, cell: str) -> float | None:
        """The value of a cell that holds only a number."""
        if cells.classify(cell) is not cells.Kind.NUMBER:
            return None
        value = cells.to_float(cell, self.decimal)
        return None if np.isnan(value) else value


def split_text(data: bytes, name: str) -> TypedCells:
    """Decode a small table and split it into cells, whatever its encoding and separator."""
    lines = [decode(line) for line in b"".join(line_chunks(BytesIO(data), name)).splitlines()]
    if not any(map(str.strip, lines)):
        raise ReadError(f"{name} is empty.")
    dialect = detect_dialect(lines, name)
    split = {at: dialect.split(line) for at, line in enumerate(lines, 1)}
    rows = {at: row for at, row in split.items() if any(row) and not is_declaration(lines[at - 1])}
    numbers = [
        cell for row in rows.values() for cell in row if cells.classify(cell) is cells.Kind.NUMBER
    ]
    sure = "".join(cell for cell in numbers if not cells.may_be_grouped(cell))
    marks = sure if "." in sure or "," in sure else "".join(numbers)
    return TypedCells(list(rows.values()), list(rows), max(".,", key=marks.count))
