"""A rotor as matrices: M q'' + (C + spin G) q' + K q = force, with the spin in rad/s."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from rotorlab.arrays import ComplexArray, FloatArray
from rotorlab.dynamics.beam import element
from rotorlab.dynamics.mesh import mesh
from rotorlab.dynamics.model import Rotor
from rotorlab.dynamics.parts import Support

Sparse = Any
_RIGID_STATIONS = 11


@dataclass(frozen=True, eq=False)
class System:
    """Coordinates come in pairs, x before y: at each node the displacements and then the slopes,
    followed by a pedestal's displacements where one stands. So the matrices are banded.

    Attributes:
        stations: places along the shaft. `shaft_x` and `shaft_y` give its displacement there.
        unbalance: at angle `a` and speed `w`, the force is Re(unbalance (w^2 - i w') exp(i a)).
        probes: gives each probe's displacement.
        journals: gives the shaft's x and y within each bearing, relative to its housing.
    """

    rotor: Rotor
    mass: Sparse
    damping: Sparse
    gyroscopic: Sparse
    stiffness: Sparse
    stations: FloatArray
    shaft_x: Sparse
    shaft_y: Sparse
    unbalance: ComplexArray
    probes: FloatArray
    journals: FloatArray

    @property
    def size(self) -> int:
        return int(self.mass.shape[0])

    def station_at(self, position: float) -> int:
        return int(np.abs(self.stations - position).argmin())


class _Plane:
    """The matrices of one plane, which the other repeats."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._terms: dict[str, list[tuple[list[int], FloatArray]]] = {}

    def add(self, name: str, places: list[int], block: FloatArray) -> None:
        self._terms.setdefault(name, []).append((places, block))

    def matrix(self, name: str, coupling: Any) -> Sparse:
        """For both planes, with `coupling` between them."""
        terms = self._terms.get(name, [([0], np.zeros((1, 1)))])
        rows = [row for places, _ in terms for row in places for _ in places]
        columns = [column for places, _ in terms for column in places * len(places)]
        values = np.concatenate([block.ravel() for _, block in terms])
        plane = sparse.csr_array((values, (rows, columns)), shape=(self._size, self._size))
        return _both_planes(plane, coupling)


def _both_planes(plane: Any, coupling: Any) -> Sparse:
    return sparse.kron(sparse.csr_array(plane), np.asarray(coupling, dtype=np.float64), "csr")


def assemble(rotor: Rotor, top_hz: float = 0.0) -> System:
    """`top_hz` is the highest frequency that an automatic mesh must be good for."""
    stations, plane, moves, slopes, housings = (_shaft if rotor.shaft else _body)(rotor, top_hz)
    size = moves.shape[1]

    def row(matrix: Sparse, position: float) -> FloatArray:
        return np.asarray(matrix[[int(np.abs(stations - position).argmin())]].toarray()[0])

    def add_point(name: str, amount: float, vector: FloatArray) -> None:
        places = np.flatnonzero(vector)
        plane.add(name, places.tolist(), amount * np.outer(vector[places], vector[places]))

    for disk in rotor.disk:
        mass, polar, diametral = rotor.inertia_of(disk)
        add_point("mass", mass, row(moves, disk.at))
        add_point("mass", diametral, row(slopes, disk.at))
        add_point("polar", polar, row(slopes, disk.at))
    links: list[tuple[FloatArray, Support]] = []
    journals, housing_rows = [], {}
    for index, bearing in enumerate(rotor.bearings):
        housing = np.zeros(size)
        if bearing.pedestal:
            housing[housings[index]] = 1.0
            add_point("mass", bearing.pedestal.mass, housing)
            links.append((housing, bearing.pedestal))
        housing_rows[index] = housing
        journals.append(row(moves, bearing.at) - housing)
        links.append((journals[-1], bearing))
    stiffness, damping = plane.matrix("stiffness", np.eye(2)), plane.matrix("damping", np.eye(2))
    for vector, support in links:
        link = sparse.csr_array(vector[None])
        stiffness += _both_planes(link.T @ link, support.stiffness)
        damping += _both_planes(link.T @ link, support.damping)
    unbalance = np.zeros(2 * size, np.complex128)
    for one in rotor.unbalance:
        amount = one.kg_m(rotor.mass) * np.exp(-1j * math.radians(one.angle))
        unbalance += np.kron(row(moves, one.at), [amount, -1j * amount])
    probes = [
        np.kron(
            housing_rows[rotor.housing_at(one.at) or 0]
            if one.on == "housing"
            else row(moves, one.at),
            [math.cos(math.radians(one.direction)), math.sin(math.radians(one.direction))],
        )
        for one in rotor.probes
    ]
    return System(
        rotor,
        plane.matrix("mass", np.eye(2)),
        damping,
        plane.matrix("polar", [[0, 1], [-1, 0]]),
        stiffness,
        stations,
        _both_planes(moves, [[1, 0]]),
        _both_planes(moves, [[0, 1]]),
        unbalance,
        np.array(probes),
        np.asarray(np.kron(np.array(journals), np.eye(2)), dtype=np.float64),
    )


_Parts = tuple[FloatArray, _Plane, Sparse, Sparse, dict[int, int]]


def _shaft(rotor: Rotor, top_hz: float) -> _Parts:
    """Stations, the plane's matrices, the displacement and slope at each station in terms of the
    plane's coordinates, and each pedestal's coordinate by the index of its bearing."""
    nodes, sections = mesh(rotor, top_hz)
    standing = [
        (int(np.abs(nodes - b.at).argmin()), i) for i, b in enumerate(rotor.bearing) if b.pedestal
    ]
    firsts, housings, size = [], {}, 0
    for node in range(len(nodes)):
        firsts.append(size)
        size += 2
        for index in (index for at, index in standing if at == node):
            housings[index], size = size, size + 1
    plane = _Plane(size)
    for i, section in enumerate(sections):
        length, material = float(nodes[i + 1] - nodes[i]), rotor.material_of(section)
        mass, rotary, stiffness = element(length, section, material, shear=rotor.shear)
        places = [firsts[i], firsts[i] + 1, firsts[i + 1], firsts[i + 1] + 1]
        plane.add("mass", places, mass + rotary)
        plane.add("polar", places, 2 * rotary)
        plane.add("stiffness", places, stiffness)
    identity = sparse.eye_array(size, format="csr")
    return nodes, plane, identity[firsts], identity[[first + 1 for first in firsts]], housings


def _body(rotor: Rotor, _: float) -> _Parts:
    if rotor.rigid is None:
        plane, one = _Plane(1), sparse.csr_array(np.ones((1, 1)))
        plane.add("mass", [0], np.array([[rotor.mass]]))
        return np.zeros(1), plane, one, 0 * one, {}
    body = rotor.rigid
    places = [
        p.at for some in (rotor.disk, rotor.bearing, rotor.unbalance, rotor.probe) for p in some
    ]
    stations = np.unique([*np.linspace(0, body.length, _RIGID_STATIONS), *places])
    standing = [index for index, bearing in enumerate(rotor.bearing) if bearing.pedestal]
    plane = _Plane(2 + len(standing))
    plane.add("mass", [0, 1], np.diag([body.mass, body.diametral_inertia]))
    plane.add("polar", [1], np.array([[body.polar_inertia]]))
    moves, slopes = np.zeros((2, len(stations), 2 + len(standing)))
    moves[:, 0] = slopes[:, 1] = 1.0
    moves[:, 1] = stations - (body.length / 2 if body.centre is None else body.centre)
    housings = {index: 2 + i for i, index in enumerate(standing)}
    return stations, plane, sparse.csr_array(moves), sparse.csr_array(slopes), housings
