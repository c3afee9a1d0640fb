"""The motor, the upright shaft, its bearings and its rotor model. Positions run upward."""

from dataclasses import dataclass

from rotorlab.design.elements.frame import Frame
from rotorlab.design.elements.motor import design_load, motor
from rotorlab.design.elements.rolling_bearing import rolling_bearing
from rotorlab.design.elements.shaft import shaft_diameter
from rotorlab.design.rigs.spindles import bearing_pair, shaft_allowable_shear
from rotorlab.design.rigs.tribometer.contact import Contact
from rotorlab.design.spec import Spec
from rotorlab.design.terms import GRAVITY, PI, Term
from rotorlab.design.vibration import Tables, built, critical_speeds, typed


@dataclass(frozen=True)
class Spindle:
    """`weight` is that of the disk and specimen, with the pin's load."""

    diameter: Term
    density: Term
    disk_mass: Term
    weight: Term


def sized_spindle(spec: Spec, contact: Contact) -> Spindle:
    sheet, speed = spec.sheet, spec["test.speed"]
    sheet.section("Motor")
    factor = spec["motor.service_factor"]
    rated = motor(
        sheet, speed=speed, power=spec.maybe("motor.power"), needed_power=factor * contact.power
    )
    design = design_load(sheet, power=rated.power, speed=speed, service_factor=factor)
    sheet.keep("design_power_w", design.power, "W")
    sheet.keep("design_torque_n_m", design.torque, "N·m")
    if spec.text("test.direction") == "both":
        sheet.part("Reversing switch", "to be thrown at rest")

    sheet.section("Shaft")
    allowable = shaft_allowable_shear(spec)
    size = shaft_diameter(
        sheet,
        torque=design.torque,
        allowable=allowable,
        kt=spec["shaft.kt"],
        cb=spec["shaft.cb"],
        diameter=spec.maybe("shaft.diameter"),
        bearing_bores=True,
    )
    sheet.keep("shaft_min_diameter_mm", size.least, "mm")
    sheet.keep("shaft_diameter_mm", size.diameter, "mm")

    sheet.section("Bearings")
    density = sheet.given("ρd", "Density of disk and shaft", 7850.0, "kg/m³", note="steel")
    volume = PI * spec["disk.diameter"] ** 2 / 4 * spec["disk.thickness"]
    mass = sheet.calc("md", "Disk with specimen", density * volume + spec["specimen.mass"], "kg")
    weight = sheet.calc("Fa", "Thrust on the spindle", mass * GRAVITY + contact.normal, "N")
    _bearings(spec, contact, size.diameter, weight)
    return Spindle(size.diameter, density, mass, weight)


def rotor_on_frame(spec: Spec, spindle: Spindle, frame: Frame) -> Tables | None:
    sheet = spec.sheet
    sheet.section("Critical speed, the same in both directions")
    if spindle.diameter.value is None:
        sheet.results |= {"critical_speed_rpm": None, "critical_margin_percent": None}
        remedy = "Give shaft.diameter."
        sheet.require("critical_speed", False, "cannot be checked without a shaft", remedy)
        return None
    bearings = {"lower": 0.0, "upper": float(spec["bearings.span"])}
    top, mass = typed(spec["bearings.span"] + spec["shaft.overhang"], "m"), spindle.disk_mass
    inertia = mass * spec["disk.diameter"] ** 2 / 8
    model: Tables = {
        "format": 1,
        "name": "Tribometer: spindle and disk",
        "material": {
            "elastic_modulus": typed(spec["shaft.elastic_modulus"], "Pa"),
            "density": typed(spindle.density, "kg/m^3"),
            "poisson_ratio": 0.3,
        },
        "shaft": [{"length": top, "diameter": typed(spindle.diameter, "m")}],
        "disk": [{"at": top, "mass": typed(mass, "kg"), "polar_inertia": typed(inertia, "kg*m^2")}],
        "bearing": bearing_pair(spec, bearings.values(), frame, (0, 1), mass),
        "unbalance": [
            {"at": top, "amount": typed(spec["vibration.unbalance"], "kg*m"), "angle": 0}
        ],
        "probe": [
            {"name": f"{name}_{axis}", "at": typed(at, "m"), "direction": axis, "on": "housing"}
            for name, at in bearings.items()
            for axis in "xy"
        ],
    }
    remedy = "Stiffen the frame, casters or shaft, lighten the deck, or run slower."
    critical_speeds(
        sheet, built(model), [spec["test.speed"]], margin=spec["vibration.margin"], remedy=remedy
    )
    return model


def _bearings(spec: Spec, contact: Contact, bore: Term, thrust: Term) -> None:
    sheet, span, speed = spec.sheet, spec["bearings.span"], spec["test.speed"]
    whirl = spec["vibration.unbalance"] * (2 * PI * speed) ** 2
    sideways = sheet.calc("Fh", "Friction and unbalance force", contact.force + whirl, "N")
    moment = sideways * (span + spec["shaft.overhang"]) + contact.normal * spec["test.track_radius"]
    note = "all added, so that it holds in both directions"
    radial = sheet.calc("Fr", "Load on the upper bearing", moment / span, "N", note=note)
    # So light a thrust lies below ISO 281's table, whose largest Y errs on the safe side.
    bearing = rolling_bearing(
        sheet,
        radial_load=radial,
        axial_load=thrust,
        x_factor=1.0,
        y_factor=2.3,
        speed=speed,
        bore=bore,
        required_life=spec["bearings.life"],
        count=2,
    )
    sheet.keep("bearing_life_h", bearing.life, "h")
