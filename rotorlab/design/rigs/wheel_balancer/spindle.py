"""The shaft, its bearings and the nut that holds the wheel."""

from rotorlab.design.elements.fasteners import metric_thread, nut
from rotorlab.design.elements.plain_bearing import plain_bearing
from rotorlab.design.elements.rolling_bearing import rolling_bearing
from rotorlab.design.elements.shaft import (
    shaft_deflection,
    shaft_diameter,
    shaft_stress,
)
from rotorlab.design.rigs.spindles import shaft_allowable_shear
from rotorlab.design.rigs.wheel_balancer.drive import Drive
from rotorlab.design.rigs.wheel_balancer.rotor import rotor_tables
from rotorlab.design.rigs.wheel_balancer.structure import Structure
from rotorlab.design.rigs.wheel_balancer.zones import runs_smoothly
from rotorlab.design.sheet import Sheet
from rotorlab.design.spec import Spec
from rotorlab.design.terms import PI, Term, largest
from rotorlab.design.vibration import built


def size_shaft(spec: Spec, drive: Drive, stand: Structure) -> Term:
    sheet, moment = spec.sheet, stand.loads.moment
    sheet.section("Shaft")
    allowable = shaft_allowable_shear(spec)
    strength = spec["shaft.yield_strength"]
    pull = _pull(spec, "Fw", "Worst wheel's pull", "wheel.worst_unbalance")
    added = moment + pull * spec["shaft.overhang"]
    shaken = sheet.calc("Mw", "Bending moment with that pull, at most", added, "N·m")

    def check_shaken(on: Sheet, d: Term | float) -> None:
        shaft_stress(
            on, diameter=d, torque=drive.torque, moment=shaken, yield_strength=strength,
            name="unbalanced shaft",
        )  # fmt: skip

    thread = metric_thread(Sheet(), size=spec.text("nut.thread"))

    def also_passes(d: float) -> bool:
        if d < float(thread.diameter):
            return False
        scratch, rotor = Sheet(), built(rotor_tables(spec, drive, stand, d))
        check_shaken(scratch, d)
        return all(check.passed for check in scratch.checks) and runs_smoothly(spec, drive, rotor)

    size = shaft_diameter(
        sheet,
        torque=drive.torque,
        allowable=allowable,
        kt=spec["shaft.kt"],
        moment=moment,
        km=spec["shaft.km"],
        diameter=spec.maybe("shaft.diameter"),
        bearing_bores=spec.text("bearing.kind") == "ball",
        also_passes=None if "shaft.diameter" in spec else also_passes,
        material=str(spec.text("shaft.material")),
    )
    d = size.diameter
    stress = shaft_stress(
        sheet, diameter=d, torque=drive.torque, moment=moment, yield_strength=strength
    )
    check_shaken(sheet, d)
    modulus = spec["shaft.elastic_modulus"]
    sag = shaft_deflection(sheet, loads=stand.loads, diameter=d, elastic_modulus=modulus)
    sheet.keep("shaft_min_diameter_mm", size.least, "mm")
    sheet.keep("shaft_diameter_mm", d, "mm")
    sheet.keep("bending_stress_mpa", stress.bending, "MPa")
    sheet.keep("shear_stress_mpa", stress.shear, "MPa")
    sheet.keep("shaft_deflection_mm", sag, "mm")
    return d


def bearings(spec: Spec, stand: Structure, diameter: Term) -> None:
    """Both are alike, and sized for the larger load."""
    sheet, speed = spec.sheet, spec["run.speed"]
    sheet.section("Bearings")
    pull = _pull(spec, "Fu", "Residual unbalance's pull", "vibration.residual_unbalance")
    lever = spec["shaft.overhang"] / spec["shaft.span"]
    worse = largest(
        stand.loads.reaction_a + pull * lever, stand.loads.reaction_b + pull * (1 + lever)
    )
    load = sheet.calc("Fr", "Larger bearing load", worse, "N", key="bearing_load_n")
    if spec.text("bearing.kind") == "plain":
        bush = plain_bearing(
            sheet, load=load, diameter=diameter, speed=speed, length=spec.maybe("bearing.length"),
            pv_limit=spec["bearing.pv_limit"], count=2,
        )  # fmt: skip
        sheet.keep("bearing_pv_mpa_m_s", bush.pv, "MPa·m/s")
    else:
        ball = rolling_bearing(
            sheet, radial_load=load, speed=speed, required_life=spec["bearing.life"],
            bore=diameter, count=2,
        )  # fmt: skip
        sheet.keep("bearing_life_h", ball.life, "h")


def wheel_nut(spec: Spec, diameter: Term) -> None:
    sheet = spec.sheet
    sheet.section("Wheel nut")
    thread = metric_thread(sheet, size=spec.text("nut.thread"))
    remedy = "Use a smaller nut.thread, or a thicker shaft."
    sheet.at_most("nut_fits_shaft", thread.diameter, diameter, "mm", remedy)
    held = nut(
        sheet,
        thread=thread,
        load=spec["nut.clamp_force"],
        allowable_pressure=spec["nut.allowable_pressure"],
        allowable_shear=spec["nut.allowable_shear"],
        height=spec.maybe("nut.height"),
    )
    sheet.keep("nut_threads", held.threads)


def _pull(spec: Spec, symbol: str, title: str, unbalance: str) -> Term:
    return spec.sheet.calc(symbol, title, spec[unbalance] * (2 * PI * spec["run.speed"]) ** 2, "N")
