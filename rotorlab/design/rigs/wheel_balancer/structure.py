"""The loads on the spindle, and the frame that carries its bearings."""

from dataclasses import dataclass

from rotorlab.design.elements.beam import PointLoad
from rotorlab.design.elements.box_frame import box_frame
from rotorlab.design.elements.frame import Material
from rotorlab.design.elements.shaft import ShaftLoads, shaft_loads
from rotorlab.design.rigs.wheel_balancer.drive import Drive
from rotorlab.design.spec import Spec
from rotorlab.design.terms import GRAVITY, Term
from rotorlab.errors import OptionError


@dataclass(frozen=True)
class Structure:
    """Places run from the pulley. The stiffnesses and the mass are for both bearings together."""

    bearing_a: Term
    bearing_b: Term
    wheel_at: Term
    loads: ShaftLoads
    level_stiffness: Term
    upright_stiffness: Term
    moving_mass: Term


def structure(spec: Spec, drive: Drive) -> Structure:
    sheet = spec.sheet
    sheet.section("Loads on the shaft")
    a, span, overhang = spec["shaft.pulley_overhang"], spec["shaft.span"], spec["shaft.overhang"]
    b = sheet.calc("xB", "Bearing B from the pulley", a + span, "mm")
    wheel_at = sheet.calc("xw", "Wheel from the pulley", b + overhang, "mm")
    weight = sheet.calc("W", "Wheel's weight", spec["wheel.mass"] * GRAVITY, "N")
    downward = drive.belt.shaft_load + spec["belt.pulley_mass"] * GRAVITY
    pull = sheet.calc("Fp", "Belt's load and pulley's weight", downward, "N")
    loads = shaft_loads(
        sheet,
        bearings=(a, b),
        vertical=[PointLoad(pull, 0.0, "pulley"), PointLoad(weight, wheel_at, "wheel")],
    )
    sheet.keep("bending_moment_n_m", loads.moment, "N·m")

    sheet.section("Frame")
    width, height, setback = spec["frame.width"], spec["frame.height"], spec["frame.setback"]
    if float(span + setback) >= float(width) - 1e-3:
        raise OptionError(
            f"shaft.span and frame.setback must fit within frame.width, {width.numbers}. "
            "Widen the frame, or move the bearings closer."
        )
    inner_face = overhang - spec["wheel.width"] / 2
    remedy = "Lengthen shaft.overhang, or shorten frame.setback."
    sheet.at_least("wheel_clears_frame", inner_face, setback, "mm", remedy)
    lowest = spec["belt.centre_distance"] + drive.belt.driver_pulley / 2
    remedy = "Raise frame.height, or shorten belt.centre_distance."
    sheet.at_most("motor_clears_floor", lowest, height, "mm", remedy)
    sheet.at_most(
        "wheel_clears_floor", spec["wheel.diameter"] / 2, height, "mm", "Raise the frame."
    )
    frame = box_frame(
        sheet,
        width=width,
        depth=spec["frame.depth"],
        height=height,
        section=spec.text("frame.section"),
        material=Material(spec["frame.elastic_modulus"], spec["frame.yield_strength"]),
        load=loads.planes[0].reactions,
        lower_mass=spec["motor.mass"],
        cross_members=[width - setback - span, width - setback],
        braced=spec.text("frame.bracing") == "diagonal",
        feet=str(spec.text("frame.feet")),
    )
    level = spec.maybe("frame.measured_stiffness") or frame.stiffness[1]
    sheet.keep("frame_stress_mpa", frame.stress, "MPa")
    sheet.keep("frame_deflection_mm", frame.deflection, "mm")
    sheet.keep("frame_frequency_hz", frame.frequencies[0], "Hz")
    sheet.keep("frame_stiffness_n_m", level, "N/m")
    return Structure(a, b, wheel_at, loads, level, frame.stiffness[2], frame.moving_mass[1])
