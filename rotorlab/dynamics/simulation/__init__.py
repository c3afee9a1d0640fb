"""Recordings of a rotor model."""

from rotorlab.dynamics.simulation.run import simulate

__all__ = ["simulate"]
