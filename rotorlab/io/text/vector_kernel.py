"""The fastest lane: bare numbers in their usual forms, many at once.

It finds where the fields of some hundred rows end, copies one column's letters to a table of
8-byte words, and turns these into numbers in short loops without branches, which LLVM vectorises.
It reads [sign] digits [mark digits] [e sign digit digit], and doubts any other field.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotorlab.arrays import FloatArray
from rotorlab.io.text.intrinsics import count_ones, multiply_add, places_of, trailing_zeros, word_at
from rotorlab.io.text.plain_kernel import parse_plain_rows
from rotorlab.jit import kernel

Words = NDArray[np.uint64]

_U: Any = np.uint64
_LF, _CR, _PLUS, _MINUS = b"\n\r+-"
_ROWS = 224  # so that the text and the words stay in the first cache
_STRIDE, _LONGEST = 64, 24  # bytes searched at once, and bytes of a number before its exponent
_EACH_BYTE = 0x0101010101010101
_ZEROS, _PAST_NINE, _TOP_BITS = (_U(byte * _EACH_BYTE) for byte in (0x30, 0x76, 0x80))
# The table's parts: a field's first three words and its last, and what is found out about it.
_FIRST, _SECOND, _THIRD, _TAIL, _LENGTH, _PLACES, _TABLE = range(0, 7 * _ROWS, _ROWS)
_NEGATIVE = _TAIL  # whose room is free by then
_DOUBTED = 1000  # added to the decimal places, it puts them out of range


def parse_usual_rows(
    text: NDArray[np.uint8], position: int, separator: int, mark: int, values: FloatArray, rows: int
) -> tuple[int, int]:
    """As `parse_plain_rows`, to which it leaves the rows that it cannot read itself."""
    if text.flags.c_contiguous and separator != mark and chr(separator) not in "0123456789+-eE":
        ends = np.empty(_ROWS * len(values) + 2 * _STRIDE, np.uint64)
        words = np.empty(_TABLE, np.uint64)
        doubted = np.empty(_ROWS, np.bool_)
        rows, position = _parse(text, position, separator, mark, values, rows, ends, words, doubted)
    return parse_plain_rows(text, position, separator, mark, values, rows, values.shape[1])


@kernel
def _parse(
    text: NDArray[np.uint8],
    position: int,
    separator: int,
    mark: int,
    values: FloatArray,
    first_row: int,
    ends: Words,
    words: Words,
    doubted: NDArray[np.bool_],
) -> tuple[int, int]:
    width, capacity = values.shape
    done = first_row
    while position < 8:  # a field's last word may start before the field does
        row, position = parse_plain_rows(
            text, position, separator, mark, values, done, min(done + 1, capacity)
        )
        if row == done:
            return done, position
        done += 1
    while done < capacity:
        wanted = min(_ROWS, capacity - done)
        rows = min(wanted, _find_ends(text, position, separator, wanted * width, ends) // width)
        if rows == 0:
            break
        for row in range(rows):
            doubted[row] = False
        for column in range(width):
            starts = ends[column:]
            _copy_tails(text, starts, width, rows, words)
            long = _take_endings(words, rows, _LF if column == width - 1 else separator)
            for word in range(2 + long):
                _copy_heads(text, starts, width, rows, words, word)
            _take_marks(words, rows, mark)
            for word in range(2 + long):
                _join_digits(words, rows, word)
            _divide(words, long, values[column, done : done + rows], doubted)
        doubts = 0
        for row in range(rows):
            if doubted[_U(row)]:
                doubts += 1
                at, start = done + row, int(np.int64(ends[row * width]))
                if parse_plain_rows(text, start, separator, mark, values, at, at + 1)[0] == at:
                    return at, start
        done, position = done + rows, int(np.int64(ends[rows * width]))
        if doubts > _ROWS // 2:  # the plain kernel alone is faster
            break
    return done, position


@kernel
def _find_ends(
    text: NDArray[np.uint8], position: int, separator: int, wanted: int, ends: Words
) -> int:
    """List `position`, and then the place after each separator or line end; count those.

    It stops short of the text's end, so that `_LONGEST` bytes can be read from any place listed.
    """
    at, count, one = _U(position), _U(1), _U(1)
    ends[0] = at
    while count <= _U(wanted) and at + _U(_STRIDE + _LONGEST) <= _U(len(text)):
        found = places_of(text, at, separator) | places_of(text, at, _LF)
        slot = count
        count += count_ones(found)
        while True:
            # Always eight, as a few too many cost less than a branch that cannot be foreseen.
            for step in range(8):
                ends[slot + _U(step)] = at + one + trailing_zeros(found)
                found &= found - one
            slot += _U(8)
            if not found:
                break
        at += _U(_STRIDE)
    return int(np.int64(count) - 1)


@kernel
def _copy_heads(
    text: NDArray[np.uint8], starts: Words, width: int, rows: int, words: Words, word: int
) -> None:
    """One word at a time, as stores to one cache line are the fastest."""
    part, skipped = _U(word * _ROWS), _U(8 * word)
    for row in range(rows):
        words[part + _U(row)] = word_at(text, starts[_U(row * width)] + skipped)


@kernel
def _copy_tails(
    text: NDArray[np.uint8], starts: Words, width: int, rows: int, words: Words
) -> None:
    for row in range(rows):
        words[_U(_TAIL + row)] = word_at(text, starts[_U(row * width + 1)] - _U(8))
    for row in range(rows):
        words[_U(_LENGTH + row)] = starts[_U(row * width + 1)] - starts[_U(row * width)]


@kernel
def _take_endings(words: Words, rows: int, ending: int) -> bool:
    """Take separator, CR and exponent off the lengths. Return whether any third word counts."""
    longest = 0
    for row in range(rows):
        tail, length = words[_U(_TAIL + row)], np.int64(words[_U(_LENGTH + row)]) - 1
        returns = (ending == _LF) & (tail >> _U(48) & _U(0xFF) == _U(_CR))
        exponent, letters = _exponent(tail >> _U(16) if returns else tail >> _U(24))
        length -= letters + returns
        longest = max(longest, length)
        sound = (tail >> _U(56) == _U(ending)) & (length <= _LONGEST)
        words[_U(_PLACES + row)] = _U(-exponent if sound else _DOUBTED)
        words[_U(_LENGTH + row)] = _U(length)
    return longest > 16


@kernel
def _take_marks(words: Words, rows: int, mark: int) -> None:
    """Move the whole digits up by one byte, over the mark or whatever else ends them.

    That leaves a zero and fifteen digits in the first two words, each byte being a digit's value.
    """
    none, one, byte, eight = _U(0), _U(1), _U(0xFF), _U(8)
    marks = _U(mark) * _U(_EACH_BYTE) ^ _ZEROS
    for row in range(rows):
        first, length = words[_U(_FIRST + row)], np.int64(words[_U(_LENGTH + row)])
        negative = first & byte == _U(_MINUS)
        signed = negative | (first & byte == _U(_PLUS))
        first = (first ^ _ZEROS) & (~byte if signed else ~none)
        second = words[_U(_SECOND + row)] ^ _ZEROS
        stop1, stop2 = _not_digits(first), _not_digits(second)
        moved1, moved2 = stop1 ^ (stop1 - one), none if stop1 else stop2 ^ (stop2 - one)
        whole = np.int64((count_ones(moved1) + count_ones(moved2)) >> _U(3)) - 1
        stopper, moved = (first, moved1) if stop1 else (second, moved2)
        marked = whole < length
        sound = (stop1 | stop2 != none) & (length > signed + marked)
        sound &= (not marked) | ((stopper ^ marks) & (moved ^ moved >> eight) == none)
        words[_U(_FIRST + row)] = first << eight & moved1 | first & ~moved1
        words[_U(_SECOND + row)] = (second << eight | first >> _U(56)) & moved2 | second & ~moved2
        words[_U(_LENGTH + row)] = _U(max(length, whole + 1))
        words[_U(_PLACES + row)] += _U(15 - whole if sound else _DOUBTED)
        words[_U(_NEGATIVE + row)] = negative


@kernel
def _join_digits(words: Words, rows: int, word: int) -> None:
    """Replace each field's word number `word` by the value of its eight digits."""
    part = _U(word * _ROWS)
    for row in range(rows):
        count = int(np.int64(words[_U(_LENGTH + row)])) - 8 * word
        value = words[part + _U(row)] ^ (_ZEROS if word == 2 else _U(0))
        if count < 8:
            value &= (_U(1) << _U(8 * max(count, 0))) - _U(1)
        words[_U(_PLACES + row)] += _U(_DOUBTED if _not_digits(value) else 0)
        # Digits join into pairs, pairs into fours, and fours into one number.
        value = value * _U(10 << 8 | 1) >> _U(8) & _U(0x00FF00FF00FF00FF)
        value = value * _U(100 << 16 | 1) >> _U(16) & _U(0x0000FFFF0000FFFF)
        words[part + _U(row)] = value * _U(10000 << 32 | 1) >> _U(32)


