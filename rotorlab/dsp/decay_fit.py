"""Least squares of damped sines that share their poles, on the spectra of free decays.

A pole is a row of (angle, decay), both per sample. The transform of a damped sine is known exactly
however it is cut off, and it is smooth away from the pole, so lines are merged there: a few hundred
stand for a decay of any length. Each is weighted by the noise at its frequency. The amplitudes are
linear and are projected out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rotorlab.arrays import ComplexArray, FloatArray, IntArray

_GROUPS_A_DISTANCE = 16


@dataclass(frozen=True, eq=False)
class Decay:
    """`lines` is the orthonormal real transform, and `noise` its deviation, a row a channel."""

    length: int
    lines: ComplexArray
    noise: FloatArray


@dataclass(frozen=True, eq=False)
class Fit:
    """`misfit` is a chi-square. `weights` are each decay's, by channel and column of `_shapes`."""

    poles: FloatArray
    errors: FloatArray
    misfit: float
    weights: list[FloatArray]


def _shapes(poles: FloatArray, length: int, lines: FloatArray) -> ComplexArray:
    """The transforms of each pole's cosine, then of each one's sine, then of a ramp."""
    delay = np.exp(-2j * np.pi * lines / length)[:, None]
    up, down = _halves(poles, length, delay, 1)
    return np.hstack([up + down, 1j * (up - down), 1 / (1 - delay)])


def _halves(
    poles: FloatArray, length: int, delay: ComplexArray, power: int
) -> tuple[ComplexArray, ComplexArray]:
    exponent = 1j * poles[:, 0] - poles[:, 1]
    root, scale = np.exp(exponent), -np.expm1(length * exponent) / (2 * np.sqrt(length))
    return scale / (1 - root * delay) ** power, scale.conj() / (1 - root.conj() * delay) ** power


class Problem:
    """The decays with their lines merged as far as poles near `around` allow."""

    def __init__(self, decays: Sequence[Decay], around: FloatArray) -> None:
        self._parts = []
        for decay in decays:
            edges = _edges(around, decay.length)
            counts, centres = np.diff(edges), (edges[:-1] + edges[1:] - 1) / 2
            means = np.add.reduceat(decay.lines[:, : edges[-1]], edges[:-1], axis=1) / counts
            weight = np.sqrt(2 * counts) / decay.noise[:, centres.astype(np.int64)]
            data = _real((means * weight)[..., None])
            self._parts.append((decay.length, centres, weight[..., None], data))
        self._slowest = 1e-4 / max(decay.length for decay in decays)

    def at(self, poles: FloatArray) -> Fit:
        return self._linearised(poles)[0]

    def refined(self, poles: FloatArray) -> Fit:
        """Levenberg-Marquardt on the normal equations, which stay small for many knocks."""
        fit, curvature, slope = self._linearised(poles)
        caution = 1e-3
        for _ in range(40 if len(poles) else 0):
            held = curvature + np.diag(caution * np.diag(curvature) + 1e-30)
            step = np.linalg.solve(held, slope)
            if step @ slope < 0.01 + 1e-5 * fit.misfit and caution <= 1e-3:
                break
            moved = np.clip(fit.poles + step.reshape(2, -1).T, self._slowest, [3.14, 3.0])
            trial = self._linearised(moved)
            gain = fit.misfit - trial[0].misfit
            if gain > 0:
                fit, curvature, slope = trial
            caution *= 0.1 if gain > 0 else 10
            if 0 < gain < 0.02 + 1e-5 * fit.misfit or caution > 1e4:
                break
        return fit

    def _linearised(self, poles: FloatArray) -> tuple[Fit, FloatArray, FloatArray]:
        count = len(poles)
        curvature, slope = np.zeros((2 * count, 2 * count)), np.zeros(2 * count)
        misfit, weights = 0.0, []
        for length, centres, weight, data in self._parts:
            basis = _real(weight * _shapes(poles, length, centres))
            sizes = np.linalg.norm(basis, axis=1, keepdims=True) + 1e-300
            basis /= sizes
            gram = basis.swapaxes(1, 2) @ basis + 1e-11 * np.eye(2 * count + 1)
            projector = np.linalg.inv(gram) @ basis.swapaxes(1, 2)
            solved = projector @ data
            left = (data - basis @ solved).ravel()
            solved = solved.swapaxes(1, 2) / sizes
            amplitudes = solved[..., :count] + 1j * solved[..., count:-1]
            # Apart from what the amplitudes absorb, a pole's derivative is its shape squared.
            delay = np.exp(-2j * np.pi * centres / length)[:, None]
            up, down = _halves(poles, length, delay, 2)
            up, down = up * amplitudes, down * amplitudes.conj()
            moves = _real(weight * np.concatenate([1j * (up - down), -(up + down)], axis=2))
            moves = (moves - basis @ (projector @ moves)).reshape(len(left), 2 * count)
            curvature += moves.T @ moves
            slope += moves.T @ left
            misfit += float(left @ left)
            weights.append(solved[:, 0])
        scale = np.sqrt(np.diag(curvature)) + 1e-100
        spread = np.linalg.inv(curvature / np.outer(scale, scale) + 1e-12 * np.eye(2 * count))
        errors = (np.sqrt(np.abs(np.diag(spread))) / scale).reshape(2, count).T
        return Fit(poles, errors, misfit, weights), curvature, slope


def _real(values: ComplexArray | FloatArray) -> FloatArray:
    return np.concatenate([values.real, values.imag], axis=1)


def _edges(poles: FloatArray, length: int) -> IntArray:
    """Line 0 is left out, and the offset with it."""
    places = [0j, *((poles[:, 0] + 1j * poles[:, 1]) * length / (2 * np.pi)).tolist()]
    edges, end = [1], (length + 1) // 2
    while edges[-1] < end:
        distance = min(abs(edges[-1] - place) for place in places)
        edges.append(min(end, edges[-1] + max(1, int(distance / _GROUPS_A_DISTANCE))))
    return np.array(edges, dtype=np.int64)
