"""Clip-on weights on the two rims of a car wheel."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from rotorlab.balance.job import Job, Wheel
from rotorlab.balance.results import Step
from rotorlab.errors import OptionError

_RIMS = ("inner", "outer")


def fit_wheel(
    job: Job, wheel: Wheel, wanted: Sequence[complex]
) -> tuple[list[Step], list[complex]]:
    """The weights on the rims, and what they come to in the job's planes."""
    count, radius = len(wanted), wheel.rim_diameter / 2
    _refuse_other_fittings(job, count)
    outer = np.array([_outer_share(job, wheel, index, count) for index in range(count)])
    levers = np.array([(job.radius_of(index) or radius) / radius for index in range(count)])
    # The same force and the same moment: grams on each rim for a gram in each plane.
    to_rims = np.array([1 - outer, outer]) * levers
    ideal = to_rims @ np.array(wanted, dtype=complex)
    rims = [_rounded(weight, wheel.step) for weight in ideal]
    if count == 1:
        # One plane sees only the sum, so the rims are not both rounded the same way.
        rims[1] = _rounded(ideal.sum() - rims[0], wheel.step)
        achieved = [complex(sum(rims) / levers[0])]
    else:
        achieved = (wanted + np.linalg.pinv(to_rims) @ (np.array(rims) - ideal)).tolist()
    steps = [
        Step(
            min(index + 1, count),
            "add",
            round(abs(weight), 9),
            job.convention.angle_of(weight),
            radius,
            place=_RIMS[index],
        )
        for index, weight in enumerate(rims)
        if weight
    ]
    return steps, achieved


def _rounded(weight: complex, step: float) -> complex:
    return cmath.rect(step * math.floor(abs(weight) / step + 0.5), cmath.phase(weight))


def _outer_share(job: Job, wheel: Wheel, index: int, count: int) -> float:
    at = job.plane_at(index).at
    if at is not None:
        return (at - wheel.inner_rim_at) / wheel.rim_width
    if count > 2:
        raise OptionError(
            f"{job.source}: a wheel has two rims, not {count}. Give each plane its `at`."
        )
    return 0.5 if count == 1 else float(index)


def _refuse_other_fittings(job: Job, count: int) -> None:
    for index in range(count):
        for key in ("fit_radius", "positions", "masses", "drill"):
            if getattr(job.plane_at(index), key):
                raise OptionError(
                    f"{job.source}: plane {index + 1} has `{key}`, but a wheel takes clip-on "
                    f"weights on its rims. Leave out `{key}` or [wheel]."
                )
