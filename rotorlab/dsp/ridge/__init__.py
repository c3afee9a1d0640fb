"""Shaft speed from vibration alone."""

from rotorlab.dsp.ridge.follow import Ridge, follow_speed
from rotorlab.dsp.ridge.steady import SteadySpeed, steady_speed

__all__ = ["Ridge", "SteadySpeed", "follow_speed", "steady_speed"]
