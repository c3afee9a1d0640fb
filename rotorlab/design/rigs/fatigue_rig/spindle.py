"""The motor, the belt, the shaft and its bearings."""

from dataclasses import dataclass

from rotorlab.design.elements.beam import PointLoad
from rotorlab.design.elements.belt import Belt, v_belt
from rotorlab.design.elements.motor import design_load, motor, torque_of
from rotorlab.design.elements.rolling_bearing import rolling_bearing
from rotorlab.design.elements.shaft import ShaftLoads, shaft_diameter, shaft_loads
from rotorlab.design.rigs.spindles import shaft_allowable_shear
from rotorlab.design.spec import Spec
from rotorlab.design.terms import Term


@dataclass(frozen=True)
class Drive:
    """The torques are the spindle's."""

    belt: Belt
    rated_torque: Term
    design_torque: Term


@dataclass(frozen=True)
class Spindle:
    diameter: Term
    loads: ShaftLoads


def belt_drive(spec: Spec) -> Drive:
    sheet = spec.sheet
    sheet.section("Motor")
    rated = motor(sheet, power=spec["motor.power"], speed=spec["motor.speed"])
    design = design_load(
        sheet, power=rated.power, speed=rated.speed, service_factor=spec["motor.service_factor"]
    )
    sheet.keep("design_power_w", design.power, "W")
    sheet.keep("design_torque_n_m", design.torque, "N·m")

    sheet.section("Belt drive")
    belt = v_belt(
        sheet,
        power=design.power,
        driver_speed=rated.speed,
        driver_pulley=spec["belt.motor_pulley"],
        driven_pulley=spec["belt.spindle_pulley"],
        centre_distance=spec["belt.centre_distance"],
        section=spec.text("belt.section"),
    )
    sheet.keep("spindle_rpm", belt.driven_speed, "rpm")
    sheet.keep("belt_length_mm", belt.length, "mm")
    sheet.keep("belt_number", belt.number)
    sheet.keep("belt_count", belt.belts)
    sheet.keep("belt_shaft_load_n", belt.shaft_load, "N")
    torque = torque_of(rated.power, belt.driven_speed)
    torque = sheet.calc("Ts", "Spindle's rated torque", torque, "N·m", key="spindle_torque_n_m")
    return Drive(
        belt,
        torque,
        sheet.calc("Tsd", "Spindle's design torque", design.torque * belt.ratio, "N·m"),
    )


def sized_spindle(spec: Spec, drive: Drive) -> Spindle:
    sheet, pull = spec.sheet, drive.belt.shaft_load
    sheet.section("Shaft, at the largest load")
    sideways = []
    if spec.text("belt.loads_shaft") == "yes":
        sideways = [PointLoad(pull, -spec["belt.overhang"], "belt load")]
    else:
        sheet.warn(
            "belt_load_left_out",
            f"The belt's load of {pull.numbers} is left off the shaft and bearings, so their lives "
            'are too long. Set belt.loads_shaft to "yes".',
        )
    loads = shaft_loads(
        sheet,
        bearings=(0.0, spec["bearings.span"]),
        vertical=[PointLoad(spec["load.largest"], spec["load.position"])],
        horizontal=sideways,
    )
    allowable = shaft_allowable_shear(spec)
    size = shaft_diameter(
        sheet,
        torque=drive.design_torque,
        moment=loads.moment,
        allowable=allowable,
        km=spec["shaft.km"],
        kt=spec["shaft.kt"],
        diameter=spec.maybe("shaft.diameter"),
        bearing_bores=True,
    )
    sheet.keep("reaction_a_n", loads.reaction_a, "N")
    sheet.keep("reaction_b_n", loads.reaction_b, "N")
    sheet.keep("bending_moment_n_m", loads.moment, "N·m")
    sheet.keep("shaft_min_diameter_mm", size.least, "mm")
    sheet.keep("shaft_diameter_mm", size.diameter, "mm")

    for name, load, key in (
        ("A", loads.reaction_a, "bearing_life_a_h"),
        ("B", loads.reaction_b, "bearing_life_h"),
    ):
        sheet.section(f"Bearing {name}")
        bearing = rolling_bearing(
            sheet,
            radial_load=load,
            speed=drive.belt.driven_speed,
            required_life=spec["bearings.life"],
            bore=size.diameter,
            dynamic_rating=spec.maybe("bearings.dynamic_rating"),
            name=name,
        )
        sheet.keep(key, bearing.life, "h")
    return Spindle(size.diameter, loads)
