"""The compiled parser for ordinary rows. It lists every other row for `rows.py` to judge.

Memory safety rests on one fact, which `parse_rows` checks: the text ends with a line end, and no
loop steps over one without testing the length.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import FloatArray, IntArray
from rotorlab.io.text.scaling import EXACT_POWERS, scaled
from rotorlab.io.text.vector_kernel import parse_usual_rows
from rotorlab.jit import kernel

# What to do with a field. A SPAN gives start * SPAN_BASE + length, for the caller to convert.
SKIP, SPAN, POINT, COMMA, EITHER = range(5)
SPAN_BASE = 256

_LF, _CR, _TAB, _BLANK, _QUOTE, _PLUS, _MINUS, _DOT, _COMMA = b'\n\r\t "+-.,'
_HASH = ord("#")
_NULL, _ERROR_MARK = tuple(b"null"), tuple(b"#n/a")
# Unsigned indices spare numba its test for negative ones.
_U: Any = np.uint64


class Parsed(NamedTuple):
    """`odd` has (row, line, start, stop) for each row left unparsed; lines count from 0."""

    values: FloatArray
    odd: IntArray
    position: int
    lines: int
    blank_lines: int


def pack_affixes(affixes: Sequence[tuple[str, str]]) -> NDArray[np.uint8]:
    """What must stand before and after each field's number, as letters that end with a NUL."""
    written = [re.sub("[\r\n]", "", one).encode() for pair in affixes for one in pair]
    packed = np.array(written, dtype=f"S{max(map(len, written), default=0) + 1}")
    return packed.view(np.uint8).reshape(len(affixes), 2, packed.itemsize)


def plain_mark(separator: int, actions: IntArray, affixes: NDArray[np.uint8]) -> int | None:
    """The decimal mark, if rows hold only bare numbers and so suit the fast lanes."""
    marks = set(actions.tolist())
    plain = marks <= {POINT, EITHER} or (marks == {COMMA} and separator != _COMMA)
    if not plain or affixes.any() or separator in (_LF, _CR):
        return None
    return _COMMA if COMMA in marks else _DOT


def parse_rows(
    text: NDArray[np.uint8],
    position: int,
    separator: int,
    actions: IntArray,
    capacity: int,
    affixes: NDArray[np.uint8] | None = None,
    least_width: int | None = None,
    skip_empty: bool = False,
) -> Parsed:
    """Parse up to `capacity` rows, giving a row of `values` for each field that is not skipped.

    A row may end after `least_width` fields. With `skip_empty`, a row of only separators is blank.
    """
    if not (0 <= position < len(text) and text[-1] in (_LF, _CR) and len(actions)):
        raise ValueError("the text must end with a line end, and there must be a field")
    if separator in (_LF, _CR):
        raise ValueError("a line end cannot separate fields")
    if affixes is None:
        affixes = pack_affixes([("", "")] * len(actions))
    if len(affixes) != len(actions):
        raise ValueError("each field must have its affixes")
    values = np.empty((np.count_nonzero(actions), capacity))
    odd = np.empty((capacity, 4), dtype=np.int64)
    rows, end = 0, position
    if mark := plain_mark(separator, actions, affixes):
        rows, end = parse_usual_rows(text, position, separator, mark, values, 0)
    odds, lines = 0, rows
    if rows < capacity and end < len(text):
        rows, odds, end, lines = _parse_rows(
            text,
            end,
            separator,
            actions,
            affixes,
            least_width or len(actions),
            skip_empty,
            values,
            odd,
            rows,
        )
    return Parsed(values[:, :rows], odd[:odds], end, lines, lines - rows)