@kernel
def _divide(words: Words, long: bool, out: FloatArray, doubted: NDArray[np.bool_]) -> None:
    """Fifteen digits and the divisor are exact, so the quotient is rounded only once."""
    for row in range(len(out)):
        places = words[_U(_PLACES + row)]
        leading = np.int32(words[_U(_FIRST + row)]) * 1e8 + np.int32(words[_U(_SECOND + row)])
        divisor = _power_of_ten(places)
        value, sound = leading / divisor, places <= _U(22)
        if long:
            # More digits join the exact remainder. Their own rounding is then negligible.
            rest = np.int32(words[_U(_THIRD + row)]) * 1e-8
            value += (multiply_add(-value, divisor, leading) + rest) / divisor
            sound &= (rest == 0) | (leading >= 1e8)
        out[row] = -value if words[_U(_NEGATIVE + row)] else value
        doubted[row] |= not sound


@kernel
def _exponent(letters: Any) -> tuple[int, int]:
    """The value and length of an exponent such as e-05 in the lowest four bytes, or zeros."""
    byte = _U(0xFF)
    sign = letters >> _U(8) & byte
    tens, ones = (letters >> _U(16) & byte) - _U(48), (letters >> _U(24) & byte) - _U(48)
    found = (letters & byte | _U(32) == _U(101)) & ((sign == _U(_MINUS)) | (sign == _U(_PLUS)))
    found &= (tens < _U(10)) & (ones < _U(10))
    size = int(np.int64(tens * _U(10) + ones))
    return (-size if sign == _U(_MINUS) else size) if found else 0, 4 if found else 0


@kernel
def _not_digits(word: Any) -> Any:
    return (word | word + _PAST_NINE) & _TOP_BITS


@kernel
def _power_of_ten(power: Any) -> float:
    """Exact up to 22. A table would not vectorise."""
    low = (10.0 if power & 1 else 1.0) * (1e2 if power & 2 else 1.0) * (1e4 if power & 4 else 1.0)
    return low * (1e8 if power & 8 else 1.0) * (1e16 if power & 16 else 1.0)
