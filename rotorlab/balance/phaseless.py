"""One plane from amplitudes alone. Phase is counted from the initial reading's."""

import numpy as np

from rotorlab.arrays import ComplexArray, FloatArray

_STEPS = 40


def positions_differ(weights: ComplexArray) -> int:
    """1 if the trials lie on one line through the centre, which leaves two mirror solutions."""
    return int(
        np.linalg.matrix_rank(
            np.column_stack([weights.real, weights.imag]), tol=1e-6 * np.abs(weights).max()
        )
    )


def circle_fit(initial: FloatArray, weights: ComplexArray, amplitudes: FloatArray) -> ComplexArray:
    """The influence that brings |initial + influence * weight| nearest to each amplitude, for
    three or more trials. Leading axes are draws of the errors."""
    scale = np.abs(weights).max()
    w, first = weights / scale, initial[..., None]
    terms = np.column_stack([np.abs(w) ** 2, 2 * w.real, -2 * w.imag])
    linear = (amplitudes**2 - first**2) @ np.linalg.pinv(terms).T
    effect = np.asarray((linear[..., 1] + 1j * linear[..., 2]) / initial, dtype=np.complex128)
    for _ in range(_STEPS):
        predicted = first + effect[..., None] * w
        size = np.maximum(np.abs(predicted), 1e-12 * first)
        pull = predicted * w.conj() / size
        slopes = np.stack([pull.real, pull.imag], axis=-1)
        turned = np.swapaxes(slopes, -1, -2)
        normal = turned @ slopes + 1e-3 * np.eye(2)
        step = np.linalg.solve(normal, turned @ (amplitudes - size)[..., None])[..., 0]
        effect = effect + 0.5 * (step[..., 0] + 1j * step[..., 1])
    return np.asarray(effect / scale)


def mirror_pair(initial: FloatArray, weights: ComplexArray, amplitudes: FloatArray) -> ComplexArray:
    """Both influences that fit two trials, on a last axis; NaN where the trial has no effect."""
    scale = np.abs(weights).max()
    w, rises = weights / scale, amplitudes**2 - initial[..., None] ** 2
    terms = np.column_stack([np.abs(w) ** 2, 2 * w.real, -2 * w.imag])
    # The unknowns |h|^2, initial Re h and initial Im h lie on a line; two points of it agree.
    point, along = rises @ np.linalg.pinv(terms).T, np.linalg.svd(terms)[2][-1]
    a = along[1] ** 2 + along[2] ** 2
    b = point[..., 1] * along[1] + point[..., 2] * along[2] - initial**2 * along[0] / 2
    c = point[..., 1] ** 2 + point[..., 2] ** 2 - initial**2 * point[..., 0]
    root = np.sqrt(np.maximum(b**2 - a * c, 0))
    both = point[..., None, :] + np.stack([root - b, -root - b], axis=-1)[..., None] / a * along
    size = np.sqrt(np.where(both[..., 0] > 0, both[..., 0], np.nan))
    return np.asarray(size * np.exp(1j * np.arctan2(both[..., 2], both[..., 1])) / scale)
