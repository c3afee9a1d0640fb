from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from rotorlab.dynamics.model import read_rotor
from rotorlab.dynamics.modes import rotor_modes
from tests.dynamics import rotors
from tests.dynamics.reference import reference_cases, tables_of
from tests.dynamics.rotors import drum, random_rotor, support, whole_roots

MODELS = Path(__file__).parents[2] / "data/models"


def values(result, name="natural_hz"):
    return np.array([getattr(mode, name) for mode in result.modes])


def pinned(diameter, stiffness, *, shear, **mesh):
    return read_rotor(
        {
            "shear": shear,
            "material": rotors.STEEL,
            "shaft": [{"length": "1 m", "diameter": f"{diameter} m", **mesh}],
            "bearing": [{"at": f"{at} m", **support(kxx=stiffness)} for at in (0, 1)],
        }
    )


def pinned_hz(diameter, *, shear):
    """Timoshenko's frequency equation; without shear, Rayleigh's."""
    wave, gyration = np.pi * np.repeat([1, 2, 3, 4], 2), diameter**2 / 16
    soft = rotors.DENSITY / (7.8 / 8.8 * rotors.G) if shear else 0
    bending = rotors.E / rotors.DENSITY * gyration
    a, b, c = gyration * soft, 1 + (gyration + bending * soft) * wave**2, bending * wave**4
    return np.sqrt(2 * c / (b + np.sqrt(b**2 - 4 * a * c))) / (2 * np.pi)


@pytest.mark.parametrize(
    "name", ["friswell_5_9_1", "friswell_5_9_4", "friswell_5_9_5", "nelson_mcvaugh_orthotropic"]
)
def test_published_modes(recordings, name):
    case = reference_cases(recordings)[name]
    rotor = read_rotor(tables_of(case))
    for source, tolerance in (
        ("published", 7e-3 if "nelson" in name else 1e-3),
        ("recomputed", 1e-4),
    ):
        for key, expected in case[source].items():
            result = rotor_modes(rotor, int(key.split("_at_")[1][:-3]), count=len(expected))
            found = values(result, "damped_hz" if key.startswith("wd") else "natural_hz")
            scale = 2 * np.pi if "rad_s" in key else 60 if "cpm" in key else 1
            assert scale * np.sort(found) == approx(expected, rel=tolerance)
            assert result.stable


@pytest.mark.parametrize("ratio", [0, 0.05, 0.95])
def test_jeffcott(ratio):
    tables = {"mass": "10 kg", "stiffness": "1 MN/m", "damping_ratio": ratio}
    result = rotor_modes(read_rotor({"jeffcott": tables}), 1000)
    hz = np.sqrt(1e5) / (2 * np.pi)
    assert values(result) == approx([hz, hz])
    assert values(result, "damped_hz") == approx(hz * np.sqrt(1 - ratio**2))
    assert values(result, "damping_ratio") == approx(ratio)
    assert list(values(result, "whirl")) == ["backward", "forward"]


def test_overdamped_roots_are_left_out():
    tables = {"mass": "1 kg", "stiffness": "1 N/m", "damping": "5 N*s/m"}
    assert rotor_modes(read_rotor({"jeffcott": tables})).modes == ()


def test_spin_splits_a_rigid_rotors_tilt():
    half = rotors.POLAR * 100 * np.pi / (2 * rotors.DIAMETRAL)
    tilt = np.sqrt(half**2 + rotors.TILT_SPRING / rotors.DIAMETRAL)
    result = rotor_modes(drum(), 3000)
    assert 2 * np.pi * values(result) == approx([100, 100, tilt - half, tilt + half])
    assert list(values(result, "whirl")) == ["backward", "forward"] * 2


def test_anisotropic_supports_give_straight_lines_at_rest():
    assert set(values(rotor_modes(drum(kyy=5e5, cxx=100)), "whirl")) == {"planar"}


def test_pedestals_make_a_system_of_two_masses():
    k, ground, m, housings = 2 * rotors.SPRING, 2e6, rotors.MASS, 20
    squares = np.roots([m * housings, -(m * (k + ground) + housings * k), k * ground])
    found = values(rotor_modes(drum({"mass": "10 kg", **support(kxx=1e6)})))
    for hz in np.sqrt(squares) / (2 * np.pi):
        assert np.isclose(found, hz).sum() == 2


