"""The frame, and on it the spindle with its specimen, the most flexible part of the rotor."""

from rotorlab.design.elements.box_frame import box_frame
from rotorlab.design.elements.frame import Frame, Material
from rotorlab.design.rigs.fatigue_rig.specimen import Layout
from rotorlab.design.rigs.fatigue_rig.spindle import Drive, Spindle
from rotorlab.design.rigs.spindles import bearing_pair
from rotorlab.design.spec import Spec
from rotorlab.design.terms import GRAVITY, PI, Term, largest, sqrt
from rotorlab.design.vibration import Tables, built, critical_speeds, typed
from rotorlab.errors import OptionError

_STEEL_DENSITY = 7850.0
# At three times their own frequency, the weights follow only an eighth of the tip's movement.
_LEAST_ISOLATION = 3.0


def rotor_on_frame(spec: Spec, drive: Drive, spindle: Spindle, layout: Layout) -> Tables | None:
    sheet = spec.sheet
    speeds = [drive.belt.driven_speed, drive.belt.driver_speed]
    frame = _frame(spec, spindle, largest(*speeds))
    _hanger(spec, speeds[0])
    sheet.section("Critical speed of the spindle with its specimen")
    if spindle.diameter.value is None:
        sheet.results |= {"critical_speed_rpm": None, "critical_margin_percent": None}
        remedy = "Give shaft.diameter."
        sheet.require("critical_speed", False, "cannot be checked without a shaft", remedy)
        return None
    model = _model(spec, spindle.diameter, layout, frame)
    remedy = "Lighten the load head, shorten the specimen, stiffen shaft and frame, or run slower."
    critical_speeds(sheet, built(model), speeds, margin=spec["vibration.margin"], remedy=remedy)
    return model


def _frame(spec: Spec, spindle: Spindle, fastest: Term) -> Frame:
    sheet = spec.sheet
    sheet.section("Frame")
    width, span = spec["frame.width"], spec["bearings.span"]
    if float(width - span) < 1e-3:
        raise OptionError(f"frame.width must be above bearings.span ({span.numbers}).")
    frame = box_frame(
        sheet,
        width=width,
        depth=spec["frame.depth"],
        height=spec["frame.height"],
        section=spec.text("frame.section"),
        material=Material(spec["frame.elastic_modulus"], spec["frame.yield_strength"]),
        cross_members=[(width - span) / 2, (width + span) / 2],
        load=spindle.loads.planes[0].reactions,
        top_mass=spec["motor.mass"],
        feet="fixed",
        least_frequency=(1 + spec["vibration.margin"]) * fastest,
    )
    sheet.keep("frame_stress_mpa", frame.stress, "MPa")
    sheet.keep("frame_safety_factor", frame.safety_factor)
    sheet.keep("frame_frequency_hz", frame.frequencies[0], "Hz")
    return frame


def _hanger(spec: Spec, speed: Term) -> None:
    """The rotor model leaves the weights out, which holds only if their spring is soft."""
    sheet = spec.sheet
    sheet.section("Hanger")
    spring = spec["load.spring_stiffness"]
    least = min([float(spec["test.load"]), *(force for (force,) in spec.rows("test.loads"))])
    load = sheet.found("Wmin", "Lightest load", least, "N", "test.load and test.loads")
    bounce = sheet.calc(
        "nh", "Weights on their spring", sqrt(spring * GRAVITY / load) / (2 * PI), "rpm"
    )
    softest = float(spring * (speed / (_LEAST_ISOLATION * bounce)) ** 2)
    remedy = f"Hang the weights on a spring softer than {softest / 1e3:.3g} N/mm."
    sheet.at_most("hanger_isolation", bounce, speed / _LEAST_ISOLATION, "rpm", remedy)
    sheet.part("Load head", f"self-aligning bearing and yoke, {spec['load.head_mass'].numbers}")
    sheet.part("Hanger spring", spring.numbers)
    sheet.part("Revolution counter", "with a switch that stops the motor at fracture")


def _model(spec: Spec, diameter: Term, layout: Layout, frame: Frame) -> Tables:
    """Positions run from the pulley."""
    a = spec["belt.overhang"]
    bearings = {"A": a, "B": a + spec["bearings.span"]}
    chuck, tip = a + layout.chuck_at, a + spec["load.position"]
    pulley, shank = spec["belt.pulley_mass"], spec["specimen.shank"]
    metal = {
        "elastic_modulus": typed(spec["specimen.elastic_modulus"], "Pa"),
        "density": typed(spec["specimen.density"], "kg/m^3"),
        # Shear hardly matters in so slender a bar, so a mistyped modulus need not stop the model.
        "poisson_ratio": 0.33,
    }
    pieces = (
        (spec["specimen.stick_out"], shank),
        (spec["specimen.neck_length"], spec["specimen.neck"]),
        (layout.tail, shank),
    )
    steel = _STEEL_DENSITY * PI * diameter**2 / 4 * chuck
    mass = steel + pulley + spec["shaft.chuck_mass"] + spec["load.head_mass"]
    return {
        "format": 1,
        "name": "Fatigue rig: spindle and specimen",
        "material": {
            "elastic_modulus": typed(spec["shaft.elastic_modulus"], "Pa"),
            "density": typed(_STEEL_DENSITY, "kg/m^3"),
            "poisson_ratio": 0.3,
        },
        "shaft": [
            {"length": typed(chuck, "m"), "diameter": typed(diameter, "m")},
            *(
                {"length": typed(length, "m"), "diameter": typed(across, "m"), "material": metal}
                for length, across in pieces
            ),
        ],
        "disk": [
            {
                "at": "0 m",
                "mass": typed(pulley, "kg"),
                "polar_inertia": typed(pulley * spec["belt.spindle_pulley"] ** 2 / 8, "kg*m^2"),
            },
            {"at": typed(chuck, "m"), "mass": typed(spec["shaft.chuck_mass"], "kg")},
            {"at": typed(tip, "m"), "mass": typed(spec["load.head_mass"], "kg")},
        ],
        "bearing": bearing_pair(spec, bearings.values(), frame, (1, 2), mass),
        "unbalance": [
            {
                "at": typed(chuck, "m"),
                "amount": typed(spec["vibration.unbalance"], "kg*m"),
                "angle": 0,
            }
        ],
        "probe": [
            {"name": f"{name}_{axis}", "at": typed(at, "m"), "direction": axis, "on": "housing"}
            for name, at in bearings.items()
            for axis in "xy"
        ],
    }
