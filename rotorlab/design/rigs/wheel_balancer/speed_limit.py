"""The lowest speed at which the housings' velocity reaches a limit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvalsh

from rotorlab.arrays import FloatArray
from rotorlab.dynamics.model import Rotor
from rotorlab.dynamics.response import rotor_response
from rotorlab.dynamics.system import assemble
from rotorlab.errors import OptionError

_STEPS = 150
# Only the frame is damped, so a shaft's peak can be far narrower than a step.
_AROUND_CRITICAL = 1 + np.outer([-1, 1], [0, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.06, 0.1]).ravel()
_ZOOMS, _ZOOM_POINTS = 2, 12


@dataclass(frozen=True, eq=False)
class Sweep:
    """The worst housing probe's RMS velocity in mm/s, from rest."""

    rotor: Rotor
    rpm: FloatArray
    velocity: FloatArray

    def first_crossings(self, limits_mm_s: Sequence[float]) -> list[float | None]:
        """In rpm; None for a limit that the sweep never passes."""
        passed = [one for one in limits_mm_s if self.velocity.max() > one]
        curves = dict.fromkeys(passed, (self.rpm, self.velocity))
        for _ in range(_ZOOMS if passed else 0):
            brackets = [rpm[_bracket(v, limit)] for limit, (rpm, v) in curves.items()]
            speeds = np.array([np.linspace(low, high, _ZOOM_POINTS) for low, high in brackets])
            found = velocity_at(self.rotor, speeds.ravel()).reshape(speeds.shape)
            curves = dict(zip(curves, zip(speeds, found, strict=True), strict=True))
        crossings = {
            limit: float(np.interp(limit, v[_bracket(v, limit)], rpm[_bracket(v, limit)]))
            for limit, (rpm, v) in curves.items()
        }
        return [crossings.get(one) for one in limits_mm_s]


def sweep(rotor: Rotor, top_rpm: float, including: Sequence[float] = ()) -> Sweep:
    near = np.outer(resonances_rpm(rotor, top_rpm), _AROUND_CRITICAL).ravel()
    even = np.linspace(0, top_rpm, _STEPS + 1)
    rpm = np.unique(np.concatenate([even, near[near < top_rpm], including]))
    return Sweep(rotor, rpm, velocity_at(rotor, rpm))


def resonances_rpm(rotor: Rotor, top_rpm: float) -> FloatArray:
    """The undamped critical speeds, from K x = w^2 (M - iG) x: far quicker than a Campbell
    diagram, which matters where many rotors are tried."""
    system = assemble(rotor, top_rpm / 60)
    inertia = (system.mass - 1j * system.gyroscopic).toarray()
    try:
        inverse_squares = eigvalsh(inertia, system.stiffness.toarray())
    except np.linalg.LinAlgError:
        raise OptionError(
            "The shaft, bearing and frame stiffnesses are out of all proportion. Check their units."
        ) from None
    rpm: FloatArray = 30 / np.pi / np.sqrt(inverse_squares[inverse_squares > 0])
    return rpm[rpm <= top_rpm]


def velocity_at(rotor: Rotor, rpm: FloatArray) -> FloatArray:
    return rotor_response(rotor, rpm).velocity_rms_mm_s


def _bracket(velocity: FloatArray, limit: float) -> slice:
    above = int(np.argmax(velocity > limit))
    return slice(above - 1, above + 1)
