"""The roots of a spinning rotor, and their shapes. The motion is Re(shape exp(root t))."""

import numpy as np
from scipy import linalg

from rotorlab.arrays import ComplexArray, FloatArray
from rotorlab.dynamics.reduction import Reduced

# Spin gives overdamped roots a trace of frequency, which does not make them vibrations.
OVERDAMPED = 0.999
_ROUND_OFF = 1e-9
_REPEATED = 1e-8


def all_roots(model: Reduced, spin: float) -> ComplexArray:
    """Including conjugates, overdamped roots and those that are not to be trusted."""
    return _inverted(model, np.linalg.eigvals(_inverse_state(model, spin)))


def mode_roots(model: Reduced, spin: float) -> ComplexArray:
    """One root for each mode, lowest first."""
    roots = all_roots(model, spin)
    return np.take(roots, _modes_among(model, roots))


def mode_pairs(model: Reduced, spin: float) -> tuple[ComplexArray, ComplexArray]:
    """The same roots, and a column of coordinates for each."""
    inverses, states = np.linalg.eig(_inverse_state(model, spin))
    roots = _inverted(model, inverses)
    chosen = _modes_among(model, roots)
    roots, vectors = roots[chosen], states[: len(model.root_mass), chosen].astype(np.complex128)
    apart = np.abs(np.diff(roots)) > _REPEATED * np.abs(roots[1:])
    for group in np.split(np.arange(len(roots)), np.flatnonzero(apart) + 1):
        if len(group) > 1 and roots[group[0]].imag > 0:
            roots[group] = roots[group].mean()
            vectors[:, group] = _backward_to_forward(model, vectors[:, group])
    return roots, vectors


def _inverse_state(model: Reduced, spin: float) -> FloatArray:
    """Its eigenvalues are 1 / root, so very stiff bearings cost the low modes no accuracy."""
    mass = np.diag(model.root_mass)
    forces = np.hstack([model.damping + spin * model.gyroscopic, mass])
    return np.vstack([-np.linalg.solve(model.stiffness, forces), np.hstack([mass, 0 * mass])])


def _inverted(model: Reduced, inverses: np.ndarray) -> ComplexArray:
    roots = 1 / np.where(inverses == 0, -1e-100, inverses).astype(np.complex128)
    noise = _ROUND_OFF * np.abs(roots)
    roots.imag[np.abs(roots.imag) < noise] = 0.0
    roots.real[(np.abs(roots.real) < noise) | (model.passive & (roots.real > 0))] = 0.0
    return roots


def _modes_among(model: Reduced, roots: ComplexArray) -> np.ndarray:
    sizes = np.abs(roots)
    vibrates = (roots.imag > 0) & (-roots.real < OVERDAMPED * sizes) & (sizes <= model.trusted)
    diverges = (roots.imag == 0) & (roots.real > 0)
    chosen = np.flatnonzero(vibrates | diverges)
    return chosen[np.argsort(sizes[chosen])]


def _backward_to_forward(model: Reduced, vectors: ComplexArray) -> ComplexArray:
    """Any blend of a repeated root's shapes is a mode: choose those that whirl most purely."""
    weighted, _ = np.linalg.qr(model.root_mass[:, None] * vectors)
    forward = weighted[::2] + 1j * weighted[1::2]
    blends: ComplexArray = weighted @ linalg.eigh(forward.conj().T @ forward)[1]
    return blends / model.root_mass[:, None]
