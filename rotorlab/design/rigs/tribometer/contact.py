"""The pin on the disk: friction, where the track lies, and how far a test slides."""

from dataclasses import dataclass

from rotorlab.design.elements.motor import power_of
from rotorlab.design.sheet import Listing
from rotorlab.design.spec import Spec
from rotorlab.design.terms import GRAVITY, PI, Term
from rotorlab.design.units import shown
from rotorlab.errors import OptionError

_SIGNS = {"anticlockwise": 1, "clockwise": -1}


@dataclass(frozen=True)
class Contact:
    """At the largest load."""

    normal: Term
    force: Term
    power: Term


def friction(spec: Spec) -> Contact:
    sheet = spec.sheet
    sheet.section("Friction")
    masses = [mass for (mass,) in spec.rows("test.loads")]
    most = sheet.found("m", "Largest load", max(masses), "g", "test.loads")
    normal = sheet.calc("Fn", "Normal force", most * GRAVITY, "N", key="normal_force_n")
    force = spec["test.friction"] * normal
    force = sheet.calc("Ff", "Friction force", force, "N", key="friction_force_n")
    torque = force * spec["test.track_radius"]
    torque = sheet.calc("Tf", "Friction torque", torque, "N·m", key="friction_torque_n_m")
    power = power_of(torque, spec["test.speed"])
    power = sheet.calc("Pf", "Friction power", power, "W", key="friction_power_w")
    rows: list[list[str | float]] = []
    for direction, sign in _SIGNS.items():
        if spec.text("test.direction") in ("both", direction):
            full = (float(normal), sign * float(force), sign * float(torque), float(power))
            rows += [[direction, m * 1e3, *(one * m / float(most) for one in full)] for m in masses]
    header = ("From above", "Load (g)", "Normal (N)", "Friction (N)", "Torque (N·m)", "Power (W)")
    sheet.show(Listing("Friction on the pin, anticlockwise positive", header, rows))
    ways = "both ways" if spec.text("test.direction") == "both" else "one way"
    sheet.part("Friction sensor", f"at least {force.numbers}, {ways}")
    sheet.part("Weights", ", ".join(shown(mass, "g") for mass in masses), len(masses))
    return Contact(normal, force, power)


def track_and_arm(spec: Spec) -> None:
    sheet = spec.sheet
    sheet.section("Track and arm")
    for low, high in (("specimen.smallest", "specimen.largest"), ("arm.shortest", "arm.longest")):
        if float(spec[low]) > float(spec[high]):
            raise OptionError(
                f"{low} ({spec[low].numbers}) must not exceed {high} ({spec[high].numbers})."
            )
    pin, disk, radius = spec["pin.diameter"], spec["disk.diameter"], spec["test.track_radius"]
    small, large = spec["specimen.smallest"], spec["specimen.largest"]
    edge = sheet.calc("ro", "Track's outer edge", radius + pin / 2, "mm")
    for name, across in (("disk", disk), ("specimen", large)):
        most = shown(((across - pin) / 2).value, "mm")
        remedy = f"Use a track radius of at most {most}, or a larger {name}."
        sheet.at_most(f"track_on_{name}", edge, across / 2, "mm", remedy)
    if float(small) / 2 + 1e-9 < float(edge) <= float(large) / 2 + 1e-9:
        needed = shown(2 * float(edge), "mm")
        sheet.warn("track_off_small_specimen", f"This track needs specimens of {needed} or more.")
    remedy = f"Use a disk of at least {large.numbers}, or smaller specimens."
    sheet.at_most("specimen_on_disk", large, disk, "mm", remedy)
    travel = spec["arm.longest"] - spec["arm.shortest"]
    travel = sheet.calc("ΔL", "Arm travel", travel, "mm", key="arm_travel_mm")
    rims = sheet.calc("Δr", "From the smallest rim to the largest", (large - small) / 2, "mm")
    sheet.at_least("arm_travel", travel, rims, "mm", f"Let the arm slide by {rims.numbers}.")
    sheet.part("Pin", f"Ø {pin.numbers} × {spec['pin.length'].numbers}")
    sheet.part("Disk", f"Ø {disk.numbers} × {spec['disk.thickness'].numbers}, steel")
    sheet.part("Arm", f"{spec['arm.shortest'].numbers} to {spec['arm.longest'].numbers}")


def sliding(spec: Spec) -> None:
    sheet = spec.sheet
    sheet.section("One test")
    lap = sheet.calc("u", "Track's length", 2 * PI * spec["test.track_radius"], "mm")
    speed = sheet.calc("v", "Sliding speed", lap * spec["test.speed"], "m/s")
    if time := spec.maybe("test.time"):
        note = "test.time is given, so test.distance is not used"
        distance = sheet.calc("s", "Sliding distance", speed * time, "m", note=note)
    else:
        distance = spec["test.distance"]
        time = sheet.calc("t", "Test time", distance / speed, "min")
    sheet.keep("sliding_speed_m_s", speed, "m/s")
    sheet.keep("sliding_distance_m", distance, "m")
    sheet.keep("test_time_min", time, "min")
    sheet.calc("Nr", "Revolutions to count", distance / lap, key="revolutions")
    sheet.part("Revolution counter", "one pulse a turn")
