"""What machines with a spindle read from their inputs in the same way."""

from collections.abc import Iterable
from typing import SupportsFloat

from rotorlab.design.elements.frame import Frame
from rotorlab.design.elements.shaft import allowable_shear
from rotorlab.design.spec import Spec
from rotorlab.design.terms import Term
from rotorlab.design.vibration import Tables, bearing_on_frame


def shaft_allowable_shear(spec: Spec) -> Term:
    return allowable_shear(
        spec.sheet,
        tensile_strength=spec["shaft.tensile_strength"],
        sf1=spec["shaft.sf1"],
        sf2=spec["shaft.sf2"],
    )


def bearing_pair(
    spec: Spec, places: Iterable[SupportsFloat], frame: Frame, axes: tuple[int, int], mass: Term
) -> list[Tables]:
    """Two [[bearing]]s that halve the frame and the rotor's `mass` between them.

    `axes` are the frame's directions that become the rotor's x and y.
    """
    # A pedestal has one mass: that of the direction which resonates first.
    softer = min(axes, key=lambda i: float(frame.stiffness[i] / frame.moving_mass[i]))
    return [
        bearing_on_frame(
            at,
            bearing_stiffness=spec["bearings.stiffness"],
            frame_x=frame.stiffness[axes[0]] / 2,
            frame_y=frame.stiffness[axes[1]] / 2,
            frame_mass=frame.moving_mass[softer] / 2,
            damping_ratio=spec["vibration.damping_ratio"],
            carried_mass=mass / 2,
        )
        for at in places
    ]
