"""A plain journal bearing, sized by its mean pressure and by pv."""

import math
from dataclasses import dataclass

from rotorlab.design.elements.choosing import Label, magnitude, positive
from rotorlab.design.sheet import Amount, Sheet
from rotorlab.design.terms import PI, Term, largest
from rotorlab.design.units import shown
from rotorlab.errors import OptionError


@dataclass(frozen=True)
class PlainBearing:
    """`least_length` is None without a limit, and `friction_torque` without a friction."""

    length: Term
    least_length: Term
    pressure: Term
    sliding_speed: Term
    pv: Term
    friction_torque: Term


def plain_bearing(
    sheet: Sheet,
    *,
    load: Amount,
    diameter: Amount,
    speed: Amount,
    length: Amount | None = None,
    pv_limit: Amount | None = None,
    pressure_limit: Amount | None = None,
    friction: Amount | None = None,
    count: int = 1,
    name: str = "",
) -> PlainBearing:
    """A bush that carries the radial `load` on a journal of `diameter`. The limits are those of
    its material (Sularso gives pv in kgf/mm^2*m/s). An open `length` is the least that they allow,
    in whole millimetres. `count` is for the parts list.

    Checks, each with its limit: `plain_bearing_pv`, `plain_bearing_pressure`."""
    label = Label(name)
    w = magnitude(sheet, "W", label("Load on the bush"), load, "N")
    d = positive(sheet, "d", label("Journal diameter"), diameter, "mm")
    n = positive(sheet, "n", label("Journal speed"), speed, "rpm")
    v = sheet.calc("vs", label("Sliding speed"), PI * d * n, "m/s")
    most_pv = most_p = None
    lengths = []
    if pv_limit is not None:
        most_pv = positive(sheet, "pva", label("Allowable pv"), pv_limit, "MPa·m/s")
        lengths.append(w * v / (d * most_pv))
    if pressure_limit is not None:
        most_p = positive(sheet, "pa", label("Allowable pressure"), pressure_limit, "MPa")
        lengths.append(w / (d * most_p))
    least = Term(None, "lmin", "?")
    if lengths:
        longest = largest(*lengths) if len(lengths) > 1 else lengths[0]
        least = sheet.calc("lmin", label("Least length of the bush"), longest, "mm")
    title = label("Length of the bush")
    if length is not None:
        span = positive(sheet, "l", title, length, "mm")
    elif lengths:
        size = None if least.value is None else max(1, math.ceil(least.value * 1e3 - 1e-9)) / 1e3
        span = sheet.found("l", title, size, "mm", "next whole millimetre")
    else:
        raise OptionError("Give the bush's length, or a pv or pressure limit to find it from.")
    p = sheet.calc("p", label("Bearing pressure"), w / (span * d), "MPa")
    pv = sheet.calc("pv", label("Pressure times speed"), p * v, "MPa·m/s")
    remedy = f"Make the bush at least {shown(least.value, 'mm')} long, or use a rolling bearing."
    if most_pv:
        sheet.at_most(label.check("plain_bearing_pv"), pv, most_pv, "MPa·m/s", remedy)
    if most_p:
        sheet.at_most(label.check("plain_bearing_pressure"), p, most_p, "MPa", remedy)
    torque = Term(None, "Tf", "?")
    if friction is not None:
        mu = positive(sheet, "μ", label("Friction of the bush"), friction)
        torque = sheet.calc("Tf", label("Friction torque"), mu * w * d / 2, "N·m")
    size_text = f"{shown(d.value, 'mm')} bore, {shown(span.value, 'mm')} long"
    sheet.part(label("Plain bearing"), size_text, count)
    return PlainBearing(span, least, p, v, pv, torque)
