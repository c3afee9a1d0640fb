"""Bytes to lines, and a line to its labels and numbers."""

import re
from typing import NamedTuple

MAX_LINE = 1024
_NUMBER = r"[-+]?(?:(?:0|[1-9]\d{0,19})(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d\d?)?"
_PADDED = r"[-+]?0\d{1,19}(?:\.\d*)?"
_FIELD = re.compile(
    rf"(?:([^\W\d][\w ()\[\]/^°-]{{0,40}}?) *[:=]\s*)?({_NUMBER}|{_PADDED})"
    r"(?:[ \t]*[,;][ \t]*|[ \t]+|\Z)",
    re.ASCII,
)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


class Fields(NamedTuple):
    labels: tuple[str, ...]
    numbers: tuple[str, ...]


class LineSplitter:
    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[str]:
        *lines, rest = (self._rest + data).replace(b"\r", b"\n").split(b"\n")
        self._rest = rest[-MAX_LINE:]
        texts = (line[-MAX_LINE:].decode(errors="replace").strip(" \t") for line in lines)
        return [text for text in texts if text]


def parse_fields(line: str) -> Fields | None:
    """None unless the whole line is numbers, each with or without a label."""
    if ";" in line:
        line = _DECIMAL_COMMA.sub(".", line)
    at, labels, numbers = 0, [], []
    while at < len(line):
        match = _FIELD.match(line, at)
        if match is None:
            return None
        labels.append(match[1] or "")
        numbers.append(match[2])
        at = match.end()
    return Fields(tuple(labels), tuple(numbers)) if numbers else None


def decimals(number: str) -> int:
    """Characters after the point, or -1 without a point."""
    point = number.find(".")
    return -1 if point < 0 else len(number) - point - 1
