"""Hand the rows that the kernel left to pandas, where there are too many to judge one by one.

Only rows that are wholly sound are taken. All others are still left to `rows.py`.
"""

import io
import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import FloatArray
from rotorlab.io.text import cells
from rotorlab.io.text.dialect import BLANKS
from rotorlab.io.text.encoding import decode
from rotorlab.io.text.fields import Field
from rotorlab.io.text.layout import Layout
from rotorlab.io.text.rows import number_in
from rotorlab.io.text.stamps import seconds_of_cells

Mask = NDArray[np.bool_]

_MISSING = ["", "NaN", "nan", "NA", "N/A", "#N/A", "null", "NULL", "None", "-", "--", "?"]
_QUOTED = re.compile(rb'"[^"\n]*"')
_GROUP_MARKS = {".": ", '", ",": ". '"}


def parse_in_bulk(
    lines: Sequence[bytes], separator: str, layout: Layout
) -> tuple[Mask, FloatArray]:
    """Which lines were read, and their values, with a row for each of the layout's places."""
    taken = _well_formed(lines, separator, layout)
    nothing = np.zeros(len(lines), dtype=np.bool_), np.empty((len(layout.places), 0))
    if not taken.any():
        return nothing
    fields = [layout.fields[place] for place in layout.places]
    # A first line of full width, so that pandas pads the short ones.
    heading = separator.join(map(str, range(len(layout.fields)))).encode()
    text = b"\n".join([heading, *(lines[at] for at in np.flatnonzero(taken).tolist())])
    read_csv = import_module("pandas").read_csv  # slow to import, and seldom needed
    try:
        frame = read_csv(
            io.BytesIO(text),
            sep=r"\s+" if separator == BLANKS else separator,
            usecols=layout.places,
            index_col=False,
            decimal="," if all(field.decimal == "," for field in fields) else ".",
            dtype={at: str for at in layout.places if _needs_text(layout.fields[at], fields)},
            na_values=_MISSING,
            keep_default_na=False,
            skipinitialspace=True,
            low_memory=False,
            encoding="latin-1",
            **_exact_floats(read_csv),
        )
    except (ValueError, OverflowError):
        return nothing
    if frame.shape != (taken.sum(), len(fields)):
        return nothing
    values = np.array([_column(frame.iloc[:, at], field) for at, field in enumerate(fields)])
    sound = ~(np.isinf(values).any(axis=0) | np.isnan(values).all(axis=0))
    taken[taken] = sound
    return taken, values[:, sound]


@cache
def _exact_floats(read_csv: Any) -> dict[str, str]:
    """Older pandas must be asked to round correctly; newer pandas warns if it is asked."""
    hard = "0.000000000000000012345678901234567"
    exact = read_csv(io.StringIO(hard), header=None).iat[0, 0] == float(hard)
    return {} if exact else {"float_precision": "round_trip"}


def _well_formed(lines: Sequence[bytes], separator: str, layout: Layout) -> Mask:
    """The lines whose quotes are closed, and that have neither too few cells nor too many."""
    bare = _QUOTED.sub(b"q", b"\n".join(lines)).split(b"\n")
    mark = separator.encode()
    if separator == BLANKS:
        counts = np.array([len(line.split()) for line in bare])
    else:
        counts = np.array([line.count(mark) + 1 for line in bare])
    broken = np.array([34 in line or 0 in line for line in bare])  # a quote or a NUL
    fitting: Mask = (counts >= layout.least_width) & (counts <= len(layout.fields))
    fitting[broken] = False
    return fitting


def _needs_text(field: Field, fields: list[Field]) -> bool:
    """Whether pandas would take for a plain number what in this field is something else."""
    outvoted = field.decimal == "," and any(other.decimal != "," for other in fields)
    return outvoted or field.kind in (*cells.STAMPS, cells.Kind.LABELLED)


def _column(column: Any, field: Field) -> FloatArray:
    """The values of a pandas column, with infinity for a cell that does not belong in it."""
    if column.dtype.kind in "fiu":
        return np.asarray(column, dtype=np.float64)
    codes, distinct = column.factorize()
    texts = decode("\n".join(map(str, distinct.tolist())).encode("latin-1")).split("\n")
    if field.kind in cells.STAMPS:
        numbers = seconds_of_cells(texts, field.day_first is not False)
        numbers[np.isnan(numbers)] = np.inf
    else:
        numbers = _numbers(texts, field)
    values: FloatArray = np.append(numbers, np.nan)[codes]  # a missing cell's code is -1
    return values


def _numbers(texts: list[str], field: Field) -> FloatArray:
    if field.decimal and field.kind is cells.Kind.NUMBER:
        groups, joined = _GROUP_MARKS[field.decimal], "\n".join(texts) + "\n"
        number = rf"-?(?:[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|\d+)(?:[{field.decimal}]\d+)?"
        if re.fullmatch(rf"(?:{number}\n)*+", joined, re.A):
            plain = joined.translate(str.maketrans(field.decimal, ".", groups))
            return np.array(plain.split(), dtype=np.float64)
    numbers = (number_in(text.strip(), field) for text in texts)
    return np.array([np.inf if number is None else number for number in numbers])
