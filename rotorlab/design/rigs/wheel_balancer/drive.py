"""The power to run the wheel up, the belt and the motor."""

from dataclasses import dataclass

from rotorlab.design.elements.belt import Belt, v_belt
from rotorlab.design.elements.motor import Motor, design_load, motor, run_up
from rotorlab.design.spec import Spec
from rotorlab.design.terms import Term
from rotorlab.errors import OptionError


@dataclass(frozen=True)
class Drive:
    """The inertias are the wheel's, and `torque` runs it up."""

    polar_inertia: Term
    diametral_inertia: Term
    torque: Term
    belt: Belt
    motor: Motor


def drive(spec: Spec) -> Drive:
    sheet = spec.sheet
    sheet.section("Wheel and run-up")
    mass, diameter, speed = spec["wheel.mass"], spec["wheel.diameter"], spec["run.speed"]
    if float(spec["wheel.rim_diameter"]) > float(diameter):
        raise OptionError(
            f"wheel.rim_diameter must not exceed wheel.diameter, {diameter.numbers}. Change one."
        )
    hoop = mass * (diameter / 2) ** 2
    polar = sheet.calc("Ip", "Wheel's inertia, as a hoop", hoop, "kg·m²", key="inertia_kg_m2")
    tilting = polar / 2 + mass * spec["wheel.width"] ** 2 / 12
    diametral = sheet.calc("Id", "Wheel's inertia about a diameter", tilting, "kg·m²")
    start = run_up(sheet, inertia=polar, speed=speed, time=spec["run.time"])
    factor = spec["motor.service_factor"]
    load = design_load(sheet, power=start.power, speed=speed, service_factor=factor)
    sheet.keep("torque_n_m", start.torque, "N·m")
    sheet.keep("power_w", start.power, "W")
    sheet.keep("design_power_w", load.power, "W")

    sheet.section("Belt")
    belt = v_belt(
        sheet,
        power=load.power,
        centre_distance=spec["belt.centre_distance"],
        driven_speed=speed,
        driver_pulley=spec["belt.motor_pulley"],
        driven_pulley=spec["belt.shaft_pulley"],
        section=spec.text("belt.section"),
        driven_torque=start.torque,
    )
    sheet.keep("belt_length_mm", belt.length, "mm")
    sheet.keep("belt_number", belt.number)
    sheet.keep("wrap_deg", belt.wrap, "°")
    sheet.keep("belt_speed_m_s", belt.speed, "m/s")
    sheet.keep("belt_pull_n", belt.pull, "N")

    sheet.section("Motor")
    note = "without the service factor, since a run-up is brief"
    needed = sheet.calc("T1", "Torque at the motor", start.torque / belt.ratio, "N·m", note=note)
    chosen = motor(
        sheet,
        speed=spec["motor.speed"],
        power=spec.maybe("motor.power"),
        needed_power=load.power,
        needed_torque=needed,
    )
    remedy = "Use a larger belt.motor_pulley, a smaller belt.shaft_pulley or a faster motor."
    sheet.at_most("motor_speed", belt.driver_speed, chosen.speed, "rpm", remedy)
    sheet.keep("motor_power_w", chosen.power, "W")
    sheet.keep("motor_rpm", belt.driver_speed, "rpm")
    return Drive(polar, diametral, start.torque, belt, chosen)
