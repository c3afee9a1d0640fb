"""Arrays and pandas frames as recordings, by the same rules as files."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rotorlab.arrays import FloatArray
from rotorlab.errors import OptionError
from rotorlab.io.assemble import assemble
from rotorlab.io.options import ReadOptions
from rotorlab.io.table import Column, Table
from rotorlab.recording import Recording


def from_array(
    values: ArrayLike,
    *,
    rate_hz: float,
    unit: str | None = None,
    sensitivity: str | None = None,
    names: Sequence[str] | None = None,
) -> Recording:
    """A recording of one signal, or of several. Time runs along the longer axis.

    >>> from_array([0.0, 1.0, 0.0, -1.0], rate_hz=100, unit="g").channels[0].values.max().item()
    9.80665
    """
    try:
        array = np.ma.filled(np.ma.asarray(values).astype(np.float64, casting="same_kind"), np.nan)
    except (TypeError, ValueError) as error:
        raise OptionError(
            f"The values must be real numbers, in rows of one length: {error}"
        ) from None
    if array.ndim not in (1, 2):
        raise OptionError(f"The values have {array.ndim} dimensions. Give one or two.")
    signals = np.atleast_2d(array)
    signals = signals.T if signals.shape[0] > signals.shape[1] else signals
    if names is not None and len(names) != len(signals):
        raise OptionError(f"There are {len(names)} names for {len(signals)} channels.")
    columns = [Column(names[i] if names else None, one.copy()) for i, one in enumerate(signals)]
    table = Table(columns, {"format": "an array"}, signals_only=True)
    return assemble(table, ReadOptions(rate_hz, unit, sensitivity), "the array")


def from_frame(frame: Any, **options: Any) -> Recording:
    """A recording of a pandas DataFrame or Series, with the options of `read`.

    Time comes from a column or from the index, and units from the headings.
    """
    import pandas as pd

    if not isinstance(frame, pd.DataFrame | pd.Series):
        raise OptionError(f"A {type(frame).__name__} is not a pandas frame. Try from_array.")
    series = list(pd.DataFrame(frame).items())
    index = frame.index
    if index.nlevels == 1 and not isinstance(index, pd.RangeIndex):
        series.insert(0, (index.name, pd.Series(index)))
    columns = [column for name, one in series if (column := _column(name, one))]
    if isinstance(channels := options.pop("channels", ()), str | int):
        channels = (channels,)
    reading = ReadOptions(channels=tuple(channels), **options)
    return assemble(Table(columns, {"format": "a pandas frame"}), reading, "the frame")


def _column(name: object, series: Any) -> Column | None:
    import pandas as pd

    heading = name if isinstance(name, str) else None
    kind = series.dtype.kind
    if kind == "M":
        since = series - pd.Timestamp(0, tz="UTC" if series.dt.tz else None)
        return Column(heading, _numbers(since / pd.Timedelta(seconds=1)), stamps="datetime")
    if kind == "m":
        return Column("time", _numbers(series / pd.Timedelta(seconds=1)), unit="s")
    if kind == "c":
        raise OptionError(f"The column {name!r} is complex, so it is not a waveform. Leave it out.")
    values = _numbers(pd.to_numeric(series, errors="coerce"))
    is_text = kind not in "fiub" and np.isnan(values).all()
    return None if is_text else Column(heading, values)


def _numbers(series: Any) -> FloatArray:
    return np.array(series.to_numpy(dtype=np.float64, na_value=np.nan), dtype=np.float64)
