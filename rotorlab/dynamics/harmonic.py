"""The steady response to a force that turns with the shaft, by banded solves."""

from typing import Any

import numpy as np
from scipy.linalg.lapack import zgbsv

from rotorlab.arrays import ComplexArray, FloatArray
from rotorlab.dynamics.system import System
from rotorlab.errors import SignalError


def synchronous_response(system: System, spins: FloatArray, outputs: Any) -> ComplexArray:
    """Speeds by outputs: the motion is Re(result exp(i angle)). `outputs` maps the coordinates."""
    matrices = [
        one.tocoo() for one in (system.stiffness, system.damping, system.mass, system.gyroscopic)
    ]
    width = max(int(np.abs(one.row - one.col).max(initial=0)) for one in matrices)
    # LAPACK's band storage, with room above for its pivoting.
    stiffness, damping, mass, gyroscopic = bands = np.zeros((4, system.size, 3 * width + 1))
    for band, matrix in zip(bands, matrices, strict=True):
        band[matrix.col, 2 * width + matrix.row - matrix.col] = matrix.data
    linear, square = 1j * damping, 1j * gyroscopic - mass
    result = np.empty((len(spins), outputs.shape[0]), np.complex128)
    for index, spin in enumerate(spins.tolist()):
        dynamic = stiffness + spin * (linear + spin * square)
        *_, motion, failed = zgbsv(
            width, width, dynamic.T, spin**2 * system.unbalance, overwrite_ab=True
        )
        if failed:
            raise SignalError(
                f"At {spin * 30 / np.pi:.6g} rpm the undamped rotor resonates without bound. "
                "Give its bearings some damping."
            )
        result[index] = outputs @ motion
    return result
