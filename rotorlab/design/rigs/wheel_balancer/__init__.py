"""A wheel overhung on a belt-driven spindle, on a welded table."""

from rotorlab.design.machines import Built
from rotorlab.design.rigs.wheel_balancer.drawing import side_view
from rotorlab.design.rigs.wheel_balancer.drive import drive
from rotorlab.design.rigs.wheel_balancer.inputs import INPUTS
from rotorlab.design.rigs.wheel_balancer.measuring import balancing_planes, smallest_unbalance
from rotorlab.design.rigs.wheel_balancer.rotor import check_criticals, rotor_tables
from rotorlab.design.rigs.wheel_balancer.spindle import bearings, size_shaft, wheel_nut
from rotorlab.design.rigs.wheel_balancer.structure import structure
from rotorlab.design.rigs.wheel_balancer.zones import predict_zones
from rotorlab.design.spec import Spec
from rotorlab.design.vibration import built

__all__ = ["INPUTS", "TITLE", "calculate"]

TITLE = "Wheel balancer"
_FROM_THE_MODEL = (
    *("critical_speed_rpm", "critical_margin_percent", "iso_class", "velocity_rms_mm_s", "zone"),
    *("highest_speed_rpm", "largest_residual_g_mm", "smallest_unbalance_g_mm", "smallest_mass_g"),
)


def calculate(spec: Spec) -> Built:
    sheet = spec.sheet
    driven = drive(spec)
    stand = structure(spec, driven)
    diameter = size_shaft(spec, driven, stand)
    bearings(spec, stand, diameter)
    wheel_nut(spec, diameter)
    balancing_planes(spec)
    model = None
    sheet.section("Critical speeds")
    if diameter.value is None:
        sheet.results |= dict.fromkeys(_FROM_THE_MODEL)
        statement = "cannot be checked without the shaft's diameter"
        sheet.require("highest_speed", False, statement, "Give shaft.diameter.")
    else:
        model = rotor_tables(spec, driven, stand, float(diameter))
        rotor = built(model)
        check_criticals(sheet, spec, rotor)
        predict_zones(spec, driven, stand, float(diameter))
        smallest_unbalance(spec, rotor)
    return Built((side_view(spec, driven, stand, diameter),), model)
