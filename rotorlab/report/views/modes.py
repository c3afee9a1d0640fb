"""A rotor's modes at one speed."""

from typing import TYPE_CHECKING

from rotorlab.dynamics.modes import Modes
from rotorlab.report.data import Columns, columns_of
from rotorlab.report.document import Block, Document, Facts, Headline, Picture, Table, Text, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WHIRL = (
    "Forward whirl turns with the shaft and backward against it; mixed is forward in some places "
    "and backward in others, and planar moves in straight lines."
)


def document(result: Modes) -> Document:
    rows = [
        (
            str(index),
            number(one.natural_hz, 5),
            number(one.damped_hz, 5),
            f"{60 * one.damped_hz:.0f}",
            number(100 * one.damping_ratio),
            one.whirl + ("" if one.stable else ", UNSTABLE"),
        )
        for index, one in enumerate(result.modes, 1)
    ]
    header = ("Mode", "Natural Hz", "Damped Hz", "Cycles a minute", "Damping %", "Whirl")
    facts = [("Rotating mass", number(result.mass_kg, 4, "kg"))]
    if result.elements:
        facts.append(("Shaft elements", str(result.elements)))
    blocks: list[Block] = [_headline(result)]
    if rows:
        blocks += [Table("Modes", header, rows, "lrrrrl"), Text(WHIRL)]
    blocks += [Picture("The rotor and its mode shapes", lambda: figure(result)), Facts("", facts)]
    return Document("Rotor modes", result.name, blocks, result.warnings)


def _headline(result: Modes) -> Headline:
    speed = f"at {result.rpm:g} rpm"
    if not result.stable:
        return Headline(f"The rotor is unstable {speed}", tone="D")
    if not result.modes:
        return Headline(f"No mode vibrates {speed}", "Every root is overdamped.")
    return Headline(
        f"Lowest mode {speed}: {number(result.modes[0].natural_hz, 4, 'Hz')}",
        "Modes move with speed: `rotor campbell` gives the critical speeds.",
    )


def figure(result: Modes) -> "Figure":
    from rotorlab.report.plots.rotor import mode_shapes

    return mode_shapes(result)


def columns(result: Modes) -> Columns:
    return {"mode": range(1, len(result.modes) + 1), **columns_of(result.modes)}
