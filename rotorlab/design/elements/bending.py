"""Exact shear, moment and deflection curves of a beam, as a polynomial between each two loads."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial


@dataclass(frozen=True)
class Curve:
    """Each piece is a polynomial in the distance from the edge at its left."""

    edges: tuple[float, ...]
    pieces: tuple[Polynomial, ...]

    def __call__(self, x: float) -> float:
        index = int(np.searchsorted(self.edges[1:-1], x))
        return float(self.pieces[index](x - self.edges[index]))

    def integral(self, start: float = 0.0) -> "Curve":
        pieces = []
        for piece, length in zip(self.pieces, np.diff(self.edges), strict=True):
            pieces.append(piece.integ(k=[start]))
            start = float(pieces[-1](length))
        return Curve(self.edges, tuple(pieces))

    def sampled(self, scale: float = 1.0) -> tuple[list[float], list[float]]:
        """x in mm; both sides of each edge are kept, so that steps are upright."""
        xs: list[float] = []
        ys: list[float] = []
        for piece, (left, right) in zip(self.pieces, pairwise(self.edges), strict=True):
            x = np.linspace(left, right, 21)
            xs += (x * 1e3).tolist()
            ys += (piece(x - left) * scale).tolist()
        return xs, ys


@dataclass(frozen=True)
class Curves:
    """Sagging moments are positive. `sag` is E I times the deflection, positive with the loads."""

    shear: Curve
    moment: Curve
    sag: Curve


def solve_curves(
    edges: Sequence[float],
    forces: Sequence[tuple[float, float]],
    spreads: Sequence[tuple[float, float, float]],
    supports: Sequence[float],
) -> Curves:
    """`forces` (at, force) include the reactions, and `spreads` are (start, end, intensity); all
    are positive downwards. A single support is a clamp at either end."""
    pieces = []
    for left, right in pairwise(edges):
        middle = (left + right) / 2
        before = sum(force for at, force in forces if at < middle)
        before += sum(q * (min(left, end) - start) for start, end, q in spreads if start < middle)
        slope = sum(q for start, end, q in spreads if start < middle < end)
        pieces.append(Polynomial([-before, -slope]))
    shear = Curve(tuple(edges), tuple(pieces))
    moment = shear.integral()
    a, b = supports[0], supports[-1]
    if a == b and a - edges[0] < edges[-1] - a:
        moment = shear.integral(-moment(edges[-1]))
    curvature = Curve(shear.edges, tuple(-piece for piece in moment.pieces))
    slope_curve = curvature.integral()
    loose = slope_curve.integral()
    slope_curve = curvature.integral(-slope_curve(a) if a == b else (loose(a) - loose(b)) / (b - a))
    return Curves(shear, moment, slope_curve.integral(-slope_curve.integral()(a)))


def peak(curves: Sequence[Curve]) -> tuple[float, float]:
    """Where the resultant of curves on the same edges is largest, and its size there."""
    best = (curves[0].edges[0], 0.0)
    for index, (left, right) in enumerate(pairwise(curves[0].edges)):
        stretch = Polynomial([0.0, right - left])
        parts = [Polynomial(curve.pieces[index].coef)(stretch) for curve in curves]
        rate = sum((part * part.deriv() for part in parts), Polynomial([0.0]))
        roots = rate.trim(1e-13 * np.abs(rate.coef).max()).roots()
        for share in (0.0, 1.0, *np.clip(np.real(roots), 0, 1)):
            size = float(np.linalg.norm([part(share) for part in parts]))
            if size > best[1] * (1 + 1e-12):
                best = (left + float(share) * (right - left), size)
    return best
