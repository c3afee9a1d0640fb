"""Each plane as the technician sees it. Shapes and words carry the meaning, colour only helps."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, Polygon

from rotorlab.balance.job import Job
from rotorlab.balance.results import Balance, Correction, Step
from rotorlab.report.document import number
from rotorlab.report.figures import GREY, INK, MARK, blank

_WEIGHTS_AT, _NUMBERS_AT = 0.8, 0.93
_MOST_NUMBERED = 36
_KEY_ROW = 0.14
_MARKERS = {"add": "o", "drill": "X", "remove": "s", "maybe": "D"}
_VERBS = {"add": "add", "drill": "drill out", "remove": "take off", "maybe": "perhaps"}
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1.0, "alpha": 0.85}


def turns_clockwise(job: Job) -> bool:
    return job.rotor is None or job.rotor.turns in (None, "clockwise")


def counts_clockwise(job: Job) -> bool:
    return turns_clockwise(job) == (job.angles == "with-rotation")


def rotor_faces(result: Balance) -> Figure:
    """After a check run the trim is drawn, with the fitted weights as ghosts."""
    count = max([len(result.corrections), *(one.plane for one in result.fitting.steps)])
    across = min(count, 2)
    down = math.ceil(count / across)
    figure = blank(1.0)
    for plane in range(1, count + 1):
        _draw_plane(figure.add_subplot(down, across, plane), result, plane)
    # The keys lie inside the drawings' limits, where the layout cannot cut them off.
    key = _KEY_ROW * max(len(axes.get_legend_handles_labels()[0]) for axes in figure.axes)
    for axes in figure.axes:
        axes.set(xlim=(-1.5, 1.5), ylim=(-1.35 - key, 1.68), aspect="equal")
    figure.set_figheight(0.5 + down * (0.3 + (1.7 if count == 1 else 1.4) * (3.03 + key)))
    job = result.job
    seen = f"Seen turning {'clockwise' if turns_clockwise(job) else 'anticlockwise'}"
    if job.rotor is None or job.rotor.turns is None:
        seen = "Stand where you see it turn this way"
    sense = job.convention.sense.upper()
    figure.suptitle(f"{seen}. Count angles from the mark, {sense}.", size=11, weight="bold")
    return figure


class _Face:
    """A plane's drawing, with the mark at the top and the rim at radius 1."""

    def __init__(self, axes: Axes, clockwise: bool) -> None:
        self.axes, self.sign = axes, 1 if clockwise else -1

    def at(self, degrees: Any, radius: Any) -> tuple[Any, Any]:
        return self.sign * radius * np.sin(np.radians(degrees)), radius * np.cos(
            np.radians(degrees)
        )

    def write(self, degrees: float, radius: float, text: str, **style: Any) -> None:
        self.axes.text(*self.at(degrees, radius), text, ha="center", va="center", **style)

    def arrow(self, start: float, end: float, radius: float, width: float, colour: str) -> None:
        path = np.column_stack(self.at(np.linspace(start, end, 90), radius))
        head = math.copysign(min(abs(end - start), 2 * width / radius), end - start)
        neck = self.at(end - head, radius)
        self.axes.plot(
            *self.at(np.linspace(start, end - 0.6 * head, 90), radius), c=colour, lw=width
        )
        style: dict[str, Any] = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "lw": 0}
        tip = FancyArrowPatch(neck, path[-1], mutation_scale=14 + 6 * width, color=colour, **style)
        self.axes.add_patch(tip)


def _draw_plane(axes: Axes, result: Balance, plane: int) -> None:
    job = result.job
    face = _Face(axes, counts_clockwise(job))
    title, weights, steps = _to_show(result, plane)
    _draw_disc(face, 1 if job.angles == "with-rotation" else -1)
    _draw_positions(face, job.plane_at(plane - 1).positions, {one.position for one in steps})
    for weight in weights:
        _draw_interval(face, job, weight, steps)
    # The arc ends on something to fit, which for a hole or a split is not the correction's angle.
    to_fit = sorted((one for one in steps if one.action != "remove"), key=lambda one: -one.mass_g)
    for index, step in enumerate(to_fit[: len(weights)]):
        _draw_angle(face, step.angle_deg, 0.26 + 0.12 * index, is_alone=len(steps) == 1)
    _draw_ghosts(face, result, plane)
    for step in steps:
        _draw_step(face, step)
    places = sorted({f"{one.place} rim" for one in steps if one.place})
    axes.set_title(", ".join([f"Plane {plane}", *places]) + f": {title}", size=10)
    axes.set_axis_off()
    if axes.get_legend_handles_labels()[0]:
        below: dict[str, Any] = {"bbox_to_anchor": (0, -1.26), "bbox_transform": axes.transData}
        key = axes.legend(loc="upper center", frameon=False, fontsize=9, markerscale=0.65, **below)
        key.set_in_layout(False)


def _to_show(result: Balance, plane: int) -> tuple[str, list[Correction], list[Step]]:
    weights, fitting, title = list(result.corrections), result.fitting, "the correction"
    if result.check and result.check.fitting:
        weights, fitting = list(result.check.trim), result.check.fitting
        title = "the trim, with the fitted weights left on"
    elif result.method == "three-run":
        weights += [one for other in result.alternatives for one in other.corrections]
        both = [Step(plane, "maybe", one.mass_g, one.angle_deg, one.radius_mm) for one in weights]
        return "two solutions, so fit neither yet", weights, both
    elif result.check:
        title = "the correction, before the check run"
    steps = [one for one in fitting.steps if one.plane == plane]
    return title if steps else "nothing to fit", weights[plane - 1 : plane], steps


def _draw_disc(face: _Face, rotation_sign: int) -> None:
    axes = face.axes
    axes.add_patch(Circle((0, 0), 1, facecolor="#f4f6f8", edgecolor="black", linewidth=1.5))
    axes.add_patch(Circle((0, 0), 0.05, color=GREY, zorder=3))
    for tick in range(0, 360, 10):
        axes.plot(*face.at(tick, np.array([1, 1.03 if tick % 30 else 1.06])), c="black", lw=0.7)
        if tick and not tick % 30:
            face.write(tick, 1.17, f"{tick}°", size=8)
    axes.plot([0, 0], [0, 1], color="black", linewidth=1, linestyle="-.")
    axes.plot(0, 1.06, "v", color="black", markersize=12, gid="mark")
    face.write(0, 1.2, "mark, 0°", size=9, weight="bold")
    face.arrow(-42 * rotation_sign, 42 * rotation_sign, 1.42, 5, INK)
    axes.lines[-1].set_gid("rotation")
    face.write(0, 1.57, "ROTATION", size=11, weight="bold", color=INK)


def _draw_positions(face: _Face, angles: Sequence[float], used: set[int | None]) -> None:
    every = math.ceil(len(angles) / _MOST_NUMBERED)
    face.axes.plot(*face.at(np.array(angles), _WEIGHTS_AT), ".", color=GREY, markersize=5)
    for index, angle in enumerate(angles):
        if index % every == 0 or index + 1 in used:
            face.write(angle, _NUMBERS_AT, str(index + 1), size=8, bbox=_BACKING, zorder=4)


def _draw_interval(face: _Face, job: Job, weight: Correction, steps: Sequence[Step]) -> None:
    """Left out where the steps stand for another vector than the correction."""
    plane = job.plane_at(weight.plane - 1)
    is_moved = job.wheel and any(one.at is not None for one in job.plane)
    if not (weight.angle_interval_deg and steps) or plane.keep_trial or plane.existing or is_moved:
        return
    angles = np.linspace(*weight.angle_interval_deg, 60) + (180 if plane.drill else 0)
    edge = np.column_stack(face.at(angles, 1.0))
    sector = Polygon([(0, 0), *edge], color=MARK, alpha=0.18, linewidth=0)
    if not face.axes.get_legend_handles_labels()[0]:
        sector.set_label("95 % interval of the angle")
    face.axes.add_patch(sector)


def _draw_angle(face: _Face, angle_deg: float, radius: float, *, is_alone: bool) -> None:
    axes, angle = face.axes, round(angle_deg, 1) % 360
    axes.plot(*face.at(angle, np.array([0, 1])), color=MARK, linewidth=1)
    face.arrow(0, angle, radius, 1.6, MARK)
    axes.lines[-1].set_gid("angle")
    if not is_alone:
        return  # The figure could be taken for a neighbour's; the key has them all.
    # A narrow angle's figure goes past its arrow, never on the wrong side of the mark.
    beside = angle / 2 if angle > 70 else angle + 45
    face.write(beside, radius + 0.18, f"{angle:.1f}°", color=MARK, weight="bold", bbox=_BACKING)


def _draw_ghosts(face: _Face, result: Balance, plane: int) -> None:
    runs = [run for run in result.runs if run.kind == "trial"]
    name = "trial, left on" if result.job.plane_at(plane - 1).keep_trial else "trial, taken off"
    if result.check and result.check.fitting:
        runs, name = [run for run in result.runs if run.kind == "check"][-1:], "already fitted"
    ghosts = {
        f"{number(one.mass_g)} g at {round(one.angle_deg) % 360}°": one.angle_deg
        for run in runs
        for one in run.weights
        if one.plane == plane
    }
    if ghosts:
        text = f"{name}: {', '.join(ghosts)}" if len(ghosts) < 4 else name
        where = face.at(np.array(list(ghosts.values())), _WEIGHTS_AT)
        face.axes.plot(*where, "o", ms=19, mfc="none", mec=GREY, label=text, gid="ghost")


def _draw_step(face: _Face, step: Step) -> None:
    grams = f"{number(step.mass_g)} g"
    text = f"{_VERBS[step.action]} {grams} at {round(step.angle_deg, 1) % 360:.1f}°"
    text += f", no. {step.position}" if step.position else ""
    text += f", radius {step.radius_mm:.4g} mm" if step.radius_mm else ""
    text += f", {number(step.depth_mm)} mm deep" if step.depth_mm else ""
    where = face.at(step.angle_deg, _WEIGHTS_AT)
    # The labels of close weights are stacked, so that none hides another.
    shared = sum(
        line.get_gid() == "weight" and math.dist(np.ravel(line.get_xydata()), where) < 0.2
        for line in face.axes.lines
    )
    fill = MARK if step.action in ("add", "drill") else "white"
    marker = _MARKERS[step.action]
    face.axes.plot(*where, marker, ms=14, mfc=fill, mec="black", label=text, gid="weight", zorder=5)
    short = grams if step.action == "add" else f"{_VERBS[step.action]} {grams}"
    inward = 0.2 + 0.02 * len(short) * abs(math.sin(math.radians(step.angle_deg)))
    x, y = face.at(step.angle_deg, _WEIGHTS_AT - inward * 0.85)
    drop = -math.copysign(0.13 * shared, y)
    face.axes.text(
        x, y + drop, short, ha="center", va="center", size=9, weight="bold", bbox=_BACKING, zorder=6
    )
