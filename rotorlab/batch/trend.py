"""Each measuring point over time: its baseline, change and alarm level, as in ISO 10816-3."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from statistics import median

import numpy as np

from rotorlab.batch.forecast import Forecast, forecast
from rotorlab.batch.plant import codes, is_simulated, local_zone, rank, seconds, stated_time
from rotorlab.batch.selection import machine_of, of_machine, some_of, zone_by
from rotorlab.batch.table import Row, read_rows
from rotorlab.condition.standards import ZONES, Bounds, Limits, choose_limits
from rotorlab.errors import OptionError, ReadError
from rotorlab.files import PathLike
from rotorlab.notices import Notice

_SIGNIFICANT_SHARE = 0.25
_HIGHEST_ALARM_SHARE = 1.25
_SAME_SETTING = 1.1
_DAY_S = 86400.0
_HOW_TO_PART = "If they are of different machines, use a folder for each, or batch --machines."
_HOW_TO_DATE = (
    "Put the date in each file's name, as in pump_2026-03-14_0830.csv, or record time stamps "
    "with a date, and run batch again."
)


@dataclass(frozen=True)
class Reading:
    time: datetime
    velocity_rms_mm_s: float
    zone: str | None
    file: str
    timestamp_s: float = field(repr=False)


@dataclass(frozen=True)
class Series:
    """One channel of one point. `time`, `velocity_rms_mm_s` and `zone` are the latest reading's.

    Attributes:
        significant_change: "up", "down" or None.
        alarm: whether the latest reading is at or above `alarm_mm_s`.
        no_forecast: the reason, where `forecast` is None.
    """

    machine: str
    point: str
    channel: str
    time: datetime
    velocity_rms_mm_s: float
    zone: str | None
    limits_mm_s: Bounds | None
    baseline_mm_s: float | None
    change_mm_s: float | None
    significant_change: str | None
    alarm_mm_s: float | None
    alarm: bool
    next_zone: str | None
    forecast: Forecast | None
    no_forecast: str | None
    warning_codes: tuple[str, ...]
    readings: tuple[Reading, ...]

    @property
    def name(self) -> str:
        return " / ".join(one for one in (self.machine, self.point, self.channel) if one.strip("."))


@dataclass(frozen=True)
class Trend:
    """`series` is worst first, and `zone` is the worst of their latest readings."""

    source: str
    zone: str | None
    baseline_readings: int
    series: tuple[Series, ...]
    warnings: tuple[Notice, ...]
    simulated: bool


def trend(
    results: PathLike | Iterable[PathLike],
    *,
    machine_class: str | None = None,
    limits: Limits | None = None,
    baseline: int = 3,
    machine: str | None = None,
) -> Trend:
    """Follow each machine, point and channel through one or more tables from a batch.

    The baseline is the median of the first `baseline` readings, never counting the latest.
    A class or limits replace those in the table. `machine` keeps only that machine or folder.
    """
    if baseline < 1:
        raise OptionError(f"--baseline counts readings, so it is 1 or more, not {baseline}.")
    limits = limits or choose_limits(machine_class=machine_class)
    paths = [results] if isinstance(results, str | os.PathLike) else list(results)
    source = ", ".join(map(str, paths))
    # Tables of successive nights overlap.
    distinct = {
        (row.file, row.machine, row.point, row.channel, row.start_s, row.time): row
        for path in paths
        for row in read_rows(path)
    }
    rows = of_machine(list(distinct.values()), machine)
    times = {row.time: time for row in rows if (time := stated_time(row))}
    zone = local_zone(times.values())
    stamps = {text: seconds(time, zone) for text, time in times.items()}
    levelled = [row for row in rows if row.velocity_rms_mm_s is not None]
    if not levelled:
        raise ReadError(f"{source} holds no velocities. See its error and warnings columns.")
    histories = defaultdict(list)
    dated = [row for row in levelled if row.time in times]
    # Of readings with one time, the worst counts as the latest.
    for row in sorted(dated, key=lambda row: (stamps[row.time], row.velocity_rms_mm_s)):
        histories[machine_of(row), row.point, row.channel].append(row)
    if not histories:
        raise ReadError(f"No reading in {source} has a time like 2026-03-14T08:30. {_HOW_TO_DATE}")
    series = [_series(_by_file(own), stamps, limits, baseline) for own in histories.values()]
    series.sort(key=_urgency, reverse=True)
    notices = list(_doubts(rows, times, series))
    if len({time.tzinfo is None for time in times.values()}) > 1:
        message = f"Some times state no time zone. They were taken as {zone}, like the others."
        notices.append(Notice("mixed_time_zones", message))
    worst = max(one.zone or "" for one in series) or None
    simulated = any(map(is_simulated, rows))
    return Trend(source, worst, baseline, tuple(series), tuple(notices), simulated)


def _by_file(rows: list[Row]) -> list[Row]:
    """Windows of one recording are not independent, so among several files each gives its worst."""
    if len({row.file for row in rows}) == 1:
        return rows
    kept: list[Row] = []
    for row in rows:
        if not (kept and row.start_s and kept[-1].file == row.file):
            kept.append(row)
        elif (row.velocity_rms_mm_s or 0) > (kept[-1].velocity_rms_mm_s or 0):
            kept[-1] = row
    return kept


def _series(rows: list[Row], stamps: dict[str, float], limits: Limits | None, first: int) -> Series:
    stated = next((row.limits_mm_s for row in reversed(rows) if row.limits_mm_s), None)
    bounds = limits.velocity_mm_s if limits else stated
    levels = [row.velocity_rms_mm_s or 0.0 for row in rows]
    readings = tuple(
        Reading(
            datetime.fromisoformat(row.time),
            level,
            zone_by(row, bounds),
            row.file,
            stamps[row.time],
        )
        for row, level in zip(rows, levels, strict=True)
    )
    latest = readings[-1]
    baseline = median(levels[:-1][:first]) if len(levels) > 1 else None
    change = None if baseline is None else levels[-1] - baseline
    direction = alarm = None
    if bounds and baseline is not None and change is not None:
        step = _SIGNIFICANT_SHARE * bounds[1]
        alarm = round(min(baseline + step, _HIGHEST_ALARM_SHARE * bounds[1]), 9)
        if round(abs(change) - step, 9) >= 0:
            direction = "up" if change > 0 else "down"
    next_zone, outlook = _outlook(readings, bounds)
    return Series(
        machine=machine_of(rows[-1]),
        point=rows[-1].point,
        channel=rows[-1].channel,
        time=latest.time,
        velocity_rms_mm_s=latest.velocity_rms_mm_s,
        zone=latest.zone,
        limits_mm_s=bounds,
        baseline_mm_s=baseline,
        change_mm_s=change,
        significant_change=direction,
        alarm_mm_s=alarm,
        alarm=alarm is not None and levels[-1] >= alarm,
        next_zone=next_zone,
        forecast=outlook if isinstance(outlook, Forecast) else None,
        no_forecast=outlook if isinstance(outlook, str) else None,
        warning_codes=tuple(codes([rows[-1].warnings, *_changed_settings(rows)])),
        readings=readings,
    )


def _outlook(
    readings: Sequence[Reading], bounds: Bounds | None
) -> tuple[str | None, Forecast | str]:
    if bounds is None:
        return None, "no limits"
    index = ZONES.index(readings[-1].zone or "A")
    if index == len(bounds):
        return None, "already in zone D"
    days = np.array([one.timestamp_s for one in readings]) / _DAY_S
    levels = np.array([one.velocity_rms_mm_s for one in readings])
    return ZONES[index + 1], forecast(days, levels, bounds[index])


def _changed_settings(rows: Sequence[Row]) -> Iterator[str]:
    for code, values in (
        ("speed_varies", [row.rpm for row in rows if row.rpm]),
        ("band_varies", [row.band_low_hz for row in rows if row.band_low_hz]),
        ("band_varies", [row.band_high_hz for row in rows if row.band_high_hz]),
    ):
        if values and max(values) > _SAME_SETTING * min(values):
            yield code


def _urgency(one: Series) -> tuple[float, ...]:
    limit = one.limits_mm_s[1] if one.limits_mm_s else None
    zone, *level = rank(one.zone, one.velocity_rms_mm_s, limit)
    return zone, one.alarm, bool(one.significant_change), bool(one.forecast), *level


def _doubts(
    rows: Sequence[Row], times: dict[str, datetime], series: Sequence[Series]
) -> Iterator[Notice]:
    def having(code: str) -> list[str]:
        return [one.name for one in series if code in one.warning_codes]

    unread = [row.file for row in rows if row.velocity_rms_mm_s is None]
    undated = [r.file for r in rows if r.velocity_rms_mm_s is not None and r.time not in times]
    unlimited = [one.name for one in series if not one.limits_mm_s]
    own = ("speed_varies", "band_varies")
    doubtful = [one.name for one in series if set(one.warning_codes).difference(own)]
    tied = [s.name for s in series if len({r.timestamp_s for r in s.readings}) < len(s.readings)]
    for code, names, message in (
        ("unjudged_rows", unread, "Left out, having failed or a channel without a velocity: {}."),
        ("no_time", undated, "Left out, having no time: {}. " + _HOW_TO_DATE),
        ("no_limits", unlimited, "No zone, alarm or forecast for {}. Give --class or --power."),
        ("doubtful_readings", doubtful, "The latest reading carries a warning: {}."),
        ("same_time", tied, "Readings share a time: {}. " + _HOW_TO_PART),
        (own[0], having(own[0]), "The speed varies by over 10 %, so levels may not compare: {}."),
        (own[1], having(own[1]), "The band varies, so levels may not compare: {}."),
    ):
        if names:
            yield Notice(code, message.format(some_of(names)))
