import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rotorlab as rl
from rotorlab.design.spec import Input, Spec, assumed_keys, full_key
from rotorlab.design.terms import sqrt

NUMBERS = {"a": 1.5, "b": -2.25, "c": 4.0}
TREES = st.recursive(
    st.sampled_from([*NUMBERS, "2"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("({} ** 2)".format, inner)
        | st.builds("(-{})".format, inner)
    ),
    max_leaves=8,
)


@given(TREES)
def test_what_is_shown_is_what_is_computed(source):
    sheet = rl.Sheet()
    terms = {
        name: sheet.given(name, name, value, positive=False) for name, value in NUMBERS.items()
    }
    try:
        right = eval(source, {}, NUMBERS)
    except ZeroDivisionError:
        return
    sheet.calc("x", "x", eval(source, {}, terms))
    line, python = sheet.lines[-1], str.maketrans({"×": "*", "−": "-", "²": "**2"})
    assert line.value == pytest.approx(right)
    for text in (line.formula, line.numbers):
        assert eval(text.translate(python), {}, NUMBERS) == pytest.approx(right, rel=1e-4, abs=1e-4)


def test_units_unknowns_and_failures():
    sheet = rl.Sheet()
    side = sheet.given("d", "Side", "2 in", "mm")
    sheet.calc("A", "Area", side**2, "mm²", key="area_mm2")
    assert (sheet.lines[-1].numbers, sheet.results) == (
        "(50.8 mm)²",
        {"area_mm2": pytest.approx(50.8**2)},
    )
    unknown = sheet.calc(
        "n", "Count", side / sheet.found("P", "Rating", None, "kW", "off the table")
    )
    assert math.isnan(float(unknown)) and not sheet.at_most("count", unknown, 3, "", "")
    assert not sheet.at_most("side", side, 0.04, "mm", "Make it smaller.")
    assert sheet.checks[-1].margin_percent == pytest.approx(-27)
    with pytest.raises(rl.RotorlabError, match=r"Root cannot be computed.*Check side"):
        sheet.calc("r", "Root", sqrt(-side))


INPUTS = {
    "motor.power": Input("P", "Power", "kW"),
    "shaft.diameter": Input("d", "Diameter", "mm", optional=True),
    "pulley.diameter": Input("D", "Pulley", "mm", optional=True),
    "rail.loads": Input("", "Loads", "mm, N/mm", "rows", optional=True),
}


def test_inputs_are_converted_and_marked():
    values = {
        "motor.power": "1/4 PK",
        "shaft.diameter": "auto",
        "rail.loads": '[["5 cm", "2 N/mm"]]',
    }
    notes = dict.fromkeys(
        assumed_keys('[motor]\npower = "1 kW"  # assumed: typical\nrpm = 3'), "assumed"
    )
    spec = Spec(INPUTS, values, notes, "a.toml")
    assert float(spec["motor.power"]) == pytest.approx(183.875, rel=1e-5)
    assert (spec.maybe("shaft.diameter"), spec.rows("rail.loads")) == (
        None,
        [pytest.approx((0.05, 2000))],
    )
    assert spec.sheet.lines[0].note == "motor.power, assumed"
    assert full_key("power", INPUTS) == full_key("motor_power", INPUTS) == "motor.power"
    with pytest.raises(rl.RotorlabError, match="could be"):
        full_key("diameter", INPUTS)


@pytest.mark.parametrize(
    ("values", "told"),
    [
        ({}, "motor.power .* is missing"),
        ({"motor.powr": "1 kW"}, "Did you mean 'motor.power'"),
        ({"motor.power": "1 kg"}, "motor.power: 'kg' cannot be converted"),
        ({"motor.power": 5}, "motor.power: 5 needs a unit"),
        ({"motor.power": "-1 kW"}, "motor.power: must be above zero"),
    ],
)
def test_a_bad_input_is_named(values, told):
    with pytest.raises(rl.RotorlabError, match=told):
        Spec(INPUTS, values, {}, "a.toml")


def test_a_design_of_format_1_still_opens():
    design = rl.design_machine(Path(__file__).parents[1] / "stored/design-1.toml")
    assert design.results["friction_force_n"] == pytest.approx(0.61 * 0.2 * 9.80665)
