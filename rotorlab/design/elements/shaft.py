"""Solid round shafts after Sularso and Suga. `shaft` runs every step; each can be called alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rotorlab.design.elements.beam import (
    Load,
    Plane,
    largest_deflection,
    largest_moment_at,
    load_planes,
    show_diagrams,
    yield_safety,
)
from rotorlab.design.elements.sections import check_name, titled
from rotorlab.design.sheet import Amount, Sheet
from rotorlab.design.terms import PI, Term, cbrt, sqrt
from rotorlab.design.units import shown
from rotorlab.errors import OptionError

# JIS B 0901.
STANDARD_DIAMETERS_MM = (
    *(4, 4.5, 5, 5.6, 6, 6.3, 7, 7.1, 8, 9, 10, 11, 11.2, 12, 12.5, 14, 15, 16, 17, 18, 19, 20),
    *(22, 22.4, 24, 25, 28, 30, 31.5, 32, 35, 35.5, 38, 40, 42, 45, 48, 50, 55, 56, 60, 63, 65),
    *(70, 71, 75, 80, 85, 90, 95, 100),
)
BEARING_BORES_MM = (10, 12, 15, 17, 20, 25, 30, 35, 40, 45, 50)


@dataclass(frozen=True)
class ShaftLoads:
    """The reactions and `moment` are resultants, never negative; `planes` has the signed ones."""

    reaction_a: Term
    reaction_b: Term
    moment: Term
    moment_at: Term
    planes: tuple[Plane, ...]


@dataclass(frozen=True)
class ShaftSize:
    """`diameter` is the one given, or else `standard`."""

    least: Term
    standard: Term
    diameter: Term


@dataclass(frozen=True)
class ShaftStress:
    """Nominal stresses. `safety_factor` is None without a yield strength."""

    bending: Term
    shear: Term
    equivalent: Term
    safety_factor: Term | None


@dataclass(frozen=True)
class Shaft:
    loads: ShaftLoads
    allowable: Term
    size: ShaftSize
    stress: ShaftStress
    deflection: Term
    twist: Term | None


def shaft_loads(
    sheet: Sheet,
    *,
    bearings: tuple[Amount, Amount],
    vertical: Sequence[Load] = (),
    horizontal: Sequence[Load] = (),
    name: str = "shaft",
) -> ShaftLoads:
    """Bearing reactions, the largest resultant moment and the diagrams. Signs are as for a beam."""
    title = titled(name)
    if len(bearings) != 2:
        raise OptionError(f"{title}: give the positions of two bearings.")
    loaded = {
        w: loads for w, loads in (("vertical", vertical), ("horizontal", horizontal)) if loads
    }
    planes = dict(zip(loaded, load_planes(sheet, title, bearings, loaded), strict=True))
    both = tuple(planes.values())
    a, b = (
        sheet.calc(
            f"R{letter}",
            f"{title}: load on bearing {letter}",
            _resultant([plane.reactions[index] for plane in both]),
            "N",
        )
        for index, letter in enumerate("AB")
    )
    x = largest_moment_at(sheet, title, both)
    parts = [plane.moment_at(x) for plane in both]
    if len(parts) == 2:
        parts = [
            sheet.calc(f"M{word[0]}", f"{title}: {word} moment there", part, "N·m")
            for word, part in zip(planes, parts, strict=True)
        ]
    moment = sheet.calc("M", f"{title}: largest bending moment", _resultant(parts), "N·m")
    show_diagrams(sheet, title, {titled(word): plane for word, plane in planes.items()})
    return ShaftLoads(a, b, moment, x, both)


def allowable_shear(
    sheet: Sheet, *, tensile_strength: Amount, sf1: Amount, sf2: Amount, name: str = "shaft"
) -> Term:
    title = titled(name)
    strength = sheet.given("σB", f"{title}: tensile strength", tensile_strength, "MPa")
    first = sheet.given("Sf1", f"{title}: safety factor for the material", sf1)
    second = sheet.given("Sf2", f"{title}: safety factor for keyways and shoulders", sf2)
    return sheet.calc("τa", f"{title}: allowable shear stress", strength / (first * second), "MPa")


def shaft_diameter(
    sheet: Sheet,
    *,
    torque: Amount,
    allowable: Amount,
    kt: Amount,
    moment: Amount | None = None,
    km: Amount = 1.5,
    cb: Amount = 1.0,
    diameter: Amount | None = None,
    bearing_bores: bool = False,
    also_passes: Callable[[float], bool] | None = None,
    material: str = "",
    name: str = "shaft",
) -> ShaftSize:
    """With a `moment` the form with Km, and without one that with Cb. Checks NAME_diameter and adds
    the part. `also_passes` can turn down a standard diameter (in m) for the caller's reasons."""
    title = titled(name)
    t = sheet.given("T", f"{title}: torque", torque, "N·m", positive=False)
    tau = sheet.given("τa", f"{title}: allowable shear stress", allowable, "MPa")
    shock = sheet.given("Kt", f"{title}: shock factor in torsion", kt)
    if moment is None:
        bending = sheet.given("Cb", f"{title}: allowance for bending", cb)
        cube = 5.1 * shock * bending * (abs(t) if float(t) < 0 else t) / tau
    else:
        m = sheet.given("M", f"{title}: bending moment", moment, "N·m", positive=False)
        bending = sheet.given("Km", f"{title}: shock factor in bending", km)
        cube = 5.1 / tau * sqrt((bending * m) ** 2 + (shock * t) ** 2)
    least = sheet.calc("dmin", f"{title}: least diameter", cbrt(cube), "mm", note="after Sularso")
    sizes = BEARING_BORES_MM if bearing_bores else STANDARD_DIAMETERS_MM
    table = "bearing bore" if bearing_bores else "size of JIS B 0901"
    strong = [mm / 1e3 for mm in sizes if mm / 1e3 >= float(least) * (1 - 1e-9)]
    # Where none passes the other checks, those fail on the smallest strong one and say why.
    size = next(filter(also_passes, strong), strong[0] if strong else None)
    how = f"the next {table}" + " that passes the other checks" * (size not in (None, *strong[:1]))
    standard = sheet.found("ds", f"{title}: standard diameter", size, "mm", how)
    d = standard if diameter is None else sheet.given("d", f"{title}: diameter", diameter, "mm")
    check = check_name(name, "diameter")
    remedy = f"Use a diameter of {shown(size or least.value, 'mm')}" + " or more" * (not size) + "."
    if d.value is None and least.value is not None:
        statement = f"{least.formula} = {least.numbers} ≤ {sizes[-1]} mm, the largest {table}"
        sheet.require(check, False, statement, remedy, 100 * (1 - least.value * 1e3 / sizes[-1]))
    else:
        sheet.at_least(check, d, least, "mm", remedy)
    sheet.part(title, f"Ø {shown(d.value, 'mm')}" + f", {material}" * bool(material))
    return ShaftSize(least, standard, d)


