"""The specimen: its place, load against stress, the time of a test, and torsion."""

from dataclasses import dataclass

from rotorlab.design.elements.shaft import shaft_twist
from rotorlab.design.sheet import Listing
from rotorlab.design.spec import Spec
from rotorlab.design.terms import GRAVITY, PI, Term, largest
from rotorlab.design.units import shown
from rotorlab.errors import OptionError

_LEAST_RUN_OUT = 1e7
# E / G = 2 (1 + ν), for Poisson's ratios of 0.15 to 0.5.
_MODULUS_RATIOS = (2.3, 3.0)


@dataclass(frozen=True)
class Layout:
    """`tail` is the shank between the neck and the load."""

    chuck_at: Term
    tail: Term


def specimen_layout(spec: Spec) -> Layout:
    sheet = spec.sheet
    sheet.section("Specimen")
    neck, shank, arm = spec["specimen.neck"], spec["specimen.shank"], spec["specimen.arm"]
    if float(neck) > float(shank):
        raise OptionError(
            f"specimen.neck ({neck.numbers}) must not exceed specimen.shank ({shank.numbers})."
        )
    tail = sheet.calc("lt", "Shank beyond the neck", arm - spec["specimen.neck_length"], "mm")
    if float(tail) < 1e-4:
        raise OptionError(f"specimen.neck_length must be below specimen.arm ({arm.numbers}).")
    face = spec["load.position"] - arm - spec["specimen.stick_out"]
    chuck_at = sheet.calc("xc", "Chuck's face from bearing A", face, "mm")
    if float(chuck_at) <= float(spec["bearings.span"]):
        raise OptionError(
            f"The chuck, at {chuck_at.numbers}, must lie beyond bearing B. Raise load.position, or "
            "lower bearings.span, specimen.arm or specimen.stick_out."
        )
    sheet.part("Specimen", f"neck Ø {neck.numbers}, shank Ø {shank.numbers}, arm {arm.numbers}")
    sheet.part("Chuck", f"for Ø {shank.numbers}")
    return Layout(chuck_at, tail)


def plan_test(spec: Spec, speed: Term) -> None:
    sheet = spec.sheet
    sheet.section("Load and stress")
    arm, load, strength = spec["specimen.arm"], spec["test.load"], spec["specimen.yield_strength"]
    modulus = sheet.calc("Z", "Neck's section modulus", PI * spec["specimen.neck"] ** 3 / 32, "mm³")

    def stress_at(force: Term | float) -> Term:
        return force * arm / modulus

    def load_for(stress: Term) -> Term:
        return stress * modulus / arm

    note = "nominal, fully reversed"
    stress = sheet.calc(
        "σa", "Stress amplitude", stress_at(load), "MPa", key="specimen_stress_mpa", note=note
    )
    limit = sheet.calc("Wy", "Load at yield", load_for(strength), "N", key="yield_load_n")
    remedy = f"Keep the load below {_both_ways(limit)}, or use a thicker neck."
    sheet.at_most("specimen_yield", stress, strength, "MPa", remedy)

    planned = [force for (force,) in spec.rows("test.loads")]
    rows = [
        (
            force / float(GRAVITY),
            force,
            float(stress_at(force)) / 1e6,
            "above yield" if force > float(limit) else "elastic",
        )
        for force in planned
    ]
    heaviest = [load]
    if planned:
        header = ("Load (kgf)", "Load (N)", "Stress (MPa)", "Neck")
        sheet.show(Listing("Load against specimen stress", header, rows))
        heaviest.append(sheet.found("Wl", "Largest listed load", max(planned), "N", "test.loads"))
    if wanted := spec.maybe("test.wanted_stress"):
        title = "Load for the wanted stress"
        needed = sheet.calc("Ww", title, load_for(wanted), "N", key="load_for_stress_n")
        sheet.keep("load_for_stress_kgf", needed, "kgf")
        heaviest.append(needed)
    most = largest(*heaviest)
    remedy = f"Size the rig for it: set load.largest to {_both_ways(most)}."
    sheet.at_most("rig_capacity", most, spec["load.largest"], "N", remedy)
    if float(most) > float(limit):
        sheet.warn(
            "above_yield",
            f"Loads above {_both_ways(limit)} take the neck past its yield strength of "
            f"{strength.numbers}, and yours reach {_both_ways(most)}. There the elastic formula "
            "overstates the stress, and the test is not one of high-cycle fatigue.",
        )
    _test_time(spec, speed)


def specimen_torsion(spec: Spec, torque: Term) -> None:
    """An upper bound: in a test the neck carries only the friction of the load head."""
    sheet = spec.sheet
    sheet.section("Specimen in torsion, should the load head seize")
    neck, rigidity = spec["specimen.neck"], spec["specimen.shear_modulus"]
    shear = 16 * torque / (PI * neck**3)
    sheet.calc("τs", "Neck's shear at rated torque", shear, "MPa", key="specimen_shear_mpa")
    twist = shaft_twist(
        sheet,
        diameter=neck,
        torque=torque,
        length=spec["specimen.neck_length"],
        shear_modulus=rigidity,
        name="neck",
    )
    sheet.keep("specimen_twist_deg", twist, "°")
    elastic = spec["specimen.elastic_modulus"]
    if not _MODULUS_RATIOS[0] <= float(elastic / rigidity) <= _MODULUS_RATIOS[1]:
        sheet.warn(
            "moduli_disagree",
            f"A metal with an elastic modulus of {elastic.numbers} has a shear modulus near "
            f"{float(elastic) / 2.6e9:.0f} GPa, not {rigidity.numbers}. Check both.",
        )


def _test_time(spec: Spec, speed: Term) -> None:
    sheet = spec.sheet
    sheet.section("Test time")
    cycles = spec["test.cycles"]
    sheet.calc(
        "tt", "Time of a test", cycles / speed, "h", key="test_time_h", note="a cycle a turn"
    )
    seconds = {power: 10**power / float(speed) for power in range(4, 9)}
    rows = [(f"{10**power:,}", time / 60, time / 3600) for power, time in seconds.items()]
    sheet.show(Listing("Time against cycles", ("Cycles", "Minutes", "Hours"), rows))
    if float(cycles) < _LEAST_RUN_OUT:
        sheet.warn(
            "early_runout",
            f"A specimen that outlasts {cycles.numbers} cycles shows no fatigue limit. Run-outs "
            "usually go to ten million or more, and aluminium has no true limit.",
        )


def _both_ways(force: Term) -> str:
    return f"{shown(force.value, 'N')} ({shown(force.value, 'kgf')})"
