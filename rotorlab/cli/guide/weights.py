"""Suggesting weights, and asking which were really fitted."""

import re
from collections.abc import Iterable

from rotorlab.balance.grade import pull_n, trial_mass_g
from rotorlab.balance.job import Job, Weight
from rotorlab.balance.results import Fitting
from rotorlab.balance.session import Session, Table
from rotorlab.cli.guide.asking import amount, ask, confirm, positive, tell

ISOLATE = (
    "Stop and isolate the machine (switch off, lock out, wait for standstill) before you fit or "
    "remove any weight."
)
_GRAVITY = 9.80665
_TRIAL_ANGLES = (0, 120, 240)
_WEIGHT = re.compile(r"(.+?)\s*(?:[@∠<;]|\bat\b|\s(?=[-\d]))\s*(.+)", re.IGNORECASE)


def as_table(weight: Weight) -> Table:
    table = {"plane": weight.plane, "mass": f"{weight.mass:g} g", "angle": weight.angle}
    return table | ({"radius": f"{weight.radius:g} mm"} if weight.radius else {})


def weight_of(plane: int, grams: float, degrees: float) -> Weight:
    return Weight.model_validate({"plane": plane, "mass": f"{grams:g} g", "angle": degrees % 360})


def rounded(plane: int, grams: float, degrees: float) -> Weight:
    return weight_of(plane, float(f"{grams:.3g}"), round(degrees, 1))


def in_words(weights: Iterable[Weight]) -> str:
    return ", ".join(
        f"{one.mass:g} g at {one.angle:g} degrees in plane {one.plane}" for one in weights
    )


def explain_angles(job: Job) -> None:
    way = "the way the rotor turns" if job.angles == "with-rotation" else "opposite to its turning"
    order = "before" if job.angles == "with-rotation" else "after"
    tell(
        f"Angles: a mark on the rotor is 0 degrees. Count from it {job.convention.sense}, {way}: "
        f"90 degrees passes a fixed point a quarter turn {order} the mark."
    )


def suggest_trial(session: Session, plane: int) -> Weight | None:
    job = session.job
    earlier = [one for run in job.run for one in run.trial]
    if earlier and not session.progress.tacho:
        angle = earlier[0].angle + _TRIAL_ANGLES[len(earlier) % len(_TRIAL_ANGLES)]
        return weight_of(plane, earlier[-1].mass, angle)
    radius, rpm = job.radius_of(plane - 1), _top_speed(job)
    if not (job.rotor and job.rotor.mass and radius and rpm):
        tell("No trial mass can be suggested without the rotor's mass, speed and radius.")
        return None
    low, high = trial_mass_g(job.rotor.mass, rpm, radius)
    tell(f"A trial mass of {low:.3g} to {high:.3g} g suits this rotor.")
    return weight_of(plane, float(f"{high:.2g}"), 0)


def planned(job: Job, fitting: Fitting) -> list[Weight]:
    return [
        rounded(plane, abs(total), job.convention.angle_of(total))
        for plane, total in enumerate(fitting.achieved, 1)
        if abs(total) > 1e-6
    ]


def show_pull(job: Job, plane: int, grams: float, radius_mm: float | None) -> None:
    radius, rpm = radius_mm or job.radius_of(plane - 1), _top_speed(job)
    if not (radius and rpm):
        tell(f"The pull of {grams:.3g} g is unknown without radius and speed. Fix it firmly.")
        return
    newtons = pull_n(grams, radius, rpm)
    tell(
        f"{grams:.3g} g at {radius:g} mm and {rpm:.0f} rpm pulls with {_figure(newtons)} N "
        f"({_figure(newtons / _GRAVITY)} kgf). Its fixing must withstand that."
    )


def ask_weights(
    job: Job, planes: Iterable[int], offered: list[Weight], *, is_trial: bool
) -> list[Weight]:
    """What was fitted in each plane. A weight other than the one offered has its pull shown."""
    fitted: list[Weight] = []
    for plane in planes:
        own = [one for one in offered if one.plane == plane]
        while (given := _ask_plane(plane, own, is_trial=is_trial)) != own:
            for one in given:
                show_pull(job, plane, one.mass, None)
            if not _outweighs_rotor(job, given, own) or confirm(
                "That pulls harder than the rotor weighs, which is dangerous. Is it right?",
                default=False,
            ):
                break
        fitted += given
    return fitted


def _ask_plane(plane: int, offered: list[Weight], *, is_trial: bool) -> list[Weight]:
    default = " + ".join(f"{one.mass:g} g @ {one.angle:g}" for one in offered)

    def parse(text: str) -> list[Weight]:
        if text == default:
            return offered
        if text.lower() in ("none", "0") and not is_trial:
            return []
        weights = []
        for part in text.split("+"):
            if not (found := _WEIGHT.fullmatch(part.strip())):
                raise ValueError("give the mass and its angle, such as 12.5 g @ 90")
            weights.append(weight_of(plane, positive(found[1], "g"), amount(found[2], "deg")))
        return weights

    question = f"{'Trial weight' if is_trial else 'Weight'} really fitted in plane {plane}"
    return ask(f"{question}, g @ degrees", parse, default or (None if is_trial else "none"))


def _outweighs_rotor(job: Job, given: list[Weight], offered: list[Weight]) -> bool:
    """Catches a slip of the unit. A correction near the one worked out is not questioned."""
    if not given or not job.rotor or not job.rotor.mass:
        return False
    grams, radius = sum(one.mass for one in given), job.radius_of(given[0].plane - 1)
    pull = pull_n(grams, radius, rpm) if radius and (rpm := _top_speed(job)) else 0.0
    return pull > job.rotor.mass * _GRAVITY and grams > 2 * sum(one.mass for one in offered)


def _top_speed(job: Job) -> float:
    in_service = job.rotor.rpm if job.rotor else None
    return max([in_service or 0.0, *(rpm for run in job.run for rpm in run.rpm)])


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
