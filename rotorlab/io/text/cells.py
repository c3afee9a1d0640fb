"""What a single cell holds. This is the slow and lenient twin of the number kernel."""

import math
import re
from enum import Enum
from functools import lru_cache

from rotorlab.io.text.stamps import stamp_kind


class Kind(Enum):
    EMPTY = "empty"
    MISSING = "missing"
    NUMBER = "number"
    LABELLED = "labelled"
    DATETIME = "datetime"
    DATE = "date"
    CLOCK = "clock"
    TEXT = "text"


NUMBERS = (Kind.NUMBER, Kind.LABELLED)
STAMPS = (Kind.DATETIME, Kind.DATE, Kind.CLOCK)
VALUES = NUMBERS + STAMPS
ABSENT = (Kind.EMPTY, Kind.MISSING)

_GROUP_MARKS = " '’\u00a0\u202f"
_NUMBER = (
    r"[-+−–]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+"
    rf"|[1-9][0-9]{{0,2}}(?:[.,{_GROUP_MARKS}][0-9]{{3}})+(?:[.,][0-9]+)?)"
    r"(?:[eEdD][-+−]?[0-9]+)?"
)
_BARE = re.compile(_NUMBER)
_LABELLED = re.compile(
    r"(?![^:=()]*\([^:=)]*[:=])"  # a colon within brackets, as in a device's address, is no label
    r"(?:[>{]?\"?(?P<label>[^\W\d][^:=,;\t\"]*?)\"?\s*[:=]\s*|[\[(])?"
    rf"(?!0[xX])(?P<number>{_NUMBER})\s*(?P<unit>(?:[^\W\d]|[°%])[\w/^°²%*·]*)?[\])}};]?"
)
_MISSING = re.compile(
    r"[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1[.,]#\w+)|n/?a|#n/?[av]|<na>|nat|null|none|ovf"
    r"|#[\w/]+[!?]|-+|\?",
    re.I,
)
_GROUPED = re.compile(r"[-+−–]?[1-9][0-9]{0,2}(?:[.,][0-9]{3})+")
_TO_PYTHON = str.maketrans("−–dD,", "--ee.", _GROUP_MARKS)
_LONGEST_CELL = 1000
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+")
_UNSIGNED = re.compile(r"[0-9][0-9.,]*[.,][0-9]+")
_IN_BRACKETS = re.compile(r"\([0-9][0-9.,]*\)")


def _usual_form(cell: str) -> str:
    """The cell with ASCII digits, and with a minus that trails moved to the front."""
    if not cell.isascii():
        cell = cell.translate(_FULL_WIDTH)
    return "-" + cell[:-1] if cell.endswith("-") and _UNSIGNED.fullmatch(cell[:-1]) else cell


def is_in_brackets(cell: str) -> bool:
    """Whether this is '(1.5)', which among bare numbers is a spreadsheet's -1.5."""
    return _IN_BRACKETS.fullmatch(cell) is not None


@lru_cache(maxsize=256)  # finding a layout asks about the same few cells again and again
def classify(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if len(cell) > _LONGEST_CELL:
        return Kind.TEXT
    if _BARE.fullmatch(_usual_form(cell)):
        return Kind.TEXT if cell[-1] == "," else Kind.NUMBER
    if _MISSING.fullmatch(cell):
        return Kind.MISSING
    if stamp := stamp_kind(cell):
        return Kind(stamp)
    return Kind.LABELLED if _LABELLED.fullmatch(cell) else Kind.TEXT


def is_word(cell: str) -> bool:
    return classify(cell) is Kind.TEXT and any(map(str.isalpha, cell))


def is_absent(cell: str) -> bool:
    return not cell or _MISSING.fullmatch(cell) is not None


def split_labelled(cell: str) -> tuple[str, str, str] | None:
    """'x: 1.5 g' as ('x', '1.5', 'g'), and '1.5' as ('', '1.5', '')."""
    if len(cell) > _LONGEST_CELL:
        return None
    if _BARE.fullmatch(number := _usual_form(cell)):
        return "", number, ""
    match = _LABELLED.fullmatch(cell)
    return (match["label"] or "", match["number"], match["unit"] or "") if match else None


def affixes_of(cell: str) -> tuple[str, str]:
    """'{x: 1.5 g}' as ('{x:', 'g}')."""
    match = _LABELLED.fullmatch(cell)
    if match is None:
        return "", ""
    return cell[: match.start("number")].strip(), cell[match.end("number") :].strip()


def may_be_grouped(number: str) -> bool:
    """Whether the marks in this number could stand between thousands."""
    return _GROUPED.fullmatch(number) is not None


def to_float(number: str, decimal: str) -> float:
    """The value of a number whose column has this decimal mark ('' if unknown), else NaN."""
    number = _usual_form(number)
    last = max(number.rfind("."), number.rfind(","))
    if last >= 0:
        mark = number[last]
        if "." in number and "," in number:
            number = number.replace("." if mark == "," else ",", "")
        elif may_be_grouped(number) and (number.count(mark) > 1 or decimal not in ("", mark)):
            if mark == decimal:
                return math.nan
            number = number.replace(mark, "")
    try:
        value = float(number.translate(_TO_PYTHON))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan
