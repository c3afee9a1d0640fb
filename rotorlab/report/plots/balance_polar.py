"""A job's runs as vectors, or without phase as the circles of the four-run method."""

import cmath
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorlab.balance.results import Balance, SensorReading
from rotorlab.report.document import number
from rotorlab.report.figures import GREY, INK, MARK, MOST_PANELS, ZONE_COLOURS, blank, label
from rotorlab.report.plots.balance_rotor import counts_clockwise
from rotorlab.report.plots.vectors import polar_panel

_LOOKS = {"initial": ("o", MARK), "trial": ("^", INK), "check": ("s", ZONE_COLOURS[0])}
_DASHES = ("-", "--", "-.")


def polar_runs(result: Balance) -> Figure:
    first = result.runs[0].readings
    if first[0].phase_deg is None:
        return _circles(result)
    shown = sorted(sorted(range(len(first)), key=lambda i: -first[i].amplitude)[:MOST_PANELS])
    across = min(len(shown), 2)
    down = math.ceil(len(shown) / across)
    figure = blank(1.2 + 4.3 * down)
    for place, sensor in enumerate(shown, 1):
        _draw_sensor(polar_panel(figure, down, across, place), result, sensor)
    title = f"1x{f' in {result.unit}' if result.unit else ''}, at degrees of {result.phase}"
    if len(shown) < len(first):
        title += f": the largest {len(shown)} of {len(first)}"
    figure.suptitle(label(title), size=10)
    handles, names = figure.axes[0].get_legend_handles_labels()
    entries = dict(zip(names, handles, strict=True))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _point(reading: SensorReading) -> tuple[float, float]:
    return math.radians(reading.phase_deg or 0.0), reading.amplitude


def _draw_sensor(axes: Axes, result: Balance, sensor: int) -> None:
    start = _point(result.runs[0].readings[sensor])
    for run in result.runs:
        point, (marker, colour) = _point(run.readings[sensor]), _LOOKS[run.kind]
        name = "trial, and its effect" if run.kind == "trial" else run.kind
        axes.plot([point[0]] * 2, [0, point[1]], color=colour, linewidth=0.7)
        axes.plot(*point, marker, color=colour, label=name)
        axes.annotate(f"run {run.number}", point, (6, 5), textcoords="offset points", size=8)
        if run.kind == "trial":
            arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.5, "shrinkB": 4}
            axes.annotate("", point, start, arrowprops=arrow)
            start = point if result.job.trials == "kept" else start
    left = _point(result.fitted_residual[sensor])
    axes.plot(*left, "x", color="black", markersize=9, label="predicted residual")
    top = max(left[1], *(run.readings[sensor].amplitude for run in result.runs))
    axes.set(ylim=(0, 1.2 * top or 1), theta_direction=-1 if result.phase == "lag" else 1)
    axes.set_title(label(result.runs[0].readings[sensor].sensor), size=10)


def _circles(result: Balance) -> Figure:
    """Each trial's amplitude about its place on the initial circle. They meet at one point."""
    figure = blank(5.6)
    axes = polar_panel(figure, 1, 1, 1)
    initial = float(np.mean([r.readings[0].amplitude for r in result.runs if r.kind == "initial"]))
    trials = [run for run in result.runs if run.kind == "trial" and run.weights]
    mass, turn = trials[0].weights[0].mass_g, np.exp(1j * np.linspace(0, 2 * np.pi, 721))
    axes.plot(np.unwrap(np.angle(turn)), initial * np.abs(turn), ":", color=GREY, label="initial")
    for index, run in enumerate(trials):
        # A trial of another mass is scaled to the first, or its circle would miss the others.
        scale = mass / run.weights[0].mass_g
        centre = cmath.rect(scale * initial, math.radians(run.weights[0].angle_deg))
        circle = centre + scale * run.readings[0].amplitude * turn
        name = f"run {run.number}: {number(run.readings[0].amplitude, 3, result.unit)}"
        line = np.unwrap(np.angle(circle)), np.abs(circle)
        axes.plot(*line, _DASHES[index % 3], color=INK, linewidth=1.1, label=label(name))
        place = cmath.phase(centre), abs(centre)
        axes.plot(*place, "+", color=INK)
        axes.annotate(f"run {run.number}", place, (5, 4), textcoords="offset points", size=8)
    others = [one for other in result.alternatives for one in other.corrections]
    for one in (*result.corrections, *others):
        name = f"{'perhaps ' * bool(others)}{number(one.mass_g)} g at {one.angle_deg:.0f}°"
        ray = [math.radians(one.angle_deg)] * 2, [0, initial * mass / one.mass_g]
        axes.plot(*ray, "-o", color=MARK, markevery=[1], label=name, gid="solution")
    axes.set(theta_direction=-1 if counts_clockwise(result.job) else 1, ylim=(0, None))
    sense = result.job.convention.sense
    axes.set_title(f"The circles meet in the weight's direction, {sense} from the mark", size=10)
    axes.legend(loc="center left", bbox_to_anchor=(1.1, 0.5), frameon=False)
    return figure
