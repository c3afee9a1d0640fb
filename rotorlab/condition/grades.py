"""Balance grades of ISO 21940-11."""

import math

from rotorlab.units import split_number

GRADES_MM_S = (0.4, 1.0, 2.5, 6.3, 16.0, 40.0, 100.0, 250.0, 630.0, 1600.0, 4000.0)


def parse_grade(value: object) -> float:
    """'G6.3', 'G 6,3' or 6.3, in mm/s. Raises ValueError."""
    number, rest = split_number(str(value).strip().lstrip("Gg")) or (0.0, "")
    if number <= 0 or rest not in ("", "mm/s"):
        raise ValueError(f"{value!r} is not a balance grade. Write it like G6.3")
    return number


def permissible_unbalance_kg_m(grade_mm_s: float, mass_kg: float, rpm: float) -> float:
    return grade_mm_s * 1e-3 * mass_kg / (rpm * math.pi / 30)
