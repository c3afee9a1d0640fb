"""Rigid couplings by the usual workshop proportions. Their keys are checked by `parallel_key`."""

from dataclasses import dataclass

from rotorlab.design.elements.choosing import Label, constant, magnitude, positive, whole
from rotorlab.design.elements.fasteners import Bolts, bolts
from rotorlab.design.sheet import Amount, Sheet
from rotorlab.design.terms import PI, Term
from rotorlab.design.units import shown
from rotorlab.errors import OptionError

# The number of bolts, by the largest shaft in mm.
_FLANGE_BOLTS = {40: 3, 100: 4, 180: 5}


@dataclass(frozen=True)
class FlangeCoupling:
    hub_diameter: Term
    hub_length: Term
    bolt_circle: Term
    flange_diameter: Term
    flange_thickness: Term
    bolt_count: Term
    hub_stress: Term
    flange_stress: Term
    bolts: Bolts | None


@dataclass(frozen=True)
class SleeveCoupling:
    """Only a clamp coupling has `bolts`."""

    diameter: Term
    length: Term
    stress: Term
    bolts: Bolts | None = None


def flange_coupling(
    sheet: Sheet,
    *,
    torque: Amount,
    shaft_diameter: Amount,
    allowable_shear: Amount,
    allowable_bolt_shear: Amount,
    bolt_size: str | None = None,
    bolt_count: Amount | None = None,
    name: str = "",
) -> FlangeCoupling:
    """Hubs 2d across and 1.5d long, flanges 4d across and 0.5d thick, and bolts in shear on a
    circle of 3d: three up to d = 40 mm, four up to 100 and five up to 180, unless `bolt_count` is
    given. `allowable_shear` is that of the hubs and flanges.

    Checks: `coupling_hub_shear`, `coupling_flange_shear`, `bolt_shear_coupling`, and
    `coupling_bolt_count` beyond 180 mm."""
    label = Label(name)
    t, d, allowed = _duty(sheet, label, torque, shaft_diameter, allowable_shear)
    hub = sheet.calc("Dh", label("Hub diameter"), 2 * d, "mm")
    length = sheet.calc("Lc", label("Hub length"), 1.5 * d, "mm")
    circle = sheet.calc("Db", label("Bolt circle"), 3 * d, "mm")
    flange = sheet.calc("Df", label("Flange diameter"), 4 * d, "mm")
    thickness = sheet.calc("tf", label("Flange thickness"), 0.5 * d, "mm")
    in_hub = sheet.calc("τh", label("Shear in the hub"), _hollow_torsion(t, hub, d), "MPa")
    _check_shear(sheet, label.check("coupling_hub_shear"), in_hub, allowed)
    at_hub = 2 * t / (PI * hub**2 * thickness)
    in_flange = sheet.calc("τf", label("Shear in the flange at the hub"), at_hub, "MPa")
    _check_shear(sheet, label.check("coupling_flange_shear"), in_flange, allowed)
    size = f"{shown(d.value, 'mm')} bore, {shown(flange.value, 'mm')} across"
    sheet.part(label("Flange coupling"), size)
    if bolt_count is None:
        mm = round(float(d) * 1e3, 6)
        number = next((float(count) for most, count in _FLANGE_BOLTS.items() if mm <= most), None)
        count = sheet.found("nb", label("Number of bolts"), number, "", "table by shaft diameter")
    else:
        count = whole(sheet, "nb", label("Number of bolts"), bolt_count)
    fitted = None
    if count.value is None:
        statement = f"the table of bolts does not reach a shaft of {d.numbers}"
        remedy = "Give the number of bolts; the table ends at 180 mm."
        sheet.require(label.check("coupling_bolt_count"), False, statement, remedy)
    else:
        fitted = bolts(
            sheet,
            count=count,
            size=bolt_size,
            shear_load=2 * t / circle,
            allowable_shear=allowable_bolt_shear,
            name=f"coupling {name}".strip(),
        )
    return FlangeCoupling(hub, length, circle, flange, thickness, count, in_hub, in_flange, fitted)


def muff_coupling(
    sheet: Sheet, *, torque: Amount, shaft_diameter: Amount, allowable_shear: Amount, name: str = ""
) -> SleeveCoupling:
    """A sleeve 2d + 13 mm across and 3.5d long, as a hollow shaft in torsion. Each shaft's key is
    half that long. Check: `coupling_sleeve_shear`."""
    label = Label(name)
    duty = _duty(sheet, label, torque, shaft_diameter, allowable_shear)
    return SleeveCoupling(*_sleeve(sheet, label, "Muff coupling", *duty))


def clamp_coupling(
    sheet: Sheet,
    *,
    torque: Amount,
    shaft_diameter: Amount,
    allowable_shear: Amount,
    allowable_bolt_tension: Amount,
    bolt_size: str | None = None,
    bolt_count: Amount = 4,
    friction: Amount = 0.3,
    name: str = "",
) -> SleeveCoupling:
    """A split muff whose `bolt_count` bolts, half on each shaft, carry the torque by `friction`:
    T = pi mu F d / 4, where F is the tension of all the bolts.

    Checks: `coupling_sleeve_shear`, `bolt_tension_coupling`."""
    label = Label(name)
    t, d, allowed = _duty(sheet, label, torque, shaft_diameter, allowable_shear)
    sleeve = _sleeve(sheet, label, "Clamp coupling", t, d, allowed)
    mu = positive(sheet, "μ", label("Friction of the clamp"), friction)
    count = whole(sheet, "nb", label("Number of bolts"), bolt_count)
    if float(count) % 2 == 1:
        raise OptionError(f"A clamp coupling's number of bolts must be even, not {count.numbers}.")
    fitted = bolts(
        sheet,
        count=count,
        size=bolt_size,
        tension_load=4 * t / (PI * mu * d),
        allowable_tension=allowable_bolt_tension,
        name=f"coupling {name}".strip(),
    )
    return SleeveCoupling(*sleeve, fitted)


def _duty(
    sheet: Sheet, label: Label, torque: Amount, diameter: Amount, allowed: Amount
) -> tuple[Term, Term, Term]:
    return (
        magnitude(sheet, "T", label("Torque on the coupling"), torque, "N·m"),
        positive(sheet, "d", label("Shaft diameter"), diameter, "mm"),
        positive(sheet, "τca", label("Coupling's allowable shear"), allowed, "MPa"),
    )


def _sleeve(
    sheet: Sheet, label: Label, kind: str, t: Term, d: Term, allowed: Term
) -> tuple[Term, Term, Term]:
    outside = sheet.calc("Ds", label("Sleeve diameter"), 2 * d + constant(0.013, "13 mm"), "mm")
    length = sheet.calc("Lc", label("Sleeve length"), 3.5 * d, "mm")
    stress = sheet.calc("τs", label("Shear in the sleeve"), _hollow_torsion(t, outside, d), "MPa")
    _check_shear(sheet, label.check("coupling_sleeve_shear"), stress, allowed)
    sheet.part(label(kind), " × ".join(shown(one.value, "mm") for one in (d, outside, length)))
    return outside, length, stress


def _hollow_torsion(torque: Term, outside: Term, bore: Term) -> Term:
    return 16 * torque * outside / (PI * (outside**4 - bore**4))


def _check_shear(sheet: Sheet, check: str, stress: Term, allowed: Term) -> None:
    remedy = f"Use a material that allows {stress.numbers} in shear, or a larger shaft."
    sheet.at_most(check, stress, allowed, "MPa", remedy)
