"""A machine's table: four legs, top and lower rails, cross members and, if wanted, braces."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rotorlab.design.elements.frame import Frame, Material, Triple, space_frame
from rotorlab.design.elements.frame_model import Vector
from rotorlab.design.elements.sections import Section, titled
from rotorlab.design.sheet import Amount, Sheet
from rotorlab.design.terms import Term
from rotorlab.errors import OptionError

_CORNERS = ("front left", "front right", "back right", "back left")


def box_frame(
    sheet: Sheet,
    *,
    width: Amount,
    depth: Amount,
    height: Amount,
    section: Section | str | None,
    material: Material,
    load: Amount | Sequence[Amount] | None = None,
    load_x: Amount | None = None,
    load_y: Amount | None = None,
    top_mass: Amount | None = None,
    lower_mass: Amount | None = None,
    cross_members: int | Sequence[Amount] = 2,
    rail_height: Amount | None = None,
    braced: bool = False,
    feet: str = "pinned",
    foot_stiffness: Amount | None = None,
    modes: int = 3,
    least_safety: Amount = 2.0,
    deflection_limit: Amount | None = None,
    least_frequency: Amount | None = None,
    name: str = "frame",
) -> Frame:
    """x runs along the width, y along the depth and z up; sizes are between centre lines.

    The cross members span the depth, evenly spaced or at the given x, and the mounts are their
    middles (with none, those of the front and back rails). So a shaft on them lies along x, and its
    pedestals move in y and z. The mounts share `top_mass`, the level forces and the downward
    `load`, which may instead be one for each. `lower_mass` sits on the front and back lower rails.
    `braced` puts a diagonal in each side. The feet are 'pinned', 'fixed' (bolted down), or stand on
    springs of `foot_stiffness` each, the same in every direction. Checks are as in `space_frame`.
    """
    title = titled(name)

    def given(symbol: str, what: str, amount: Amount, unit: str, positive: bool = True) -> Term:
        return sheet.given(symbol, f"{title}: {what}", amount, unit, positive=positive)

    def optional(symbol: str, what: str, amount: Amount | None, unit: str) -> float:
        return 0.0 if amount is None else float(given(symbol, what, amount, unit, False))

    w = float(given("Wf", "width (x)", width, "mm"))
    d = float(given("Df", "depth (y)", depth, "mm"))
    tall = given("Hf", "height (z)", height, "mm")
    rails = given("Hr", "lower rails at", tall / 5 if rail_height is None else rail_height, "mm")
    h, low = float(tall), float(rails)
    if low >= h:
        raise OptionError(f"{title}: the lower rails must be below its height of {tall.numbers}.")
    if feet not in ("pinned", "fixed"):
        raise OptionError(f"{title}: feet must be 'pinned' or 'fixed', not {feet!r}.")
    if isinstance(cross_members, int):
        if not 0 <= cross_members <= 20:
            raise OptionError(f"{title}: give 0 to 20 cross members, not {cross_members}.")
        places = [w * n / (cross_members + 1) for n in range(1, cross_members + 1)]
    else:
        places = [
            float(given(f"xc{n}", f"cross member {n} at", x, "mm"))
            for n, x in enumerate(cross_members, 1)
        ]
    if any(right - left < 1e-4 for left, right in pairwise([0.0, *places, w])):
        raise OptionError(
            f"{title}: cross members must be in order, within its {w * 1e3:g} mm width."
        )

    nodes, members, mounts = _geometry(w, d, h, low, places, braced)
    count = len(mounts)
    if load is None or isinstance(load, Term | float | int | str):
        down = [optional("Fz", "load on top", load, "N") / count] * count
    elif len(load) == count:
        down = [optional(f"Fz{n}", f"load on mount {n}", f, "N") for n, f in enumerate(load, 1)]
    else:
        raise OptionError(f"{title}: give one load, or one for each of its {count} mounts.")
    fx = optional("Fx", "force along the width", load_x, "N") / count
    fy = optional("Fy", "force along the depth", load_y, "N") / count
    masses = dict.fromkeys(mounts, optional("mt", "mass on top", top_mass, "kg") / count)
    below = optional("ml", "mass on the lower rails", lower_mass, "kg")
    masses |= dict.fromkeys(("lower front rail", "lower back rail"), below / 2)
    soles = [f"{corner} foot" for corner in _CORNERS]
    spring = None
    if foot_stiffness is not None:
        spring = given("kf", "stiffness of a foot", foot_stiffness, "N/mm")
    how = f"4 legs, rails, {len(places)} cross members{', 4 braces' * braced}; "
    how += f"feet {'on springs' if spring else feet}, on a rigid floor"
    sheet.found("Nmt", f"{title}: mounts on top", count, "", how)
    return space_frame(
        sheet,
        nodes=nodes,
        members=members,
        supports={} if spring else dict.fromkeys(soles, feet),
        springs=dict.fromkeys(soles, spring) if spring else None,
        section=section,
        material=material,
        loads={
            at: (_known(fx), _known(fy), _known(-f)) for at, f in zip(mounts, down, strict=True)
        },
        masses={at: _known(mass) for at, mass in masses.items()},
        mounts=mounts,
        modes=modes,
        least_safety=least_safety,
        deflection_limit=deflection_limit,
        least_frequency=least_frequency,
        name=name,
    )


def _known(value: float) -> Amount:
    """NaN came from an unknown term, and goes on as one."""
    return Term(None, "?", "?") if math.isnan(value) else value


def _geometry(
    w: float, d: float, h: float, low: float, places: Sequence[float], braced: bool
) -> tuple[dict[str, Triple], list[tuple[str, str]], list[str]]:
    nodes: dict[str, Vector] = {}
    members: list[tuple[str, str]] = []
    for corner, (x, y) in zip(_CORNERS, ((0, 0), (w, 0), (w, d), (0, d)), strict=True):
        leg = {f"{corner} foot": 0.0, f"{corner} lower": low, f"{corner} top": h}
        nodes |= {name: (x, y, z) for name, z in leg.items()}
        members += pairwise(leg)
    for side, y in (("front", 0.0), ("back", d)):
        top = {f"{side} rail {n}": (x, y, h) for n, x in enumerate(places or [w / 2], 1)}
        nodes |= {**top, f"lower {side} rail": (w / 2, y, low)}
        members += pairwise([f"{side} left top", *top, f"{side} right top"])
        members += pairwise([f"{side} left lower", f"lower {side} rail", f"{side} right lower"])
    for end in ("left top", "right top", "left lower", "right lower"):
        members.append((f"front {end}", f"back {end}"))
    mounts = {f"mount {n}": (x, d / 2, h) for n, x in enumerate(places, 1)}
    for n, mount in enumerate(mounts, 1):
        members += pairwise([f"front rail {n}", mount, f"back rail {n}"])
    if braced:
        # Opposite braces lean the same way, so that a push does not twist the top.
        fl, fr, br, bl = _CORNERS
        members += [(f"{a} lower", f"{b} top") for a, b in ((fl, fr), (bl, br), (fl, bl), (fr, br))]
    points = {n: (_known(x), _known(y), _known(z)) for n, (x, y, z) in (nodes | mounts).items()}
    return points, members, list(mounts) or ["front rail 1", "back rail 1"]
