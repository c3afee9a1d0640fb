"""Rotors with closed forms, and the roots of a whole model by the textbook's method."""

import numpy as np

from rotorlab.dynamics.model import read_rotor
from rotorlab.dynamics.system import assemble

E, G, DENSITY = 210e9, 210e9 / 2.6, 7850
STEEL = {"elastic_modulus": "210 GPa", "poisson_ratio": 0.3, "density": "7850 kg/m^3"}
MASS, POLAR, DIAMETRAL, SPRING = 60.0, 1.2, 3.0, 3e5
TILT_SPRING = 2 * SPRING * 0.4**2


def support(**terms):
    return {name: f"{v} {'N/m' if name[0] == 'k' else 'N*s/m'}" for name, v in terms.items()}


def drum(pedestal=None, **terms):
    """A symmetric rigid rotor, whose bounce and tilt are independent."""
    bearing = support(**{"kxx": SPRING, **terms}) | ({"pedestal": pedestal} if pedestal else {})
    body = {
        "mass": f"{MASS} kg",
        "length": "0.8 m",
        "polar_inertia": f"{POLAR} kg*m^2",
        "diametral_inertia": f"{DIAMETRAL} kg*m^2",
    }
    return read_rotor({"rigid": body, "bearing": [{"at": f"{at} m", **bearing} for at in (0, 0.8)]})


def random_rotor(seed, elements=None):
    """Stepped and overhung, on bearings from undamped to overdamped, with cross terms."""
    random = np.random.default_rng(seed)
    mesh = {"elements": elements} if elements else {}
    shaft = [
        {"length": "0.4 m", "diameter": f"{random.uniform(30, 90)} mm", **mesh} for _ in range(3)
    ]
    disks = [
        {"at": f"{at} m", "diameter": f"{random.uniform(150, 400)} mm", "width": "40 mm"}
        for at in (0.5, 1.2)
    ]
    bearings = []
    for at in (0.1, 0.9):
        k, c = 10 ** random.uniform(5.5, 9), 10 ** random.uniform(1, 5.5)
        kyy, kxy, kyx = k * random.uniform([0.3, 0, -0.5], [3, 0.5, 0])
        terms = support(kxx=k, kyy=kyy, kxy=kxy, kyx=kyx, cxx=c, cxy=c / 5)
        if random.random() < 0.4:
            terms["pedestal"] = {"mass": "15 kg", **support(kxx=2e7, kyy=5e7, cxx=1000)}
        bearings.append({"at": f"{at} m", **terms})
    return read_rotor({"material": STEEL, "shaft": shaft, "disk": disks, "bearing": bearings})


def whole_roots(rotor, rpm):
    system = assemble(rotor)
    damping = system.damping + rpm * np.pi / 30 * system.gyroscopic
    forces = np.hstack([system.stiffness.toarray(), damping.toarray()])
    rates = np.eye(system.size, 2 * system.size, system.size)
    roots = np.linalg.eigvals(np.vstack([rates, -np.linalg.solve(system.mass.toarray(), forces)]))
    roots = roots[(roots.imag > 0) & (-roots.real < 0.999 * abs(roots))]
    return roots[np.argsort(abs(roots))]
