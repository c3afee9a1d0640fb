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
    assert preset.passed
    file, model, again = (tmp_path / f"{stem}.toml" for stem in ("mine", "model", "again"))
    cli("design", name, "--init", file, "--model", model)
    assert rl.design_machine(file).results == pytest.approx(preset.results)
    assert rl.read_rotor(model) == rl.read_rotor(preset.model)
    cli("design", file, "--model", again)
    assert len(rl.read_rotor(again).probes) == 4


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
