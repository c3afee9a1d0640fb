"""Readings and weights as complex numbers, and the one place where conventions are converted.

Inside, a reading's argument is its lag and a weight's is its angle against rotation. Both then turn
the same way, so a reading is a linear function of the weights.
"""

import cmath
import math
import re
import unicodedata
from dataclasses import dataclass

from rotorlab.units import Unit, find_unit

_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,2})?"
_LOOK_ALIKES = str.maketrans("º˚−–∟⦟∢", "°°--∠∠∠")
_READING = re.compile(
    rf"(?P<amplitude>{_NUMBER})\s*(?P<unit>[^\d\s@∠<,;.+-][^@∠<]*?)??\s*"
    rf"(?:(?:[@∠∡<;]|/_?|\bat\b|,\s|(?<=\s))\s*(?P<phase>[-+]?\s?{_NUMBER})\s*(?:°|o|deg\w*|derajat)?)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Reading:
    """As typed, in the job's convention. `phase_deg` is None where there is no tacho."""

    amplitude: float
    phase_deg: float | None
    unit: Unit | None = None


@dataclass(frozen=True)
class Convention:
    phase: str = "lag"
    angles: str = "against-rotation"

    def reading(self, amplitude: float, phase_deg: float) -> complex:
        return _vector(amplitude, phase_deg, self.phase == "lead")

    def weight(self, mass: float, angle_deg: float) -> complex:
        return _vector(mass, angle_deg, self.angles == "with-rotation")

    def phase_of(self, reading: complex) -> float:
        return _degrees(reading, self.phase == "lead")

    def angle_of(self, weight: complex) -> float:
        return _degrees(weight, self.angles == "with-rotation")

    @property
    def sense(self) -> str:
        return "with rotation" if self.angles == "with-rotation" else "against rotation"


def _vector(size: float, degrees: float, mirrored: bool) -> complex:
    return cmath.rect(size, math.radians(-degrees if mirrored else degrees))


def _degrees(vector: complex, mirrored: bool) -> float:
    return round(math.degrees(cmath.phase(vector)) * (-1 if mirrored else 1), 9) % 360


def parse_reading(value: object) -> Reading:
    """'6.28 @ 96.1', '6,28 mm/s ∠ 96°', [6.28, 96.1], or an amplitude alone. Raises ValueError."""
    if isinstance(value, Reading):
        return value
    text = " @ ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    plain = unicodedata.normalize("NFKC", text[:100].translate(_LOOK_ALIKES)).strip("()[] \t\r\n")
    # A job's readings share one kind of amplitude, and a zone takes them as RMS unless told.
    found = _READING.fullmatch(re.sub(r"(?i)\s?rms\b", "", plain))
    unit = find_unit(found["unit"]) if found and found["unit"] else None
    if found is None or (found["unit"] and unit is None):
        raise ValueError(
            f'cannot read {text[:60]!r}. Write amplitude and degrees, such as "6.28 @ 96", or '
            "without a tacho the amplitude alone"
        )
    amplitude, phase = (
        float(part.replace(",", ".").replace(" ", "")) if part else None
        for part in (found["amplitude"], found["phase"])
    )
    if phase is not None and abs(phase) > 720:
        raise ValueError(f"the phase of {text!r} is not an angle in degrees")
    return Reading(amplitude or 0.0, phase, unit)
