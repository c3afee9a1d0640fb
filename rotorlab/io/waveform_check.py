"""Refuse tables of spectra and of features, whose rows are not samples."""

import numpy as np

from rotorlab.errors import ReadError
from rotorlab.io import headings, metadata
from rotorlab.io.table import Column, Table

_SPECTRAL_WORDS = r"psd|fft|spectrum|spektrum"
_ADVICE = "Export the raw signal against time instead."


def require_waveform(table: Table, signals: list[Column], has_time: bool, source: str) -> None:
    names = [column.name or "" for column in signals]
    along_frequency = not has_time and any(map(_is_frequency_axis, table.columns[:2]))
    spectral = all(headings.says(name, _SPECTRAL_WORDS) for name in names)
    if along_frequency or spectral or metadata.states_spectrum(table.metadata):
        raise ReadError(f"{source} holds a spectrum, not a waveform. {_ADVICE}")
    features = [name for name in names if headings.names_feature(name)]
    # Raw axes may have a running RMS beside them; a table of features has little else.
    has_raw_axis = any(
        headings.says(name, r"^(a|acc\w*)? ?[xyz]") and not headings.says(name, "peak|max|min")
        for name in names
        if name not in features
    )
    if len(features) == len(names) or (len(features) >= 2 and not has_raw_axis):
        raise ReadError(
            f"{source} holds features such as {features[0]!r}, not a waveform. {_ADVICE}"
        )


def _is_frequency_axis(column: Column) -> bool:
    heading = f"{column.name or ''} {column.unit or ''}"
    if not (headings.names_frequency(heading) or headings.words_of(heading) == "f"):
        return False
    head = column.values[:1024]
    return bool(np.mean(head[1:] > head[:-1]) > 0.9) if len(head) > 1 else False
