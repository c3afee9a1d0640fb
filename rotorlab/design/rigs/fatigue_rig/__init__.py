"""A cantilever rotating-bending fatigue rig. Positions run from bearing A toward the load."""

from rotorlab.design.machines import Built
from rotorlab.design.rigs.fatigue_rig.drawing import belt_view, side_view
from rotorlab.design.rigs.fatigue_rig.inputs import INPUTS
from rotorlab.design.rigs.fatigue_rig.rotor import rotor_on_frame
from rotorlab.design.rigs.fatigue_rig.specimen import plan_test, specimen_layout, specimen_torsion
from rotorlab.design.rigs.fatigue_rig.spindle import belt_drive, sized_spindle
from rotorlab.design.spec import Spec

__all__ = ["INPUTS", "TITLE", "calculate"]

TITLE = "Rotating-bending fatigue rig"


def calculate(spec: Spec) -> Built:
    drive = belt_drive(spec)
    layout = specimen_layout(spec)
    plan_test(spec, drive.belt.driven_speed)
    specimen_torsion(spec, drive.rated_torque)
    spindle = sized_spindle(spec, drive)
    model = rotor_on_frame(spec, drive, spindle, layout)
    return Built((side_view(spec, spindle.diameter, layout), belt_view(spec)), model)
