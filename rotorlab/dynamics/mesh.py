"""Cutting a shaft into elements, with a node at every part."""

import math
from itertools import pairwise

import numpy as np

from rotorlab.arrays import FloatArray
from rotorlab.dynamics.model import Rotor
from rotorlab.dynamics.parts import MOST_ELEMENTS, Section
from rotorlab.errors import OptionError

_LEAST_ELEMENTS = 60
_ELEMENTS_A_WAVE = 40
# A node gives way to a part this near it, so that no element is a sliver.
_YIELDING_SHARE = 0.25


def mesh(rotor: Rotor, top_hz: float) -> tuple[FloatArray, list[Section]]:
    """The nodes' positions, and each element's section. Sections that do not say how many
    elements they have are cut finely enough for the lowest modes, and for any up to `top_hz`."""
    parts = sorted(
        part.at
        for some in (rotor.disk, rotor.bearing, rotor.unbalance, rotor.probe)
        for part in some
    )
    nodes, sections = [0.0], []
    for section in rotor.shaft:
        start, end = nodes[-1], nodes[-1] + section.length
        fixed = [start]
        for at in parts:
            if fixed[-1] + rotor.tolerance < at < end - rotor.tolerance:
                fixed.append(at)
        fixed.append(end)
        if section.elements:
            even = np.linspace(start, end, section.elements + 1)
            apart = np.abs(even[:, None] - fixed).min(axis=1)
            new = sorted(
                [*fixed, *even[apart > _YIELDING_SHARE * section.length / section.elements]]
            )
        else:
            longest = min(
                rotor.length / _LEAST_ELEMENTS, _wave(rotor, section, top_hz) / _ELEMENTS_A_WAVE
            )
            longest = max(longest, rotor.length / (MOST_ELEMENTS / 2))
            new = [start]
            for left, right in pairwise(fixed):
                new += np.linspace(left, right, math.ceil((right - left) / longest - 1e-6) + 1)[
                    1:
                ].tolist()
        nodes += new[1:]
        sections += [section] * (len(new) - 1)
    if len(sections) > MOST_ELEMENTS + len(parts):
        raise OptionError(
            f"The shaft needs {len(sections)} elements, more than the limit of {MOST_ELEMENTS}. "
            "Give its sections fewer `elements`."
        )
    return np.array(nodes), sections


def _wave(rotor: Rotor, section: Section, hz: float) -> float:
    """The length of a bending wave."""
    material = rotor.material_of(section)
    stiffness = material.elastic_modulus * section.second_moment / (material.density * section.area)
    return math.sqrt(2 * math.pi * math.sqrt(stiffness) / hz) if hz > 0 else math.inf
