"""The Timoshenko beam element in one plane: displacement and slope at each end."""

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.dynamics.parts import Material, Section

# Four Gauss points integrate the products of cubics exactly.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)


def element(
    length: float, section: Section, material: Material, *, shear: bool
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The mass of translation, the inertia of the cross-sections' tilt, and the stiffness."""
    bending = material.elastic_modulus * section.second_moment
    phi = 0.0
    if shear and material.rigidity:
        poisson = material.elastic_modulus / (2 * material.rigidity) - 1
        area = shear_coefficient(section.bore / section.diameter, poisson) * section.area
        phi = 12 * bending / (material.rigidity * area * length**2)
    s, weights = (_POINTS + 1) / 2, _WEIGHTS * length / 2
    # The shapes that a beam takes under loads at its ends alone.
    share = 1 / (1 + phi)
    rise = share * (3 * s**2 - 2 * s**3 + phi * s)
    bow = phi / 2 * (s - s**2)
    left, right = s * (1 - s) ** 2 + bow, s**3 - s**2 - bow
    moves = np.array([1 - rise, share * length * left, rise, share * length * right])
    arch = 6 * share * (s - s**2)
    tilts = np.array([-arch / length, 1 - s - arch / 2, arch / length, s - arch / 2])
    mass = material.density * section.area * (moves * weights) @ moves.T
    rotary = material.density * section.second_moment * (tilts * weights) @ tilts.T
    sway, turn = np.array([2, length, -2, length]), np.array([0, length, 0, -length])
    stiffness = bending / length**3 * (3 * share * np.outer(sway, sway) + np.outer(turn, turn))
    return mass, rotary, stiffness


def shear_coefficient(bore_ratio: float, poisson: float) -> float:
    """Cowper's, for a tube."""
    wall = (1 + bore_ratio**2) ** 2
    return (
        6 * (1 + poisson) * wall / ((7 + 6 * poisson) * wall + (20 + 12 * poisson) * bore_ratio**2)
    )
