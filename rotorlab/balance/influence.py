"""The algebra: reading = initial + influence @ weights. Leading axes are draws of the errors."""

import numpy as np

from rotorlab.arrays import ComplexArray, FloatArray
from rotorlab.errors import SignalError


def fit_influence(
    weights: ComplexArray, readings: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """The initial vibration, and sensors by planes, from runs by planes and runs by sensors.
    Repeated runs are averaged."""
    solved = np.linalg.pinv(np.column_stack([np.ones(len(weights)), weights])) @ readings
    return solved[..., 0, :], np.swapaxes(solved[..., 1:, :], -1, -2)


def least_squares(initial: ComplexArray, influence: ComplexArray) -> ComplexArray:
    return np.asarray(-(np.linalg.pinv(influence) @ initial[..., None])[..., 0])


def constrained(
    initial: ComplexArray, influence: ComplexArray, caps: FloatArray, *, min_max: bool
) -> ComplexArray:
    """The least largest residual, or the least squares, with no weight above its cap."""
    from scipy.optimize import minimize

    start = least_squares(initial, influence)
    size = np.abs(initial).max()
    if size == 0 or ((np.abs(start) <= caps).all() and (not min_max or len(start) == len(initial))):
        return start
    # Everything of order one, as the optimiser's tolerance is absolute.
    scales = size / np.linalg.norm(influence, axis=0)
    offset, matrix, limits = initial / size, influence * scales / size, caps / scales
    planes, capped = len(scales), np.flatnonzero(np.isfinite(limits))

    def weights(x: FloatArray) -> ComplexArray:
        return np.asarray(x[:planes] + 1j * x[planes:-1])

    def slack(x: FloatArray) -> FloatArray:
        squares = np.abs(offset + matrix @ weights(x)) ** 2
        under = x[-1] - (squares if min_max else squares.mean(keepdims=True))
        return np.append(under, 1 - np.abs(weights(x)[capped] / limits[capped]) ** 2)

    def slopes(x: FloatArray) -> FloatArray:
        pulls = -2 * (offset + matrix @ weights(x))[:, None] * matrix.conj()
        pulls = pulls if min_max else pulls.mean(axis=0, keepdims=True)
        rows = np.vstack([pulls, np.diag(-2 * weights(x) / limits**2)[capped]])
        return np.column_stack([rows.real, rows.imag, np.arange(len(rows)) < len(pulls)])

    first = start / scales * np.minimum(1, caps / np.maximum(np.abs(start), 1e-300))
    last = np.eye(2 * planes + 1)[-1]
    found = minimize(
        lambda x: x[-1],
        np.r_[first.real, first.imag, np.abs(offset + matrix @ first).max() ** 2],
        jac=lambda _: last,
        method="SLSQP",
        constraints={"type": "ineq", "fun": slack, "jac": slopes},
        options={"ftol": 1e-13, "maxiter": 1000},
    )
    if slack(found.x).min() < -1e-5:
        raise SignalError("The best weights within the caps were not found. Try least squares.")
    return np.asarray(weights(found.x) * scales)


def significance(influence: ComplexArray) -> FloatArray:
    """Darlow's measure: the share of each plane's effect that no stronger plane can imitate."""
    sizes = np.linalg.norm(influence, axis=0)
    order = np.argsort(-sizes, kind="stable")
    own = np.abs(np.diag(np.linalg.qr(influence[:, order], mode="r")))
    return np.asarray((own / np.maximum(sizes[order], 1e-300))[np.argsort(order)])
