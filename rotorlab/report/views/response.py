"""A rotor's response to its unbalance."""

from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from rotorlab.dynamics.response import Response
from rotorlab.errors import OptionError
from rotorlab.report.data import Columns
from rotorlab.report.document import Block, Document, Headline, Picture, Table, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLES = {
    "bode": "Amplitude and phase",
    "polar": "Polar plot",
    "orbit": "Orbits",
    "forces": "Bearing forces",
    "zones": "Velocity",
}


def document(result: Response) -> Document:
    rpm = result.rpm
    probes, forces = [], []
    for probe in result.probes:
        size = probe.amplitude_um_peak
        tops = 1 + np.flatnonzero((size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]))
        for i in sorted({*tops.tolist(), int(size.argmax()), len(size) - 1}):
            levels = (
                number(size[i]),
                f"{probe.phase_lag_deg[i]:.1f}",
                number(probe.velocity_rms_mm_s[i]),
            )
            probes.append((probe.name, f"{rpm[i]:.0f}", *levels))
    for bearing in result.bearings:
        i = int(bearing.force_n_peak.argmax())
        forces.append(
            (f"{1e3 * bearing.at_m:g} mm", number(bearing.force_n_peak[i]), f"{rpm[i]:.0f}")
        )
    worst = int(result.velocity_rms_mm_s.argmax())
    zone = result.zone[worst] if result.zone else None
    level = f"{number(result.velocity_rms_mm_s[worst])} mm/s RMS at {rpm[worst]:.0f} rpm"
    blocks: list[Block] = [
        Headline(
            f"Predicted: up to {level}" + (f", zone {zone}" if zone else ""),
            f"From the model's unbalance alone, at {', '.join(result.judged)}.",
            zone,
        ),
        Table(
            "Peaks, and the last speed", ("Probe", "rpm", "um peak", "Lag, deg", "mm/s RMS"), probes
        ),
        Table("Largest bearing forces", ("Bearing at", "N peak", "rpm"), forces),
        *_zones(result),
        *(Picture(title, partial(figure, result, kind)) for kind, title in _TITLES.items()),
    ]
    return Document("Unbalance response of a model", result.rotor.name, blocks, result.warnings)


def figure(result: Response, kind: str = "bode") -> "Figure":
    from rotorlab.report.plots import response

    if kind not in _TITLES:
        raise OptionError(f"--view is one of {', '.join(_TITLES)}; not {kind!r}.")
    drawn: Figure = getattr(response, kind)(result)
    return drawn


def columns(result: Response) -> Columns:
    table = {"response_rpm": result.rpm}
    for probe in result.probes:
        table[f"{probe.name} [um peak]"] = probe.amplitude_um_peak
        table[f"{probe.name} [deg lag]"] = probe.phase_lag_deg
    for index, bearing in enumerate(result.bearings, 1):
        table[f"bearing {index} [N peak]"] = bearing.force_n_peak
    return {
        **table,
        "velocity_rms_mm_s": result.velocity_rms_mm_s,
        **({"zone": result.zone} if result.zone else {}),
    }


def _zones(result: Response) -> list[Block]:
    if result.zone is None or result.limits is None:
        return []
    rows = []
    for zone, run in groupby(zip(result.zone, result.rpm, strict=True), key=lambda pair: pair[0]):
        speeds = [rpm for _, rpm in run]
        rows.append((f"{speeds[0]:.0f} to {speeds[-1]:.0f}", zone, result.limits.meaning(zone)))
    return [Table(f"Zones of {result.limits.title}", ("rpm", "Zone", "Meaning"), rows, "lll")]
