"""How far the readings may be off, and the intervals that follow."""

import numpy as np

from rotorlab.arrays import ComplexArray
from rotorlab.balance.runs import Measured, Runs

# What a fair instrument on a steady machine repeats to, where the job does not say.
_ASSUMED_PERCENT, _ASSUMED_DEG = 2.0, 2.0
_COVERAGE_PERCENT = (2.5, 97.5)


def basis(runs: Runs) -> str:
    percent, degrees = _stated(runs)
    words = f"a reading error of {percent:g} %" + f" and {degrees:g} degrees" * runs.phased
    recorded = runs.runs[0].errors is not None
    if runs.job.reading_error:
        return f"the scatter in the recordings and {words}" if recorded else f"{words}, as stated"
    return "the scatter in the recordings" if recorded else f"{words}, assumed: state reading_error"


def drawn(runs: Runs, run: Measured, count: int) -> ComplexArray:
    """Draws by sensors of what this run might as well have read. The same job gives the same."""
    random = np.random.default_rng(run.number)
    percent, degrees = _stated(runs)
    noise = random.normal(size=(4, count, len(run.values)))
    gain = (1 + percent / 100 * noise[0]) * np.exp(1j * np.radians(degrees) * noise[1])
    values = (run.values + runs.runout) * gain - runs.runout
    if run.errors is not None:
        # The scatter is itself estimated, so the draws follow Student's t.
        doubt = np.sqrt(run.freedom / random.chisquare(run.freedom, (count, 1)))
        values += run.errors * doubt * (noise[2] + 1j * noise[3])
        off_speed = np.log(run.rpm / runs.runs[0].rpm)
        # One law holds for all the runs, so they share its draws.
        shared = np.random.default_rng(0).normal(size=(count, len(run.laws), 2)) @ [1, 1j]
        values *= np.exp(shared / np.sqrt([law.weight for law in run.laws]) * off_speed)
    return np.asarray(values if runs.phased else np.abs(values) + 0j)


def intervals(
    value: complex, draws: ComplexArray
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Of the mass, and of the angle's offset from the value's, in degrees."""
    draws = draws[np.isfinite(draws)]
    low, high = np.percentile(np.abs(draws), _COVERAGE_PERCENT).tolist()
    before, after = np.percentile(
        np.angle(draws * np.conj(value), deg=True), _COVERAGE_PERCENT
    ).tolist()
    # Noise only ever adds to a weight that is smaller than the noise itself.
    is_lost = after - before > 180
    return (0.0 if is_lost else min(low, abs(value)), max(high, abs(value))), (before, after)


def _stated(runs: Runs) -> tuple[float, float]:
    if given := runs.job.reading_error:
        return given.amplitude, given.phase
    return (_ASSUMED_PERCENT, _ASSUMED_DEG) if runs.runs[0].errors is None else (0.0, 0.0)