def shaft_stress(
    sheet: Sheet,
    *,
    diameter: Amount,
    torque: Amount,
    moment: Amount | None = None,
    yield_strength: Amount | None = None,
    least_safety: Amount = 2.0,
    name: str = "shaft",
) -> ShaftStress:
    """Checks NAME_stress where a yield strength is given."""
    title = titled(name)
    d = sheet.given("d", f"{title}: diameter", diameter, "mm")
    t = sheet.given("T", f"{title}: torque", torque, "N·m", positive=False)
    m = sheet.given("M", f"{title}: bending moment", moment or 0.0, "N·m", positive=False)
    bending = sheet.calc("σb", f"{title}: bending stress", 32 * m / (PI * d**3), "MPa")
    shear = sheet.calc("τ", f"{title}: shear stress", 16 * t / (PI * d**3), "MPa")
    both = sheet.calc("σe", f"{title}: von Mises stress", sqrt(bending**2 + 3 * shear**2), "MPa")
    safety = None
    if yield_strength is not None:
        strength = sheet.given("σy", f"{title}: yield strength", yield_strength, "MPa")
        least = sheet.given("Smin", f"{title}: least safety factor", least_safety)
        remedy = _thicker(d, both * least / strength, 3)
        safety = yield_safety(sheet, name, both, strength, least, remedy)
    return ShaftStress(bending, shear, both, safety)


def shaft_twist(
    sheet: Sheet,
    *,
    diameter: Amount,
    torque: Amount,
    length: Amount,
    shear_modulus: Amount,
    limit: Amount | None = None,
    name: str = "shaft",
) -> Term:
    """The angle over `length`. Checks NAME_twist against a `limit` such as '0.25 deg/m'."""
    title = titled(name)
    d = sheet.given("d", f"{title}: diameter", diameter, "mm")
    t = sheet.given("T", f"{title}: torque", torque, "N·m", positive=False)
    long = sheet.given("Lt", f"{title}: twisted length", length, "mm")
    g = sheet.given("G", f"{title}: shear modulus", shear_modulus, "GPa")
    twist = sheet.calc("θ", f"{title}: twist", 32 * t * long / (PI * g * d**4), "°")
    if limit is not None:
        most = sheet.given("θmax", f"{title}: allowed twist", limit, "°/m")
        rate = sheet.calc("θ1", f"{title}: twist a metre", abs(twist) / long, "°/m")
        sheet.at_most(check_name(name, "twist"), rate, most, "°/m", _thicker(d, rate / most, 4))
    return twist


