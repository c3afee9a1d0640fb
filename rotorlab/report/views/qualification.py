"""Severity against speed."""

from typing import TYPE_CHECKING

from rotorlab.batch.qualify import Qualification
from rotorlab.report.data import Columns, columns_of
from rotorlab.report.document import Block, Document, Facts, Headline, Picture, Table, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def document(result: Qualification) -> Document:
    header = ("Speed, rpm", "mm/s RMS", "Zone", "Verdict", "Worst of", "On")
    rows = [
        (
            f"{one.rpm:g}",
            number(one.velocity_rms_mm_s),
            one.zone or "-",
            "acceptable" if one.acceptable else "not acceptable" if one.zone else "not judged",
            str(one.readings),
            one.channel,
        )
        for one in result.speeds
    ]
    settings = [
        ("Judged by", result.standard),
        ("Acceptable", f"up to {result.limit_mm_s:g} mm/s RMS, the top of zone {result.accept}"),
    ]
    blocks: list[Block] = [
        _headline(result),
        Picture("Severity against speed", lambda: figure(result)),
        Table("", header, rows, "rrllrl"),
        Facts("", settings),
    ]
    return Document("Acceptable speed", result.source, blocks, result.warnings, result.simulated)


def _headline(result: Qualification) -> Headline:
    highest = result.highest_acceptable_rpm
    stop = next((one for one in result.speeds if not one.acceptable), None)
    if stop is None:
        detail = "Every run is acceptable. Nothing is known of higher speeds."
    elif stop.zone is None:
        detail = f"The run at {stop.rpm:g} rpm could not be judged. Repeat it."
    else:
        level = number(stop.velocity_rms_mm_s)
        detail = f"At {stop.rpm:g} rpm it is in zone {stop.zone}, with {level} mm/s RMS."
    if result.crossing_rpm:
        about = number(result.crossing_rpm)
        detail += f" The limit is crossed near {about} rpm (interpolated, not measured)."
    if highest is None:
        return Headline("No acceptable speed, from the lowest measured", detail, result.zone)
    tone = max(one.zone or "" for one in result.speeds if one.rpm <= highest)
    return Headline(f"Highest acceptable speed: {highest:g} rpm", detail, tone)


def figure(result: Qualification) -> "Figure":
    from rotorlab.report.plots.histories import against_speed

    return against_speed(result)


def columns(result: Qualification) -> Columns:
    return columns_of(result.speeds)
