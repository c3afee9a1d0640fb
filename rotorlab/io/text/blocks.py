"""Chunks of text to blocks of numbers, in bounded memory."""

import re
from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import FloatArray
from rotorlab.io import limits
from rotorlab.io.text import cells, kernel, stamps
from rotorlab.io.text.bulk import parse_in_bulk
from rotorlab.io.text.dialect import Dialect
from rotorlab.io.text.encoding import decode
from rotorlab.io.text.fields import Field
from rotorlab.io.text.last_line import is_cut_short
from rotorlab.io.text.layout import Layout
from rotorlab.io.text.rows import Block, RowJudge
from rotorlab.io.text.vector_kernel import parse_usual_rows

_BLOCK_VALUES = 2**17
_WORTH_PANDAS = 5000  # rows left by the kernel, past which importing pandas soon pays
_BULK_ROWS = 100
_MARK_ACTIONS = {".": kernel.POINT, ",": kernel.COMMA, "": kernel.EITHER}

# glibc hands freed memory back to the system, so that each file would pay again for every page,
# unless it has seen a block this large freed. The block is never touched, and so costs nothing.
np.empty(30 * 2**20, np.uint8)


def parse_blocks(
    chunks: Iterable[bytes], dialect: Dialect, layout: Layout, name: str, home: FloatArray
) -> Iterator[Block]:
    """Parse chunks of whole lines, the first of which starts at the layout's first row.

    Blocks of plain rows are written straight to their places in `home`, while it has room.
    """
    actions = np.array([_action(field) for field in layout.fields], dtype=np.int64)
    read = [layout.fields[place] for place in layout.places]
    judge = RowJudge(layout, name)
    capacity = _BLOCK_VALUES // len(read) + 8  # not a power of two, which would thrash the cache
    line = layout.first_row + 1
    previous = b""
    affixes = kernel.pack_affixes([field.affixes for field in layout.fields])
    separator = ord(dialect.separator)
    skip_empty = not layout.empty_rows_count
    mark = kernel.plain_mark(separator, actions, affixes)
    odd_rows = given = 0
    for chunk in chunks:
        if chunk and not chunk.endswith((b"\n", b"\r")):
            if is_cut_short(chunk, previous, dialect):
                yield Block(np.empty((len(read), 0)), np.empty((0, 2), np.int64), 0, cut_line=line)
                return
            chunk += b"\n"
        previous = chunk or previous
        for old, new in dialect.rewrites:
            chunk = re.sub(old.encode(), new.encode(), chunk)
        text = np.frombuffer(chunk, dtype=np.uint8)
        if mark and given < home.shape[1] and chunk.endswith(b"\n"):
            stop, position = parse_usual_rows(text, 0, separator, mark, home, given)
            if position == len(text):
                yield Block(home[:, given:stop], np.empty((0, 2), np.int64), 0)
                given, line = stop, line + stop - given
                continue
        position = 0
        while position < len(text):
            parsed = kernel.parse_rows(
                text,
                position,
                separator,
                actions,
                capacity,
                affixes,
                layout.least_width,
                skip_empty,
            )
            at, lines, starts, stops = parsed.odd.T
            if len(at):
                limits.check_line(int((stops - starts).max()), name)
            for values, field in zip(parsed.values, read, strict=True):
                if field.kind in cells.STAMPS:
                    values[at] = 0
                    letters = _letters(text, values)
                    values[:] = stamps.seconds_of_letters(letters, field.day_first is not False)
            left = [chunk[a:b] for a, b in zip(starts.tolist(), stops.tolist(), strict=True)]
            odd_rows += len(left)
            if odd_rows > _WORTH_PANDAS and len(left) > _BULK_ROWS:
                taken, numbers = parse_in_bulk(left, dialect.separator, layout)
                parsed.values[:, at[taken]] = numbers
                at, lines, left = at[~taken], lines[~taken], list(compress(left, ~taken))
            rows = [dialect.split(decode(one)) for one in left]
            block = judge.mend(parsed.values, at, lines + line, rows, parsed.blank_lines)
            given += block.values.shape[1]
            yield block
            position, line = parsed.position, line + parsed.lines


def _action(field: Field) -> int:
    if field.kind is cells.Kind.TEXT:
        return kernel.SKIP
    return kernel.SPAN if field.kind in cells.STAMPS else _MARK_ACTIONS[field.decimal]


def _letters(text: NDArray[np.uint8], spans: FloatArray) -> NDArray[np.uint8]:
    starts, lengths = np.divmod(spans.astype(np.int64), kernel.SPAN_BASE)
    lengths[lengths > stamps.LONGEST_STAMP] = 0
    width = max(1, int(lengths.max(initial=0)))
    padded = np.concatenate((text, np.zeros(width, dtype=np.uint8)))
    letters: NDArray[np.uint8] = np.lib.stride_tricks.sliding_window_view(padded, width)[starts]
    letters[np.arange(width) >= lengths[:, None]] = 0
    return letters
