"""Named arrays, numbers and texts, as MATLAB and HDF5 hold them, to a table."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from rotorlab.io import headings, metadata
from rotorlab.io.formats.series import Series, floats, table_from_series, with_clocks
from rotorlab.io.table import Column, Table

_MAX_MATRIX_CHANNELS = 256
# Above these it could as well be in rpm, and under them a factor or a switch.
_SHAFT_HZ = (2.0, 120.0)
_SETTINGS = r"cfg|config\w*|settings?|setup|meta\w*|info|header|param\w*"


def table_from_variables(variables: Iterator[tuple[str, Any]], kind: str, name: str) -> Table:
    """`variables` are dotted paths with their values. Single values become metadata."""
    arrays: list[tuple[str, Any]] = []
    facts: list[tuple[str, str]] = []
    for path, value in variables:
        array = np.squeeze(value)
        if array.size == 1 and array.dtype.kind in "iufUS":
            item = array.item()
            facts.append((path, item.decode("latin-1") if isinstance(item, bytes) else str(item)))
        elif array.dtype.kind in "iuf" and array.size and array.ndim <= 2:
            arrays.append((path, array))
    # A struct without a signal of its own, such as "config", speaks for all of them.
    longest = max((max(array.shape) for _, array in arrays), default=0)
    owners = {
        owner
        for path, array in arrays
        if max(array.shape) > longest / 100
        for owner in (path, path.rpartition(".")[0])
    }
    units = {
        text
        for path, text in facts
        if _is_unit_key(_key(path))
        and path.rpartition(".")[0] not in owners
        and headings.says(path, _SETTINGS)
    }
    settings = [("unit", units.pop())] if len(units) == 1 else []
    series = with_clocks(
        [
            (path.rpartition(".")[0], one)
            for path, array in arrays
            for one in _series(path, array, facts, settings)
        ]
    )
    table = table_from_series(series, kind, name, "the variable beside the signal")
    # A unit belongs to the signals beside it, which `_series` has seen to.
    pairs = [(_key(path), text) for path, text in facts]
    table.metadata = [pair for pair in pairs if not _is_unit_key(pair[0])]
    if metadata.stated_rpm(pairs) is None and (hz := _shaft_hz(pairs)):
        table.metadata.append(("rpm", repr(60 * hz)))
        table.origins["rpm"] = "'rate' beside the sample rate, taken as the shaft's speed in Hz"
    return table


def _shaft_hz(pairs: metadata.Pairs) -> float | None:
    """Bearing data sets keep the shaft's `rate` in Hz beside the sample rate."""
    rates = {text for key, text in pairs if key.lower() == "rate"}
    sampling = metadata.stated_rate(pairs)
    if sampling is None or len(rates) != 1 or not re.fullmatch(r"\d+(\.\d+)?", min(rates)):
        return None
    hz = float(min(rates))
    return hz if _SHAFT_HZ[0] <= hz <= min(_SHAFT_HZ[1], sampling.hz / 20) else None


def _is_unit_key(key: str) -> bool:
    return key.lower() in ("unit", "units")


def _key(path: str) -> str:
    leaf = path.rpartition(".")[2]
    return "rpm" if re.fullmatch(r"[a-z]?\d+_?rpm", leaf, re.IGNORECASE) else leaf


def _series(path: str, array: Any, facts: metadata.Pairs, settings: metadata.Pairs) -> list[Series]:
    parent, _, leaf = path.rpartition(".")
    near = [
        (_key(key), text)
        for scope in (path, parent, "")
        for key, text in facts
        if key.rpartition(".")[0] == scope
    ]
    rate = metadata.stated_rate(near)
    is_time = headings.names_time(leaf) and not re.search(r"\d.*time$", leaf, re.IGNORECASE)
    unit = next((text for key, text in near + settings if _is_unit_key(key) and not is_time), None)
    origin = "the variable beside the signal"
    if unit is None and leaf.lower() == "gs":
        unit, origin = "g", "the variable's name"
    if array.ndim == 1:
        named = [(leaf if is_time else path, array)]
    else:
        rows = array if array.shape[0] < array.shape[1] else array.T
        if len(rows) > _MAX_MATRIX_CHANNELS:
            return []  # an image, or a stack of segments
        named = [(f"{path}_{number}", row) for number, row in enumerate(rows, 1)]
    return [
        Series(Column(title, floats(values), unit, origin=origin), rate.hz if rate else None)
        for title, values in named
    ]