def shaft_deflection(
    sheet: Sheet,
    *,
    loads: ShaftLoads,
    diameter: Amount,
    elastic_modulus: Amount,
    limit: Amount | None = None,
    name: str = "shaft",
) -> Term:
    """The largest resultant, for one diameter on rigid bearings. Checks NAME_deflection."""
    title = titled(name)
    d = sheet.given("d", f"{title}: diameter", diameter, "mm")
    e = sheet.given("E", f"{title}: elastic modulus", elastic_modulus, "GPa")
    inertia = sheet.calc("I", f"{title}: second moment", PI * d**4 / 64, "mm⁴")
    sag = largest_deflection(sheet, title, loads.planes, e * inertia)
    if limit is not None:
        most = sheet.given("δmax", f"{title}: allowed deflection", limit, "mm")
        sheet.at_most(check_name(name, "deflection"), sag, most, "mm", _thicker(d, sag / most, 4))
    return sag


def shaft(
    sheet: Sheet,
    *,
    torque: Amount,
    bearings: tuple[Amount, Amount],
    tensile_strength: Amount,
    sf1: Amount,
    sf2: Amount,
    km: Amount,
    kt: Amount,
    vertical: Sequence[Load] = (),
    horizontal: Sequence[Load] = (),
    diameter: Amount | None = None,
    bearing_bores: bool = False,
    yield_strength: Amount | None = None,
    least_safety: Amount = 2.0,
    elastic_modulus: Amount = 210e9,
    deflection_limit: Amount | None = None,
    twisted_length: Amount | None = None,
    shear_modulus: Amount = 81e9,
    twist_limit: Amount | None = None,
    material: str = "",
    name: str = "shaft",
) -> Shaft:
    """Every step with one torque. An open diameter is the smallest that passes every check."""
    if twist_limit is not None and twisted_length is None:
        raise OptionError(f"{titled(name)}: a twist limit needs the twisted length too.")
    loads = shaft_loads(
        sheet, bearings=bearings, vertical=vertical, horizontal=horizontal, name=name
    )
    t = sheet.given("T", f"{titled(name)}: torque", torque, "N·m", positive=False)
    tau = allowable_shear(sheet, tensile_strength=tensile_strength, sf1=sf1, sf2=sf2, name=name)

    def checked(on: Sheet, d: Amount) -> tuple[ShaftStress, Term, Term | None]:
        stress = shaft_stress(
            on, diameter=d, torque=t, moment=loads.moment, yield_strength=yield_strength,
            least_safety=least_safety, name=name,
        )  # fmt: skip
        sag = shaft_deflection(
            on, loads=loads, diameter=d, elastic_modulus=elastic_modulus, limit=deflection_limit,
            name=name,
        )  # fmt: skip
        if twisted_length is None:
            return stress, sag, None
        twist = shaft_twist(
            on, diameter=d, torque=t, length=twisted_length, shear_modulus=shear_modulus,
            limit=twist_limit, name=name,
        )  # fmt: skip
        return stress, sag, twist

    def passes(d: float) -> bool:
        scratch = Sheet()
        checked(scratch, d)
        return all(check.passed for check in scratch.checks)

    size = shaft_diameter(
        sheet, torque=t, allowable=tau, kt=kt, moment=loads.moment, km=km, diameter=diameter,
        bearing_bores=bearing_bores, also_passes=passes, material=material, name=name,
    )  # fmt: skip
    return Shaft(loads, tau, size, *checked(sheet, size.diameter))


def _resultant(parts: Sequence[Term]) -> Term:
    return abs(parts[0]) if len(parts) == 1 else sqrt(parts[0] ** 2 + parts[1] ** 2)


def _thicker(diameter: Term, excess: Term, power: int) -> str:
    """The remedy for something `excess` times its limit that falls with diameter^power."""
    return f"Use a diameter above {shown((diameter * excess ** (1 / power)).value, 'mm')}."
