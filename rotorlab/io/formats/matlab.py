"""MATLAB files of versions 4 to 7."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from rotorlab.errors import ReadError
from rotorlab.io import limits
from rotorlab.io.formats.variables import table_from_variables
from rotorlab.io.table import Table

_HEADER_BYTES = 128
_COMPRESSED = 15
_BLOCK_BYTES = 1 << 16


def read(stream: BinaryIO, name: str) -> Table:
    from scipy.io import loadmat

    header = stream.read(_HEADER_BYTES)
    if header[-2:] in (b"IM", b"MI"):
        _check_elements(stream, "<" if header.endswith(b"IM") else ">", name)
    stream.seek(0)
    content = loadmat(stream)
    variables = (
        found
        for key in list(content)
        if not key.startswith("__")
        for found in _walk(key, content.pop(key), name)
    )
    return table_from_variables(variables, "MATLAB", name)


def _check_elements(stream: BinaryIO, order: str, name: str) -> None:
    """SciPy allocates whatever a tag claims, so look at the tags first."""
    size, at, unpacked = stream.seek(0, io.SEEK_END), _HEADER_BYTES, 0
    while at + 8 <= size:
        stream.seek(at)
        kind, length = struct.unpack(order + "II", stream.read(8))
        at += 8 + length
        if at > size:
            raise ReadError(
                f"{name} is cut off: a variable claims more than the file holds. Copy it again."
            )
        if kind == _COMPRESSED:
            tag = zlib.decompressobj().decompress(stream.read(min(length, _BLOCK_BYTES)), 8)
            unpacked += struct.unpack(order + "II", tag)[1]
            limits.check_unpacked(unpacked, size, name)


def _walk(path: str, value: Any, name: str, depth: int = 0) -> Iterator[tuple[str, Any]]:
    limits.check_depth(depth, name)
    # Tables, timetables and other objects are opaque outside MATLAB.
    if type(value).__name__ == "MatlabOpaque" or not isinstance(value, np.ndarray):
        return
    if not value.dtype.hasobject:
        yield path, value
        return
    for number, item in enumerate(value.ravel(order="F"), 1):
        here = f"{path}{number}" if value.size > 1 else path
        if value.dtype.names is None:
            yield from _walk(here, item, name, depth + 1)
        for field in value.dtype.names or ():
            yield from _walk(f"{here}.{field}", item[field], name, depth + 1)
