"""Choose one table from a file whose channels differ in rate or length."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.errors import ReadError
from rotorlab.io import headings, limits
from rotorlab.io.storage import new_column, resized
from rotorlab.io.table import Column, Table
from rotorlab.notices import Notice
from rotorlab.units import DERIVATIVE, find_unit

RULE = "vibration first, then the longest"


@dataclass(frozen=True)
class Series:
    """A column with its own rate, or with the seconds at which each value was taken.

    Columns of different `clock` have different time columns, and never share a table.
    """

    column: Column
    rate_hz: float | None = None
    times: FloatArray | None = None
    clock: str = ""


def floats(values: Any) -> FloatArray:
    """An array fit for a `Column`, copied only if need be."""
    return np.require(values, np.float64, ["C", "W", "E"])


def joined(blocks: Iterable[Any], count: int) -> FloatArray:
    """One column from blocks of numbers, of which the file promised `count` in all."""
    values, filled = new_column(count), 0
    for block in blocks:
        values[filled : filled + len(block)] = block
        filled += len(block)
    return resized(values, filled)


def left_out(chosen: str, others: Sequence[str]) -> Notice:
    listed = ", ".join(map(repr, others[:8])) + (", ..." if len(others) > 8 else "")
    return Notice(
        "partly_read",
        f"Read {chosen}. Left out: {listed}. "
        "To analyse one of those, save it as a file of its own.",
    )


def holds_vibration(column: Column) -> bool:
    unit = find_unit(column.unit or "") or headings.heading_unit(column.name or "")
    named = column.quantity or headings.named_quantity(column.name or "")
    return ((unit.quantity if unit else None) or named) in DERIVATIVE


def with_clocks(owned: list[tuple[str, Series]]) -> list[Series]:
    """Keep apart the structs or groups whose own time columns differ."""
    times = {owner: one.column.values for owner, one in reversed(owned) if is_time(one.column)}
    clocks = {
        owner: next(
            other for other in times if np.array_equal(times[other], values, equal_nan=True)
        )
        for owner, values in times.items()
    }
    if len(set(clocks.values())) < 2:
        return [one for _, one in owned]
    return [replace(one, clock=clocks.get(owner, "")) for owner, one in owned]


def is_time(column: Column) -> bool:
    leaf = re.split("[./]", column.name or "")[-1]
    return bool(column.stamps) or leaf == "t" or headings.names_time(leaf)


def table_from_series(series: list[Series], kind: str, name: str, rate_origin: str = "") -> Table:
    """The channels that share a time base: known vibration first, then the most samples."""
    groups: list[list[Series]] = []
    limits.check_columns(len(series), name)
    for one in series:
        group = next((group for group in groups if _same_time_base(group[0], one)), None)
        if group is not None:
            group.append(one)
        elif len(one.column.values) > 1:
            groups.append([one])
    if not groups:
        raise ReadError(
            f"{name} ({kind}) holds no waveform. Save the raw signal as a plain "
            "array of numbers, not as a table or another object, or export it as CSV."
        )
    longest = max(len(group[0].column.values) for group in groups)
    best = max(groups, key=lambda group: _merit(group, longest))
    first, columns = best[0], [one.column for one in best]
    table = Table(columns, {"format": kind})
    if first.times is not None:
        columns.insert(0, Column("Time", first.times, "s"))
    elif first.rate_hz is not None and 0 < first.rate_hz < math.inf:
        table.rate_hz, table.origins["rate"] = first.rate_hz, rate_origin
    others = [one.column.name or "" for group in groups if group is not best for one in group]
    if others:
        chosen = f"the channels of {len(first.column.values):,} samples ({RULE})"
        table.warnings.append(left_out(chosen, others))
    return table


def _merit(group: list[Series], longest: int) -> tuple[bool, int]:
    length = len(group[0].column.values)
    # A short list of results named "velocity" must not displace a long unnamed signal.
    is_long = length >= min(longest / 10, 1024)
    return is_long and any(holds_vibration(one.column) for one in group), length


def _same_time_base(a: Series, b: Series) -> bool:
    if (a.rate_hz, a.clock) != (b.rate_hz, b.clock) or len(a.column.values) != len(b.column.values):
        return False
    if a.times is None or b.times is None:
        return a.times is b.times
    return a.times is b.times or np.array_equal(a.times, b.times)