@pytest.mark.parametrize(
    ("diameter", "stiffness"),
    [(0.005, 1e12), (0.005, 1e15), (0.05, 1e13), (0.1, 1e15), (0.2, 1e15)],
)
@pytest.mark.parametrize("shear", [True, False])
def test_pinned_beam_on_the_automatic_mesh(diameter, stiffness, shear):
    result = rotor_modes(pinned(diameter, stiffness, shear=shear))
    assert values(result) == approx(pinned_hz(diameter, shear=shear), rel=1e-3)
    assert list(values(result, "whirl")) == ["backward", "forward"] * 4
    assert not values(result, "damping_ratio").any()
    assert not result.warnings
    sine = np.abs(np.sin(2 * np.pi * result.stations_m))
    assert np.abs(result.modes[2].shape[:, 0]) == approx(sine, abs=5e-3)


@pytest.mark.parametrize("shear", [True, False])
def test_the_most_elements_give_eulers_frequencies(shear):
    result = rotor_modes(pinned(0.005, 1e15, shear=shear, elements=2000))
    euler = np.pi / 2 * np.repeat([1, 4, 9, 16], 2) * 0.005 / 4 * np.sqrt(rotors.E / rotors.DENSITY)
    assert values(result) == approx(euler, rel=1e-3)
    assert list(values(result, "whirl")) == ["backward", "forward"] * 4


@pytest.mark.parametrize("seed", range(8))
def test_the_reduced_basis_agrees_with_the_whole_model(seed):
    rotor, rpm = random_rotor(seed, elements=12), 4000 * seed
    result, roots = rotor_modes(rotor, rpm), whole_roots(rotor, rpm)[:8]
    assert 2 * np.pi * values(result) == approx(abs(roots), rel=5e-4)
    assert values(result, "damping_ratio") == approx(-roots.real / abs(roots), abs=3e-4)
    assert list(values(result, "stable")) == list(roots.real < 0)


@pytest.mark.parametrize("seed", range(4))
def test_the_automatic_mesh_is_converged(seed):
    fine = rotor_modes(random_rotor(seed, elements=200), 6000)
    assert values(rotor_modes(random_rotor(seed), 6000)) == approx(values(fine), rel=1e-3)


def test_a_coarse_mesh_is_flagged():
    result = rotor_modes(pinned(0.05, 1e12, shear=True, elements=3))
    assert [one.code for one in result.warnings] == ["coarse_mesh"]


@pytest.mark.parametrize(("share", "stable"), [(0.99, True), (1.01, False)])
def test_cross_stiffness_beyond_damping_times_frequency_is_unstable(share, stable):
    cross = share * 200 * 100
    result = rotor_modes(drum(cxx=200, kxy=cross, kyx=-cross))
    assert [one.whirl for one in result.modes if not one.stable] == ([] if stable else ["forward"])
    assert [one.code for one in result.warnings] == ([] if stable else ["unstable_mode"])


def test_divergence_is_unstable():
    tables = {"rigid": {"mass": "1 kg", "length": "1 m"}, "bearing": []}
    tables["rigid"] |= {"polar_inertia": "0 kg*m^2", "diametral_inertia": "1 kg*m^2"}
    tables["bearing"] += [{"at": f"{at} m", **support(kxx=100)} for at in (0, 1)]
    tables["bearing"] += [{"at": "0.5 m", **support(kxx=0, kxy=600, kyx=600)}]
    result = rotor_modes(read_rotor(tables))
    (mode,) = (one for one in result.modes if not one.stable)
    assert (2 * np.pi * mode.natural_hz, mode.damped_hz) == approx((np.sqrt(600 - 200), 0))
    assert "without vibrating" in result.warnings[0].message


@pytest.mark.parametrize(("name", "count"), [("fan", 8), ("drum", 4), ("jeffcott", 2)])
def test_command(cli, tmp_path, name, count):
    table, page = tmp_path / "modes.csv", tmp_path / "modes.html"
    files = ("--csv", table, "--report", page)
    done = cli("rotor", "modes", MODELS / f"{name}.toml", "--rpm", 1480, "--json", *files)
    assert len(done.json["modes"]) == len(table.read_text().splitlines()) - 1 == count
    assert "Natural Hz" in page.read_text("utf-8")


@pytest.mark.parametrize(
    "words", ["--rpm -1", "--rpm nan", "--rpm 1e9", "--modes 0", "--modes 999"]
)
def test_bad_options(cli, words):
    done = cli("rotor", "modes", MODELS / "fan.toml", *words.split())
    assert done.code == 2
    assert words.split()[0] in done.err
