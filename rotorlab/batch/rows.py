"""One file to its rows of the table."""

from dataclasses import dataclass
from pathlib import Path

from rotorlab.condition.analysis import channel_analysis
from rotorlab.condition.diagnosis.diagnose import diagnose
from rotorlab.condition.diagnosis.parts import Parts
from rotorlab.condition.severity import judge
from rotorlab.condition.standards import Limits
from rotorlab.errors import RotorlabError
from rotorlab.io.options import ReadOptions
from rotorlab.io.reader import read_with

FORMAT = 1


@dataclass(frozen=True)
class Settings:
    reading: ReadOptions
    limits: Limits | None
    rpm: float | None = None
    band_hz: tuple[float, float] | None = None
    filter: str = "sharp"
    parts: Parts | None = None


@dataclass(frozen=True)
class Row:
    file: str
    channel: str = ""
    status: str = "error"
    zone: str | None = None
    velocity_rms_mm_s: float | None = None
    warnings: str = ""
    error: str = ""
    unit: str | None = None
    rms: float | None = None
    peak: float | None = None
    crest_factor: float | None = None
    kurtosis: float | None = None
    findings: str = ""
    format: int = FORMAT


def rows_of(path: Path, settings: Settings) -> list[Row]:
    try:
        recording = read_with(path, settings.reading)
        verdict, measured = judge(
            recording,
            settings.limits,
            rpm=settings.rpm,
            band_hz=settings.band_hz,
            filter=settings.filter,
        )
        found = None
        if settings.parts is not None:
            found = diagnose(recording, measured, settings.limits, verdict.rpm, settings.parts)
    except RotorlabError as error:
        return [Row(str(path), error=str(error))]
    rows = []
    for one in (channel_analysis(one, None) for one in measured):
        codes = dict.fromkeys(
            n.code
            for n in (*verdict.warnings, *(found.warnings if found else ()))
            if n.channel in (None, one.name)
        )
        status = "warning" if codes else "ok"
        levels = (one.unit, one.rms, one.peak, one.crest_factor, one.kurtosis)
        faults = ";".join(
            f.fault for f in (found.findings if found else ()) if f.channel == one.name
        )
        zone, velocity, doubts = one.zone, one.velocity_rms_mm_s, ";".join(codes)
        rows.append(Row(str(path), one.name, status, zone, velocity, doubts, "", *levels, faults))
    return rows
