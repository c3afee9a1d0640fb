"""Solving for the speeds at which a mode meets an order of the spin, or turns unstable."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from rotorlab.arrays import FloatArray
from rotorlab.dynamics.convergence import MOST_CRITICAL_DAMPING, RAD_S_PER_RPM
from rotorlab.dynamics.eigen import all_roots, mode_pairs, mode_roots
from rotorlab.dynamics.modes import RotorMode, Whirl, mode_of
from rotorlab.dynamics.reduction import Reduced

_PRECISION = 1e-10
_SAME = 1e-7


@dataclass(frozen=True)
class CriticalSpeed:
    """`margin_percent` is its distance above (+) or below the running speed, in % of the latter."""

    rpm: float
    whirl: Whirl
    order: float
    damped_hz: float
    damping_ratio: float
    margin_percent: float | None = None


def scan(low: float, high: float) -> list[float]:
    """Spins that depend on the range alone, so that the user's grid changes no answer."""
    low = max(low, 1e-9 * high)
    near_rest = np.geomspace(max(low, high / 1000), high, 8)[:-1]
    return sorted({*np.linspace(low, high, 17).tolist(), *near_rest.tolist()})


def critical_speeds(
    model: Reduced, spins: Sequence[float], orders: Sequence[float]
) -> list[CriticalSpeed]:
    """Ranked by size, the damped frequencies of all roots are continuous in the spin. So each
    crossing is a change of sign at some rank, and no mode need be followed to find it."""

    @cache
    def ranked(spin: float) -> FloatArray:
        return np.sort(all_roots(model, spin).imag)[len(model.root_mass) :]

    def gap(spin: float, rank: int, order: float) -> float:
        return float(ranked(spin)[rank] - order * spin)

    # A little wider, to keep a critical speed that lies just at an end of the range.
    spins = [spins[0] * (1 - _SAME), *spins[1:-1], spins[-1] * (1 + _SAME)]
    found = []
    for order in orders:
        above = np.array([ranked(spin) > order * spin for spin in spins])
        for step, rank in np.argwhere(above[1:] != above[:-1]):
            spin = brentq(gap, spins[step], spins[step + 1], (rank, order), rtol=_PRECISION)
            meeting = np.flatnonzero(np.abs(ranked(spin) / (order * spin) - 1) < _SAME)
            # Repeated roots cross together, and each rank takes one of them.
            mode = _mode_at(model, spin, order * spin, int((meeting < rank).sum()))
            if mode and mode.damping_ratio <= MOST_CRITICAL_DAMPING:
                rpm = spin / RAD_S_PER_RPM
                found.append(
                    CriticalSpeed(rpm, mode.whirl, order, mode.damped_hz, mode.damping_ratio)
                )
    return _rising(found)


def _rising(found: list[CriticalSpeed]) -> list[CriticalSpeed]:
    """Speeds that differ only by round-off are made equal, with backward whirl first."""
    found = sorted(found, key=lambda one: one.rpm)
    for index in range(1, len(found)):
        if math.isclose(found[index].rpm, found[index - 1].rpm, rel_tol=_SAME):
            found[index] = replace(found[index], rpm=found[index - 1].rpm)
    return sorted(found, key=lambda one: (one.rpm, one.whirl))


def _mode_at(model: Reduced, spin: float, frequency: float, which: int) -> RotorMode | None:
    roots, vectors = mode_pairs(model, spin)
    meeting = np.flatnonzero(np.abs(roots.imag / frequency - 1) < _SAME)
    if which >= len(meeting):
        return None
    return mode_of(model, roots[meeting[which]], vectors[:, meeting[which]])


def onset(model: Reduced, spins: Sequence[float]) -> tuple[float, RotorMode] | None:
    """The lowest spin at which some mode grows, and that mode."""

    def grows(spin: float) -> bool:
        return bool((mode_roots(model, spin).real > 0).any())

    first = None if model.passive else next((i for i, s in enumerate(spins) if grows(s)), None)
    if first is None:
        return None
    stable, spin = spins[max(first - 1, 0)], spins[first]
    while spin - stable > _SAME * spins[-1]:
        middle = (stable + spin) / 2
        stable, spin = (stable, middle) if grows(middle) else (middle, spin)
    roots, vectors = mode_pairs(model, spin)
    worst = int((roots.real / np.abs(roots)).argmax())
    return spin, mode_of(model, roots[worst], vectors[:, worst])
