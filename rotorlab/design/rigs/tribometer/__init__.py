"""A pin-on-disk tribometer after ASTM G99, with an upright spindle, on four casters."""

from rotorlab.design.machines import Built
from rotorlab.design.rigs.tribometer.contact import friction, sliding, track_and_arm
from rotorlab.design.rigs.tribometer.drawing import front_view, top_view
from rotorlab.design.rigs.tribometer.inputs import INPUTS
from rotorlab.design.rigs.tribometer.spindle import rotor_on_frame, sized_spindle
from rotorlab.design.rigs.tribometer.stand import casters, loaded_frame
from rotorlab.design.spec import Spec

__all__ = ["INPUTS", "TITLE", "calculate"]

TITLE = "Pin-on-disk tribometer"


def calculate(spec: Spec) -> Built:
    contact = friction(spec)
    track_and_arm(spec)
    sliding(spec)
    spindle = sized_spindle(spec, contact)
    frame = loaded_frame(spec, contact, spindle.weight)
    casters(spec, frame, spindle.weight)
    model = rotor_on_frame(spec, spindle, frame)
    return Built((top_view(spec), front_view(spec, spindle.diameter)), model)
