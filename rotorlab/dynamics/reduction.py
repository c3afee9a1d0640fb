"""A rotor in a few coordinates: its lowest modes, with static and gyroscopic corrections.

Both planes share one basis, so that an isotropic rotor stays exactly isotropic.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import eigsh, splu

from rotorlab.arrays import FloatArray
from rotorlab.dynamics.system import Sparse, System

_DEPENDENT = 1e-7


@dataclass(frozen=True, eq=False)
class Reduced:
    """Coordinates come in pairs, x before y, scaled to a stiffness near one.

    Attributes:
        root_mass: the square root of the mass matrix, which is diagonal.
        shaft: gives the displacement at each station from one plane's coordinates.
        trusted: rad/s. Roots beyond it belong to the corrections, and are not the rotor's.
        passive: no support can feed a vibration, so the rotor is stable at any speed.
    """

    system: System
    root_mass: FloatArray
    damping: FloatArray
    gyroscopic: FloatArray
    stiffness: FloatArray
    shaft: FloatArray
    trusted: float
    passive: bool


def reduce(system: System, modes: int) -> Reduced:
    """Keep so many modes of each plane. A model with few coordinates is kept whole."""
    mass = system.mass[::2, ::2]
    stiffness = (system.stiffness[::2, ::2] + system.stiffness[1::2, 1::2]) / 2
    if 2 * modes >= mass.shape[0]:
        basis, trusted = np.eye(mass.shape[0]), math.inf
    else:
        basis, trusted = _basis(system, mass, stiffness, modes)
    # Solved for 1 / frequency^2, where round-off falls on the highest modes and not the lowest.
    masses, turn = linalg.eigh(basis.T @ (mass @ basis), basis.T @ (stiffness @ basis))
    basis = basis @ turn

    def projected(matrix: Sparse) -> FloatArray:
        result = np.empty((2 * basis.shape[1],) * 2)
        for row, column in np.ndindex(2, 2):
            block = basis.T @ (matrix[row::2, column::2] @ basis)
            result[row::2, column::2] = (block + block.T) / 2
        return result

    return Reduced(
        system,
        np.repeat(np.sqrt(np.maximum(masses, 1e-18 * masses[-1])), 2),
        projected(system.damping),
        projected(system.gyroscopic),
        projected(system.stiffness),
        system.shaft_x[:, ::2] @ basis,
        trusted,
        _is_passive(system),
    )


def _basis(system: System, mass: Sparse, stiffness: Sparse, count: int) -> tuple[FloatArray, float]:
    size = mass.shape[0]
    start = np.random.default_rng(0).normal(size=size)
    squares, modes = eigsh(stiffness.tocsc(), count, mass, sigma=0, v0=start)
    held = np.flatnonzero(np.abs(system.journals[::2, ::2]).sum(axis=0))
    pushes = np.zeros((size, len(held)))
    pushes[held, np.arange(len(held))] = 1.0
    solve = splu(stiffness.tocsc()).solve
    scale = np.sqrt(mass.diagonal())[:, None]
    basis = np.linalg.qr(scale * modes)[0]

    def extend(loads: FloatArray) -> FloatArray:
        """Add what is new in the deflections under some loads."""
        nonlocal basis
        new = scale * solve(loads)
        new /= np.maximum(np.linalg.norm(new, axis=0), 1e-300)
        for _ in range(2):
            new -= basis @ (basis.T @ new)
        directions, sizes, _ = np.linalg.svd(new, full_matrices=False)
        added: FloatArray = directions[:, sizes > _DEPENDENT]
        basis = np.hstack([basis, added])
        return np.asarray(added / scale)

    if (static := extend(pushes)).size:
        extend(mass @ static)
    extend(system.gyroscopic[::2, 1::2] @ modes)
    return basis / scale, math.sqrt(np.abs(squares).max())


def _is_passive(system: System) -> bool:
    supports = [one for b in system.rotor.bearings for one in (b, b.pedestal) if one]
    return all(
        one.kxy == one.kyx
        and all(
            4 * xx * yy >= (xy + yx) ** 2 for (xx, xy), (yx, yy) in (one.stiffness, one.damping)
        )
        for one in supports
    )
