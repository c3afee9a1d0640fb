"""MATLAB 7.3 files, and other HDF5 files of plain arrays."""

import io
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from rotorlab.extras import require
from rotorlab.io import limits
from rotorlab.io.formats.variables import table_from_variables
from rotorlab.io.table import Table


def read(stream: BinaryIO, name: str) -> Table:
    h5py = require("h5py", "h5py", f"Reading {name} (MATLAB 7.3 or HDF5)")
    kind = "MATLAB 7.3" if stream.read(6) == b"MATLAB" else "HDF5"
    size = stream.seek(0, io.SEEK_END)
    claimed = visited = 0

    def walk(path: str, node: Any, depth: int) -> Iterator[tuple[str, Any]]:
        nonlocal claimed, visited
        limits.check_depth(depth, name)
        visited += 1
        limits.check_parts(visited, name)
        prefix = f"{path}." if path else ""
        if kind == "HDF5":
            yield from (
                (prefix + key, value) for key, value in node.attrs.items() if np.size(value) == 1
            )
        if isinstance(node, h5py.Group):
            for key in node:
                # Other links may lead out of the file; "#refs#" is reached through its cells.
                if key[0] != "#" and isinstance(node.get(key, getlink=True), h5py.HardLink):
                    yield from walk(prefix + key, node[key], depth + 1)
        elif isinstance(node, h5py.Dataset) and node.size:
            if (
                node.external
                or node.is_virtual
                or {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs)
            ):
                return
            claimed += node.nbytes
            limits.check_unpacked(claimed, size, name)
            limits.check_values(node.size, name)
            value = node[()]
            if h5py.check_ref_dtype(node.dtype):
                for number, reference in enumerate(np.ravel(value), 1):
                    yield from walk(f"{path}{number}", file[reference], depth + 1)
            elif node.attrs.get("MATLAB_class") in (b"char", "char"):
                yield path, value.astype("<u2").tobytes().decode("utf-16-le", "replace")
            elif node.dtype.names and "imag" not in node.dtype.names:
                yield from ((prefix + field, value[field]) for field in node.dtype.names)
            else:
                yield path, value

    with h5py.File(stream, "r") as file:
        return table_from_variables(walk("", file, 0), kind, name)
