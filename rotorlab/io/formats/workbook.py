"""Spreadsheets: xls, xlsx, xlsb and ods."""

from functools import partial
from typing import BinaryIO

from rotorlab.extras import require
from rotorlab.io import limits
from rotorlab.io.formats.choice import best_table, settings_of
from rotorlab.io.table import Table
from rotorlab.io.text import table_from_rows

_SETTINGS_ROWS = 64


def read(stream: BinaryIO, name: str) -> Table:
    calamine = require("python_calamine", "python-calamine", f"Reading {name} (a spreadsheet)")
    stream.seek(0)
    book = calamine.CalamineWorkbook.from_filelike(stream)
    settings: list[tuple[str, str]] = []

    def read_sheet(title: str) -> Table:
        sheet = book.get_sheet_by_name(title)
        limits.check_columns(sheet.width, name)
        rows = sheet.to_python(skip_empty_area=False)
        if len(rows) <= _SETTINGS_ROWS:
            settings.extend(settings_of(rows))
        return table_from_rows(rows, name)

    title, table = best_table(
        {title: partial(read_sheet, title) for title in book.sheet_names}, name
    )
    table.metadata += settings
    table.origins["format"] = f"spreadsheet, {title!r}: {table.origins['format']}"
    return table
