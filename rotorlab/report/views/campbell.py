"""A rotor's critical speeds, and its modes against speed."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from rotorlab.dynamics.campbell import SAFE_MARGIN_PERCENT, Campbell
from rotorlab.report.data import Columns
from rotorlab.report.document import Block, Document, Headline, Picture, Table, Text, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def document(result: Campbell) -> Document:
    blocks: list[Block] = [_headline(result)]
    if result.critical_speeds:
        supports = (
            "These are the same in every direction, so only forward modes answer to unbalance."
            if result.isotropic
            else "These are anisotropic, so any critical speed at 1x can show."
        )
        excited = f"Unbalance excites backward modes only on anisotropic supports. {supports}"
        blocks += [_table(result), Text(excited)]
    blocks += [
        Picture("Campbell diagram", lambda: figure(result)),
        Picture("The rotor", lambda: _drawing(result)),
    ]
    return Document("Campbell diagram", result.name, blocks, result.warnings)


def _headline(result: Campbell) -> Headline:
    count = len(result.critical_speeds)
    found = (
        f"{count or 'No'} critical speed{'s' if count > 1 else ''} "
        f"from {result.rpm[0]:g} to {result.rpm[-1]:g} rpm"
    )
    if result.unstable_from_rpm is not None:
        return Headline(f"Unstable from {result.unstable_from_rpm:.0f} rpm", f"{found}.", "D")
    if result.running_rpm is None:
        return Headline(found, "Give --running-rpm for the margins." if count else "")
    if (margin := result.margin_percent) is None:
        return Headline(found)
    side = "above" if margin > 0 else "below"
    text = f"The nearest critical speed is {abs(margin):.1f} % {side} {result.running_rpm:g} rpm"
    tone = "C" if abs(margin) < SAFE_MARGIN_PERCENT else None if result.warnings else "A"
    return Headline(text, f"{found}.", tone)


def _table(result: Campbell) -> Table:
    rows = [
        (
            number(one.rpm, 5),
            f"{one.order:g}x",
            one.whirl,
            number(one.damped_hz, 4),
            number(100 * one.damping_ratio),
            *([] if one.margin_percent is None else [f"{one.margin_percent:+.1f} %"]),
        )
        for one in result.critical_speeds
    ]
    header = ("rpm", "Order", "Whirl", "Hz", "Damping %", "From running speed")
    return Table("Critical speeds", header[: len(rows[0])], rows, "rrl")


def figure(result: Campbell) -> "Figure":
    from rotorlab.report.plots.campbell import diagram

    return diagram(result)


def _drawing(result: Campbell) -> "Figure":
    from rotorlab.report.figures import blank
    from rotorlab.report.plots.rotor import draw_rotor

    drawing = blank(2.8)
    draw_rotor(drawing.subplots(), result.rotor)
    return drawing


def columns(result: Campbell) -> Columns:
    table: dict[str, Iterable[Any]] = {"rpm": result.rpm.tolist()}
    for index, track in enumerate(result.modes, 1):
        for name in ("natural_hz", "damped_hz", "damping_ratio"):
            table[f"mode_{index}_{name}"] = getattr(track, name).tolist()
        table[f"mode_{index}_whirl"] = track.whirl
    return table
