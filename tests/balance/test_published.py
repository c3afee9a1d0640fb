import json

import numpy as np
import pytest

import rotorlab as rl
from tests.signals import codes

WITH_PHASE = (
    *("bk_ex1", "acoem_fan", "bk_ex4", "bk_ex5", "feese_grazier", "goodman_1964", "darlow_2"),
    *("darlow_3", "foiles_minmax", "foiles_minmax_limited", "huang_gas_turbine"),
)


@pytest.fixture(scope="module")
def cases(recordings):
    text = (recordings.parent / "reference/balancing.json").read_text("utf-8")
    return {case["id"]: case for case in json.loads(text)["cases"]}


def solved(case):
    given = case["inputs"]
    job = {
        "run": [{"readings": given["initial"]}],
        "trials": "kept" if case["trial_weights_stay_on"] else "removed",
    }
    if "influence" in given:
        job["influence"] = given["influence"]
    for plane, (mass, angle) in enumerate(given.get("trial_weights", ()), 1):
        trial = {"plane": plane, "mass": f"{mass} g", "angle": angle}
        job["run"].append({"trial": trial, "readings": given["trial_runs"][plane - 1]})
    if case["kind"] == "min_max":
        job["method"] = "min-max"
    if cap := given.get("max_weight_each_plane"):
        job["plane"] = [{"max_mass": f"{cap} g"}] * 4
    return rl.solve_balance(job)


def assert_weights(found, right):
    for weight, (mass, angle) in zip(found, right, strict=True):
        assert weight.mass_g == pytest.approx(mass, rel=0.005)
        assert abs((weight.angle_deg - angle + 180) % 360 - 180) < 0.3


@pytest.mark.parametrize("name", WITH_PHASE)
def test_a_published_job(cases, name):
    result, right = solved(cases[name]), cases[name]["recomputed"]
    assert_weights(result.corrections, right["correction"])
    largest = max(one.amplitude for one in result.residual)
    assert largest == pytest.approx(right["residual_max"], rel=1e-3, abs=1e-9)
    assert ("dependent_planes" in codes(result)) == (name == "darlow_2")
    if stay := right.get("add_if_trials_stay_on"):
        assert_weights([one.if_trials_stay for one in result.corrections], stay)


def test_dependent_planes_offer_the_solution_without_one(cases):
    (other,) = solved(cases["darlow_2"]).alternatives
    assert [one.plane for one in other.corrections] == [1, 3]
    assert_weights(other.corrections, cases["darlow_3"]["recomputed"]["correction"])


def amplitudes_only(given):
    runs = [
        {"trial": {"mass": f"{given['trial_mass']} g", "angle": angle}, "readings": [amplitude]}
        for angle, amplitude in zip(
            given["trial_angles_deg"], given["trial_amplitudes"], strict=True
        )
    ]
    return rl.solve_balance({"run": [{"readings": [given["initial_amplitude"]]}, *runs]})


def test_the_four_run_method(cases):
    case = cases["shreve_four_run"]
    result = amplitudes_only(case["inputs"])
    assert_weights(result.corrections, [case["recomputed"]["circle_fit"]])
    mass, angle = case["recomputed"]["circle_fit"]
    circles = 10 * np.abs(1 - 50 / mass * np.exp(1j * np.radians(np.array([0, 120, 240]) - angle)))
    assert result.misfit_percent == pytest.approx(
        10 * np.sqrt(np.mean((circles - [7, 12, 18]) ** 2)), rel=0.01
    )


def test_the_three_run_method_gives_both_solutions(cases):
    result = amplitudes_only(cases["two_trial_no_phase"]["inputs"])
    both = sorted(
        [*result.corrections, *result.alternatives[0].corrections], key=lambda w: w.angle_deg
    )
    assert_weights(both, [(0.8847, 102.78), (0.8847, -102.78)])
    assert "two_solutions" in codes(result)


def test_the_field_job(cli, recordings, tmp_path):
    text = (recordings.parent / "examples/balance-readings.toml").read_text("utf-8")
    job = tmp_path / "job.toml"
    job.write_text(text + '\n[[run]]\ncheck = true\nreadings = ["0.594 @ 150.1", "0.818 @ 95.2"]\n')
    result = cli("balance", "solve", job, "--class", "II", "--json").json
    found = [(one["mass_g"], one["angle_deg"]) for one in result["corrections"]]
    np.testing.assert_allclose(found, [(174.5, 40.7), (188.0, 193.3)], atol=0.06)
    assert result["check"]["reduction_percent"] == pytest.approx(100 * (1 - 0.818 / 7.854))
    assert (result["before"]["zone"], result["after"]["zone"]) == ("D", "A")
