"""A smooth angle through timed edges: a Whittaker smoother that penalises jerk."""

import numpy as np

from rotorlab.arrays import FloatArray, IntArray
from rotorlab.dsp.shaft import Shaft
from rotorlab.jit import kernel

_KNOTS_PER_TURN = 4


def fit_shaft(
    time_s: FloatArray, turns: FloatArray, slots: IntArray, least_noise_s: float
) -> tuple[Shaft, float]:
    """The shaft, and the RMS of the edges about it in turns. `slots` says which tooth each is."""
    index = slots == 0
    if slots.max() > 0 and index.sum() >= 4:
        # One tooth alone is free of spacing errors, and so shows those of the others.
        rough = _shaft(time_s[index], turns[index], least_noise_s)
        within = time_s <= rough.time_s[-1]
        errors = (rough.turns_at(time_s) - turns)[within]
        counts = np.bincount(slots[within], minlength=slots.max() + 1)
        offsets = np.bincount(slots[within], errors, len(counts)) / np.maximum(counts, 1)
        turns = turns + (offsets - offsets[0])[slots]
    group = min(int(slots.max() + 1) // _KNOTS_PER_TURN, len(turns) // 8)
    if group > 1:
        whole = len(turns) // group * group
        means = [column[:whole].reshape(-1, group).mean(axis=1) for column in (time_s, turns)]
        inner = _shaft(means[0], means[1], least_noise_s / np.sqrt(group))
        knots = np.concatenate([time_s[:1], inner.time_s, time_s[-1:]])
        shaft = Shaft(knots, inner.turns_at(knots), inner.speed_at(knots))
    else:
        shaft = _shaft(time_s, turns, least_noise_s)
    return shaft, float(np.std(shaft.turns_at(time_s) - turns))


def divided_differences(at: FloatArray, order: int) -> FloatArray:
    """Row j weighs the j-th point of each window of `order + 1` points."""
    count = len(at) - order
    products = np.ones((order + 1, count))
    for j in range(order + 1):
        for other in range(order + 1):
            if other != j:
                products[j] *= at[j : j + count] - at[other : other + count]
    return 1 / products


def _shaft(time_s: FloatArray, turns: FloatArray, least_noise_s: float) -> Shaft:
    if len(turns) < 6:
        # So few edges show a change of speed only if it stands clear of their timing noise.
        for degree in range(1, len(turns)):
            curve = np.polynomial.Polynomial.fit(time_s, turns, degree)
            smooth, speed = curve(time_s), curve.deriv()(time_s)
            if np.all(np.abs(smooth - turns) <= np.maximum(2 * least_noise_s * speed, 5e-4)):
                break
    else:
        smooth = _smoothed(time_s, turns, least_noise_s)
        speed = _slopes(time_s, smooth)
    # Slopes within these bounds keep the cubics between the knots rising.
    chords = np.pad(np.diff(smooth) / np.diff(time_s), 1, mode="edge")
    slower = np.minimum(chords[1:], chords[:-1])
    return Shaft(time_s, smooth, np.clip(speed, slower / 3, slower * 3))


def _smoothed(time_s: FloatArray, turns: FloatArray, least_noise_s: float) -> FloatArray:
    """The stiffness is the likeliest one. Rounding to samples can look like a slow wander, so the
    noise is not allowed below what is known of it."""
    period = float(np.median(np.diff(time_s)))
    at = time_s / period
    count = len(at) - 3
    weights = divided_differences(at, 3) * np.sqrt(at[3:] - at[:-3])
    variance = np.gradient(turns, at) ** 2
    bends = np.sum([weights[j] * turns[j : j + count] for j in range(4)], axis=0)
    bands = np.zeros((4, count))
    for offset in range(min(4, count)):
        for j in range(offset, 4):
            bands[offset, offset:] += (
                weights[j, : count - offset]
                * weights[j - offset, offset:]
                * variance[j : j + count - offset]
            )
    least = max(least_noise_s / period, 1e-9) ** 2

    def cost(exponent: float) -> float:
        solution, log_determinant = _solve(bands, 10.0**exponent, bends)
        energy = float(np.sum(solution * bends))
        noise = max(energy / count, least)
        total = log_determinant + count * np.log(noise) + energy / noise
        return float(total) if np.isfinite(total) else np.inf

    best = min(np.arange(-11.0, 4.0, 2.0), key=cost)
    best = min(best + np.array([-1.0, -0.5, 0.0, 0.5, 1.0]), key=cost)
    solution, _ = _solve(bands, 10.0**best, bends)
    smooth = turns.copy()
    for j in range(4):
        smooth[j : j + count] -= variance[j : j + count] * weights[j] * solution
    return smooth


def _slopes(at: FloatArray, values: FloatArray) -> FloatArray:
    """Of the quartic through the five nearest points."""
    own = np.arange(len(at))
    first = np.clip(own - 2, 0, len(at) - 5)
    weights = divided_differences(at, 4)[:, first]
    near = first + np.arange(5)[:, None]
    chords = (values[near] - values) / np.where(near == own, 1.0, at[near] - at)
    return np.asarray(-np.sum(weights * chords, axis=0) / weights[own - first, own])


@kernel
def _solve(bands: FloatArray, ridge: float, right: FloatArray) -> tuple[FloatArray, float]:
    """Solve (A + ridge I) x = right, with its log determinant; bands[d, i] is A[i, i - d]."""
    count = len(right)
    lower, pivots, solution = np.zeros((count, 4)), np.empty(count), right.copy()
    log_determinant = 0.0
    for i in range(count):
        reach, pivot = min(3, i), bands[0, i] + ridge
        for d in range(reach, 0, -1):
            entry = bands[d, i]
            for e in range(d + 1, reach + 1):
                entry -= lower[i, e] * lower[i - d, e - d] * pivots[i - e]
            lower[i, d] = entry / pivots[i - d]
            pivot -= lower[i, d] * entry
            solution[i] -= lower[i, d] * solution[i - d]
        pivots[i] = pivot
        log_determinant += np.log(pivot)
    for i in range(count - 1, -1, -1):
        solution[i] /= pivots[i]
        for d in range(1, min(4, count - i)):
            solution[i] -= lower[i + d, d] * solution[i + d]
    return solution, log_determinant
