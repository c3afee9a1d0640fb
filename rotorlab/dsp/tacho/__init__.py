"""From a tacho signal to the shaft's angle."""

from rotorlab.dsp.tacho.reading import TachoReading, read_tacho

__all__ = ["TachoReading", "read_tacho"]
