"""The spindle on its frame, as a rotor model."""

from rotorlab.design.rigs.wheel_balancer.drive import Drive
from rotorlab.design.rigs.wheel_balancer.structure import Structure
from rotorlab.design.sheet import Sheet
from rotorlab.design.spec import Spec
from rotorlab.design.vibration import Tables, bearing_on_frame, critical_speeds, typed
from rotorlab.dynamics.model import Rotor

# The wheel's mass rules the low modes, so a coarse mesh serves.
_ELEMENTS_A_SECTION = 4
STIFFEN = "Shorten shaft.overhang, use a thicker shaft, brace the frame, or lower run.speed."


def rotor_tables(
    spec: Spec, drive: Drive, stand: Structure, diameter: float, frame_times: float = 1.0
) -> Tables:
    """`frame_times` scales the frame's stiffness both ways."""
    places = {"A": stand.bearing_a, "B": stand.bearing_b}
    lengths = (spec["shaft.pulley_overhang"], spec["shaft.span"], spec["shaft.overhang"])
    wheel_at, pulley_mass = typed(stand.wheel_at, "m"), spec["belt.pulley_mass"]
    return {
        "name": "Wheel balancer",
        "material": {
            "elastic_modulus": typed(spec["shaft.elastic_modulus"], "Pa"),
            "density": "7850 kg/m^3",
            "poisson_ratio": 0.3,
        },
        "shaft": [
            {
                "length": typed(length, "m"),
                "diameter": typed(diameter, "m"),
                "elements": _ELEMENTS_A_SECTION,
            }
            for length in lengths
        ],
        "disk": [
            {
                "at": "0 m",
                "mass": typed(pulley_mass, "kg"),
                "polar_inertia": typed(pulley_mass * drive.belt.driven_pulley**2 / 8, "kg*m^2"),
            },
            {
                "at": wheel_at,
                "mass": typed(spec["wheel.mass"], "kg"),
                "polar_inertia": typed(drive.polar_inertia, "kg*m^2"),
                "diametral_inertia": typed(drive.diametral_inertia, "kg*m^2"),
            },
        ],
        "bearing": [
            bearing_on_frame(
                at,
                bearing_stiffness=spec["bearing.stiffness"],
                frame_x=frame_times * stand.level_stiffness / 2,
                frame_y=frame_times * stand.upright_stiffness / 2,
                frame_mass=stand.moving_mass / 2,
                damping_ratio=spec["frame.damping"],
                carried_mass=(spec["wheel.mass"] + pulley_mass) / 2,
            )
            for at in places.values()
        ],
        "unbalance": [
            {
                "at": wheel_at,
                "amount": typed(1e6 * spec["vibration.residual_unbalance"], "g*mm"),
                "angle": 0,
            }
        ],
        "probe": [
            {"name": f"{letter} {word}", "at": typed(at, "m"), "direction": axis, "on": "housing"}
            for letter, at in places.items()
            for word, axis in (("horizontal", "x"), ("vertical", "y"))
        ],
    }


def check_criticals(sheet: Sheet, spec: Spec, rotor: Rotor) -> None:
    margin = spec["vibration.critical_margin"]
    critical_speeds(sheet, rotor, [spec["run.speed"]], margin=margin, remedy=STIFFEN)
