import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rotorlab.dsp.angular import to_revolutions, windowed_sinc
from rotorlab.dsp.order_lines import steady_line, tracking_window
from rotorlab.dsp.shaft import Shaft

RATE = 4000.0
TIME = np.arange(16000) / RATE
KNOTS = np.linspace(0.2, 3.8, 50)
SHAFT = Shaft(KNOTS, 10 * KNOTS + 5 * KNOTS**2, 10 + 10 * KNOTS)
TURNS = 10 * TIME + 5 * TIME**2


def test_a_shaft_follows_a_steady_acceleration():
    inside = slice(800, 15200)
    np.testing.assert_allclose(SHAFT.turns_at(TIME[inside]), TURNS[inside], atol=1e-10)
    np.testing.assert_allclose(SHAFT.time_at(TURNS[inside]), TIME[inside], atol=1e-6)


@given(st.floats(0.3, 20))
def test_an_order_becomes_a_plain_sine(order):
    signal = to_revolutions(np.cos(2 * np.pi * order * TURNS), RATE, SHAFT, max_order=20)
    turns = signal.first + np.arange(signal.values.size) / signal.per_turn
    np.testing.assert_allclose(signal.values.ravel(), np.cos(2 * np.pi * order * turns), atol=2e-3)


@given(st.floats(500, 1990))
def test_a_high_tone_does_not_alias_at_any_speed(hz):
    signal = to_revolutions(np.sin(2 * np.pi * hz * TIME), RATE, SHAFT, max_order=6)
    assert np.abs(signal.values[2:-4]).max() < 2e-4


def test_the_kernel_is_the_plain_weighted_sum():
    noise = np.random.default_rng(0).normal(size=len(TIME))
    signal = to_revolutions(noise, RATE, SHAFT, max_order=3)
    time = SHAFT.time_at(signal.first + np.arange(0, 400, 7) / signal.per_turn)
    widths = 1 / (SHAFT.speed_at(time) * signal.per_turn)
    weights = windowed_sinc((TIME - time[:, None]) / widths[:, None])
    twin = weights @ noise / weights.sum(axis=1)
    np.testing.assert_allclose(signal.values.ravel()[:400:7], twin, atol=1e-4)


def test_the_tracking_window_has_no_second_moment():
    window = tracking_window(8, 500)
    place = np.arange(4000) / 4000 - 0.5
    assert (window.sum(), window @ place**2, window[0]) == pytest.approx((1, 0, 0), abs=1e-7)


def test_the_standard_error_is_that_of_the_mean():
    random = np.random.default_rng(1)
    lines = [steady_line(1 + random.normal(size=(100, 2)) @ [1, 1j]) for _ in range(600)]
    scatter = np.std([line.mean.real for line in lines])
    assert np.mean([line.error for line in lines]) == pytest.approx(scatter, rel=0.08)
