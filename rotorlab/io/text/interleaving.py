"""Refuse logs in which successive rows belong to different signals.

Read as one column, they would mix an accelerometer with a gyroscope and look like a recording.
"""

from collections.abc import Sequence

from rotorlab.errors import ReadError
from rotorlab.io.text import cells
from rotorlab.io.text.fields import Row

ROWS_NEEDED = 36
_LONGEST_CYCLE = 9


def refuse_interleaved(rows: Sequence[Row], where: str) -> None:
    tags = [_tag(row) for row in rows]
    distinct = [tag for tag in dict.fromkeys(tags) if tag]
    if len(tags) < 12 or len(distinct) < 2:
        return
    cyclic = any(
        tags[period:] == tags[:-period] and len(set(tags[:period])) == period
        for period in range(2, min(_LONGEST_CYCLE, len(tags) // 3) + 1)
    )
    common = [tag.lower() for tag in distinct if tags.count(tag) > 3]
    sensors = {"acc" in tag for tag in common} == {True, False}
    if cyclic or sensors:
        raise ReadError(
            f"{where}: rows of {distinct[0][:30]!r} and {distinct[1][:30]!r} take turns. Keep "
            "only the rows of one signal, or write all of a sample's values on one line."
        )


def _tag(row: Row) -> str:
    """The words and labels of a row that holds numbers."""
    parts = [cells.split_labelled(cell) for cell in row]
    words = [
        part[0] if part else cell
        for cell, part in zip(row, parts, strict=True)
        if part or cells.is_word(cell)
    ]
    return " ".join(filter(None, words)) if any(parts) else ""
