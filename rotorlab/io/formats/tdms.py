"""National Instruments TDMS. The library applies NI's own scales."""

import io
import logging
from collections import Counter
from datetime import UTC
from typing import Any, BinaryIO

import numpy as np

from rotorlab.errors import ReadError
from rotorlab.extras import require
from rotorlab.io import headings, limits
from rotorlab.io.formats.series import Series, joined, table_from_series, with_clocks
from rotorlab.io.table import Column, Table
from rotorlab.notices import Notice

_READ_AT_ONCE = 1 << 20


def read(stream: BinaryIO, name: str) -> Table:
    nptdms = require("nptdms", "npTDMS", f"Reading {name} (TDMS)")
    require("nptdms.log", "npTDMS", "Reading TDMS").log_manager.set_level(logging.CRITICAL)
    size = stream.seek(0, io.SEEK_END)
    stream.seek(0)
    file = nptdms.TdmsFile.open(stream)
    found = [(group, channel) for group in file.groups() for channel in group.channels()]
    found = [(group, one) for group, one in found if len(one) and one.dtype.kind in "iufM"]
    if any(len(one) > 8 * size for _, one in found):
        raise ReadError(f"{name} claims more samples than it holds. Copy it again.")
    limits.check_values(sum(len(one) for _, one in found), name)
    uses = Counter(one.name for _, one in found)
    waveforms = [(group, one) for group, one in found if not _is_spectrum(one.properties)]
    series = [
        _series(one, f"{group.name}/{one.name}" if uses[one.name] > 1 else one.name)
        for group, one in waveforms
    ]
    series = with_clocks(
        [(group.name, one) for (group, _), one in zip(waveforms, series, strict=True)]
    )
    table = table_from_series(series, "TDMS", name, "the channels' wf_increment")
    kept = [
        pair for pair, one in zip(waveforms, series, strict=True) if one.column in table.columns
    ]
    for owner in (*kept[0], file):
        table.metadata += [
            (key, str(value))
            for key, value in owner.properties.items()
            if not key.startswith(("wf_", "NI_")) and "unit" not in key.lower()
        ]
    start = kept[0][1].properties.get("wf_start_time")
    if isinstance(start, np.datetime64) and start > np.datetime64("1971"):
        table.started = start.astype("datetime64[us]").item().replace(tzinfo=UTC)
    if file.file_status.incomplete_final_segment:
        table.warnings.append(
            Notice(
                "truncated",
                "The file was cut off or not closed. The samples that are there were read.",
            )
        )
    return table


def _is_spectrum(properties: dict[str, Any]) -> bool:
    return str(properties.get("wf_xunit_string")).lower() == "hz" or headings.says(
        str(properties.get("wf_xname")), "^frequency"
    )


def _series(channel: Any, title: str) -> Series:
    properties, count = channel.properties, len(channel)
    blocks = (
        (chunk[:] for chunk in channel.data_chunks()) if count > _READ_AT_ONCE else [channel[:]]
    )
    step = float(properties.get("wf_increment", 0))
    # LabVIEW writes an increment of 1 when the waveform was given none.
    rate_hz = 1 / step if step > 0 and step != 1 else None
    if rate_hz and properties.get("wf_xunit_string") == "ms":
        rate_hz *= 1000
    if channel.dtype.kind == "M":
        seconds = ((raw - np.datetime64(0, "s")) / np.timedelta64(1, "s") for raw in blocks)
        return Series(Column(title, joined(seconds, count), stamps="datetime"), rate_hz)
    unit = next(
        (
            str(properties[key])
            for key in ("unit_string", "NI_UnitDescription", "Unit", "unit")
            if properties.get(key)
        ),
        None,
    )
    column = Column(title, joined(blocks, count), unit, origin="the channel's properties")
    gain, offset = properties.get("Gain"), properties.get("Offset")
    # Only counts are still to be scaled: beside floats, a gain records an amplifier's setting.
    if channel.dtype.kind in "iu" and isinstance(gain, float) and gain:
        column.values *= gain
        column.values += offset if isinstance(offset, float) else 0.0
        column.origin += ", scaled by its Gain"
    return Series(column, rate_hz)
