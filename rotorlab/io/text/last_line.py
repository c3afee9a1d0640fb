"""Tell a last line that was cut off from one that only lacks its line end."""

import re

from rotorlab.io.text import cells
from rotorlab.io.text.dialect import Dialect
from rotorlab.io.text.encoding import decode

_FRACTION = re.compile(r"[.,](.*)")
_PADDED = re.compile(r"[.,]\d+0(?!\d)|[eE][-+]")


def is_cut_short(last: bytes, before: bytes, dialect: Dialect) -> bool:
    """Whether the line starts as those before it do, and stops where none of them could."""
    rows = [dialect.split(decode(line)) for line in before[-8192:].splitlines()[1:]]
    rows = [row for row in rows if any(map(_is_value, row))][-40:]
    row = dialect.split(decode(last))
    if len(rows) < 4 or not any(row) or (cells.is_word(row[0]) and _is_value(rows[-1][0])):
        return False
    at = len(row) - 1
    if all(any(map(_is_value, other[len(row) :])) for other in rows):
        return not cells.is_word(row[0]) or len(row) > 1
    column = [other[at] if at < len(other) else "" for other in rows]
    return all(map(_is_value, column)) and _is_stump(row[at], column)


def _is_value(cell: str) -> bool:
    return cells.classify(cell) in cells.VALUES


def _is_stump(cell: str, column: list[str]) -> bool:
    if not _is_value(cell):
        return cell in ("", "-") or not cells.is_absent(cell)
    own, *places = (len("".join(_FRACTION.findall(one))) for one in (cell, *column))
    if not any(places):
        # A whole number that lost a digit is a tenth of what it was.
        size, *sizes = (abs(cells.to_float(one, "")) for one in (cell, *column))
        return 5 * size < min(sizes) and max(sizes) < 2 * min(sizes)
    if own >= min(places):
        return False
    # A writer that drops trailing zeros gives a short number now and then.
    fixed = len(set(places)) == 1 and any(map(_PADDED.search, column))
    return fixed or (own == 0 and min(places) >= 2 and cell.strip("+-") != "0")
