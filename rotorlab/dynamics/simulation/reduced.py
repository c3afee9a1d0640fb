"""A rotor in few coordinates, as first-order equations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh

from rotorlab.arrays import ComplexArray, FloatArray
from rotorlab.dynamics.harmonic import synchronous_response
from rotorlab.dynamics.system import System
from rotorlab.errors import OptionError

# Modes up to this multiple of the top speed ring freely. Those above only follow the force.
RINGING_ORDER = 4
_MODE_COUNTS = (12, 24, 48, 96)
_FORCED_SHAPES = 6


@dataclass(frozen=True, eq=False)
class Reduced:
    """state' = (still + spin gyroscopic) state + Re(unbalance (spin^2 - i spin') exp(i angle)).

    `probes` gives the displacements from the state.
    """

    still: FloatArray
    gyroscopic: FloatArray
    unbalance: ComplexArray
    probes: FloatArray

    def at(self, spin: float) -> FloatArray:
        return self.still + spin * self.gyroscopic


def reduce(system: System, top_spin: float) -> Reduced:
    basis = _basis(system, top_spin)
    squares, rotation = linalg.eigh(
        basis.T @ (_symmetric(system.stiffness) @ basis), basis.T @ (system.mass @ basis)
    )
    basis = basis @ rotation
    stiffness, damping, gyroscopic = (
        basis.T @ (one @ basis) for one in (system.stiffness, system.damping, system.gyroscopic)
    )
    # Displacements times their frequencies, then velocities: all of one size, however stiff.
    scale = np.sqrt(np.maximum(np.abs(squares), 1e-12))
    zero = np.zeros_like(stiffness)
    return Reduced(
        np.block([[zero, np.diag(scale)], [-stiffness / scale, -damping]]),
        np.block([[zero, zero], [zero, -gyroscopic]]),
        np.concatenate([zero[0], basis.T @ system.unbalance]),
        np.hstack([system.probes @ basis / scale, np.zeros((len(system.probes), len(scale)))]),
    )


def _symmetric(matrix: Any) -> Any:
    return (matrix + matrix.T) / 2


def _basis(system: System, top_spin: float) -> FloatArray:
    """The low modes, and what the modes left out add to the static and the forced shapes."""
    modes = _low_modes(system, top_spin)
    if modes is None:
        return np.eye(system.size)
    if not system.unbalance.any():
        return modes
    # The lowest speed gives the static shape. Complex speeds cannot meet an undamped resonance.
    spins: Any = np.linspace(1e-3, 1, _FORCED_SHAPES) * top_spin * (1 - 0.01j)
    forced = synchronous_response(system, spins, sparse.eye_array(system.size, format="csr")).T
    forced /= np.linalg.norm(forced, axis=0)
    rest = np.hstack([forced.real, forced.imag])
    for _ in range(2):
        rest -= modes @ (modes.T @ (system.mass @ rest))
    shapes, sizes, _ = linalg.svd(rest, full_matrices=False)
    return np.asarray(linalg.qr(np.hstack([modes, shapes[:, sizes > 1e-7]]), mode="economic")[0])


def _low_modes(system: System, top_spin: float) -> FloatArray | None:
    """Of unit modal mass; None where the model is small enough as it is."""
    stiffness, mass = _symmetric(system.stiffness).tocsc(), system.mass.tocsc()
    start = np.random.default_rng(0).normal(size=system.size)
    for count in _MODE_COUNTS:
        if system.size <= count + 2 * _FORCED_SHAPES:
            return None
        squares, modes = eigsh(stiffness, count, mass, sigma=0, v0=start)
        if squares.max() > (RINGING_ORDER * top_spin) ** 2:
            return np.asarray(modes)
    raise OptionError(
        f"--rpm: the rotor has more than {_MODE_COUNTS[-1]} modes below {RINGING_ORDER} times "
        "this speed, which is the limit. Lower the speed, or check the model's units."
    )