@kernel
def _parse_rows(
    text: NDArray[np.uint8],
    position: int,
    separator: int,
    actions: IntArray,
    affixes: NDArray[np.uint8],
    least_width: int,
    skip_empty: bool,
    values: FloatArray,
    odd: IntArray,
    rows: int,
) -> tuple[int, int, int, int]:
    # One function on purpose: passing `text` to helpers costs reference counts in the inner loop.
    one, ten, zero = _U(1), _U(10), _U(48)
    at, size = _U(position), _U(len(text))
    by_blanks = separator == _BLANK
    tab = _BLANK if separator == _TAB else _TAB
    fields = len(actions)
    labelled = affixes.shape[2] > 1
    odds, lines = 0, rows
    while at < size and rows < values.shape[1]:
        line_start = at
        sound, filled = True, False
        column = 0
        for field in range(fields):
            action = actions[_U(field)]
            quoted = False
            if text[at] <= _QUOTE:
                while text[at] == _BLANK or text[at] == tab:
                    at += one
                quoted = text[at] == _QUOTE
                at += _U(quoted)
            start = at
            value = np.nan
            if action <= SPAN:
                stop = _QUOTE if quoted else separator
                other = _TAB if by_blanks and not quoted else stop
                while text[at] != stop and text[at] != other and text[at] not in (_LF, _CR):
                    at += one
                while quoted and text[at] == _QUOTE and text[at + one] == _QUOTE:
                    at += _U(2)  # a doubled quote stands for itself
                    while text[at] not in (_QUOTE, _LF, _CR):
                        at += one
                value = float(start * _U(SPAN_BASE) + min(at - start, _U(SPAN_BASE - 1)))
            else:
                if labelled and affixes[field, 0, 0]:
                    letter = 0
                    while affixes[field, 0, letter] and text[at] == affixes[field, 0, letter]:
                        at += one
                        letter += 1
                    sound &= affixes[field, 0, letter] == 0
                    while text[at] == _BLANK and not by_blanks:
                        at += one
                negative = text[at] == _MINUS
                at += _U(negative | (text[at] == _PLUS))
                first = at
                mantissa = _U(0)
                while _U(text[at]) - zero < ten:
                    mantissa = mantissa * ten + (_U(text[at]) - zero)
                    at += one
                digits, power = np.int64(at - first), np.int64(0)
                if (text[at] == _DOT and action != COMMA) or (
                    text[at] == _COMMA and action != POINT and (quoted or separator != _COMMA)
                ):
                    at += one
                    fraction = at
                    while _U(text[at]) - zero < ten:
                        mantissa = mantissa * ten + (_U(text[at]) - zero)
                        at += one
                    power = -np.int64(at - fraction)
                    digits -= power
                if digits > 19:  # the sum may have wrapped: keep the first 19 that count
                    mantissa = _U(0)
                    while first < at:
                        digit = _U(text[first]) - zero
                        if digit < ten:
                            if mantissa < _U(10**18):
                                mantissa = mantissa * ten + digit
                            else:
                                power += 1
                        first += one
                if digits:
                    if text[at] | 33 == 101:  # d, D, e or E
                        at += one
                        sign = -1 if text[at] == _MINUS else 1
                        at += _U((text[at] == _MINUS) | (text[at] == _PLUS))
                        first = at
                        exponent = _U(0)
                        while _U(text[at]) - zero < ten:
                            exponent = min(exponent * ten + (_U(text[at]) - zero), _U(10**8))
                            at += one
                        sound &= at > first
                        power += sign * np.int64(exponent)
                    if mantissa <= _U(2**53) and -22 <= power <= 0:
                        value = np.int64(mantissa) / EXACT_POWERS[_U(-power)]
                    else:
                        value = scaled(mantissa, int(power))
                    value *= 1.0 - 2.0 * negative
                    filled = True
                elif text[at] | 32 == 110 and text[at + one] | 32 == 97:  # NA or NaN
                    at += _U(2)
                    at += _U(text[at] | 32 == 110)
                    filled = True
                elif text[at] | 32 == 110 or text[at] == _HASH:
                    mark = _ERROR_MARK if text[at] == _HASH else _NULL
                    letter = 0
                    while letter < len(mark) and text[at] | 32 == mark[letter]:
                        at += one
                        letter += 1
                    sound &= letter == len(mark)
                    filled = True
                else:
                    sound &= at == start and (field >= least_width or not by_blanks)
                if labelled and affixes[field, 1, 0]:
                    while text[at] == _BLANK and not by_blanks:
                        at += one
                    letter = 0
                    while affixes[field, 1, letter] and text[at] == affixes[field, 1, letter]:
                        at += one
                        letter += 1
                    sound &= affixes[field, 1, letter] == 0
            if action != SKIP:
                values[_U(column), _U(rows)] = value
                column += 1
            if quoted:
                sound &= text[at] == _QUOTE
                at += _U(text[at] == _QUOTE)
            if text[at] == separator:
                at += one
            elif field < fields - 1:
                end = at
                while text[at] == _BLANK or text[at] == tab:
                    at += one
                if text[at] == separator:
                    at += one
                elif field + 1 >= least_width and text[at] in (_LF, _CR):
                    continue  # the fields that are left read as empty
                elif not (by_blanks and at > end):
                    sound = False
                    break
        while text[at] == separator or text[at] == _BLANK or text[at] == _TAB:
            at += one
        blank = False
        if not (sound and filled and text[at] in (_LF, _CR)):
            at = line_start
            while text[at] == _BLANK or (skip_empty and text[at] == separator):
                at += one
            blank = text[at] in (_LF, _CR)
            while text[at] not in (_LF, _CR):
                at += one
            if not blank:
                odd[odds, 0], odd[odds, 1] = rows, lines
                odd[odds, 2], odd[odds, 3] = line_start, at
                odds += 1
        rows += not blank
        lines += 1
        at += one
        if at < size and text[at - one] == _CR and text[at] == _LF:
            at += one
    return rows, odds, int(np.int64(at)), lines
