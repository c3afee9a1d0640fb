"""The frame and its four casters."""

from rotorlab.design.elements.beam import yield_safety
from rotorlab.design.elements.box_frame import box_frame
from rotorlab.design.elements.frame import Frame, Material
from rotorlab.design.rigs.tribometer.contact import Contact
from rotorlab.design.spec import Spec
from rotorlab.design.terms import GRAVITY, PI, Term, sqrt

_CASTERS = 4


def loaded_frame(spec: Spec, contact: Contact, weight: Term) -> Frame:
    """It is symmetric, so one direction of the friction stands for both."""
    sheet = spec.sheet
    sheet.section("Frame")
    # The frame's own modes lack the overhung disk, which lowers them in the rotor model.
    lever = 1 + (1 + 2 * spec["shaft.overhang"] / spec["bearings.span"]) ** 2
    allowance = sqrt(
        1 + lever * weight / (GRAVITY * (spec["frame.deck_mass"] + spec["motor.mass"]))
    )
    allowance = sheet.calc("ad", "Allowance on frequency for the disk", allowance)
    frame = box_frame(
        sheet,
        width=spec["frame.width"],
        depth=spec["frame.depth"],
        height=spec["frame.height"],
        section=spec.text("frame.section"),
        material=Material(spec["frame.elastic_modulus"], spec["frame.yield_strength"]),
        cross_members=1,
        load=weight,
        load_y=contact.force,
        top_mass=spec["frame.deck_mass"],
        lower_mass=spec["motor.mass"],
        foot_stiffness=spec["casters.stiffness"],
        least_safety=spec["frame.least_safety"],
        least_frequency=(1 + spec["vibration.margin"]) * spec["test.speed"] * allowance,
    )
    sheet.keep("frame_stress_mpa", frame.stress, "MPa")
    sheet.keep("frame_safety_factor", frame.safety_factor)
    sheet.keep("frame_frequency_hz", frame.frequencies[0], "Hz")
    _other_analysis(spec, "frame", "frame")
    return frame


def casters(spec: Spec, frame: Frame, weight: Term) -> None:
    sheet = spec.sheet
    sheet.section("Casters")
    parts = frame.mass + spec["frame.deck_mass"] + spec["motor.mass"] + weight / GRAVITY
    parts = sheet.calc("mΣ", "Machine's mass", parts, "kg", key="machine_mass_kg")
    carried = spec.maybe("casters.carried_mass") or parts
    if float(carried) < 0.95 * float(parts):
        sheet.warn(
            "caster_mass_low",
            f"The machine adds up to {parts.numbers}, but its casters are checked for "
            f'{carried.numbers}. Set casters.carried_mass to "auto".',
        )
    load = carried * GRAVITY / _CASTERS
    load = sheet.calc("Fw", "Load on a caster", load, "N", key="caster_load_n")
    diameter, width = spec["casters.diameter"], spec["casters.width"]
    poisson = sheet.given("νw", "Caster's Poisson's ratio", 0.4, note="nylon")
    stress = sheet.calc(
        "pw",
        "Peak pressure under a wheel",
        sqrt(
            2 * load * spec["casters.elastic_modulus"] / (PI * (1 - poisson**2) * width * diameter)
        ),
        "MPa",
        key="caster_stress_mpa",
        note="Hertz, a cylinder on a rigid floor",
    )
    strength, least = spec["casters.yield_strength"], spec["frame.least_safety"]
    safety = yield_safety(sheet, "caster", stress, strength, least, "Use larger or wider wheels.")
    sheet.keep("caster_safety_factor", safety)
    _other_analysis(spec, "casters", "caster")
    sheet.part("Caster", f"Ø {diameter.numbers} × {width.numbers}, with a brake", _CASTERS)


def _other_analysis(spec: Spec, table: str, part: str) -> None:
    if stress := spec.maybe(f"{table}.fe_stress"):
        strength, least = spec[f"{table}.yield_strength"], spec["frame.least_safety"]
        remedy = f"Strengthen the {part}, and analyse it again."
        safety = yield_safety(spec.sheet, f"{part} FE", stress, strength, least, remedy)
        spec.sheet.keep(f"{part}_fe_safety_factor", safety)
