"""Delimited text and rows of cells to a `Table`.

A file is read in two steps: its `Layout` is found from the first lines, and the rest is parsed
block by block. `open_text` gives the two apart, for a file that is larger than memory.
"""

from rotorlab.io.text.reader import open_text, read_text
from rotorlab.io.text.sheets import TypedCells, split_text, table_from_rows

__all__ = ["TypedCells", "open_text", "read_text", "split_text", "table_from_rows"]
