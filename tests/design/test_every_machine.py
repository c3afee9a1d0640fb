import contextlib
import math
import random
import re
import tomllib

import pytest

import rotorlab as rl
from rotorlab.design.machines import MACHINES, design_text
from rotorlab.design.spec import flattened
from tests.design.outcomes import failed

pytestmark = pytest.mark.parametrize("name", MACHINES)


def test_the_preset_passes_and_its_files_open_again(cli, tmp_path, name):
    preset = rl.design_machine(name)
    assert (failed(preset), preset.warnings) == (set(), ())
    cli("design", name, "--init", tmp_path / "mine.toml", "--model", tmp_path / "model.toml")
    assert rl.design_machine(tmp_path / "mine.toml").results == pytest.approx(preset.results)
    assert rl.read_rotor(tmp_path / "model.toml") == rl.read_rotor(preset.model)


def test_scaled_inputs_give_a_result_or_a_plain_error(name):
    values = flattened(tomllib.loads(design_text(name)))
    sized = [key for key, value in values.items() if re.match(r"[\d.]+ ", str(value))]
    chance = random.Random(9)
    for key in chance.sample(sized, 5):
        number, unit = values[key].split(" ", 1)
        scaled = f"{float(number) * chance.choice([0.01, 0.5, 2, 100])} {unit}"
        with contextlib.suppress(rl.RotorlabError):
            results = rl.design_machine(name, {key: scaled}).results.values()
            assert all(math.isfinite(one) for one in results if isinstance(one, float))
