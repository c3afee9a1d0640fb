"""Spreadsheets: xls, xlsx, xlsb and ods."""

import re
import zipfile
from functools import partial
from typing import BinaryIO

from rotorlab.errors import ReadError
from rotorlab.extras import require
from rotorlab.io import limits
from rotorlab.io.formats.choice import best_table, settings_of
from rotorlab.io.table import Table
from rotorlab.io.text import table_from_rows

_SETTINGS_ROWS = 64
_LAST_CELL = re.compile(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"')


def check_extents(archive: zipfile.ZipFile, name: str) -> None:
    """The library allocates a sheet's whole rectangle, and ends the process if it cannot."""
    for part in archive.namelist():
        if part.startswith("xl/worksheets/"):
            with archive.open(part) as sheet:
                corner = _LAST_CELL.search(sheet.read(4096))
            if corner:
                width = sum((letter - 64) * 26**at for at, letter in enumerate(corner[1][::-1]))
                if width * int(corner[2]) > limits.MAX_SHEET_CELLS:
                    raise ReadError(
                        f"{name} has a sheet of more than {limits.MAX_SHEET_CELLS:,} cells. "
                        "Delete stray cells far from the data, or export the sheet as CSV."
                    )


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
