"""A recording's waveforms, and what was inferred about it."""

from typing import TYPE_CHECKING

from rotorlab.recording import Recording
from rotorlab.report.data import Columns
from rotorlab.report.document import Facts, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure(recording: Recording) -> "Figure":
    from rotorlab.report.plots.signals import waveforms

    return waveforms(recording)


def columns(recording: Recording) -> Columns:
    from rotorlab.io.writer import headed_columns

    return {name: values * scale for name, values, scale in headed_columns(recording)}


def summary(recording: Recording) -> str:
    if recording.rate_hz is None:
        return f"{recording.samples} samples at an unknown rate"
    seconds = number(recording.duration_s, 4, "s")
    return f"{seconds} at {recording.rate_hz:.6g} Hz, {recording.samples} samples"


def origin_pairs(recording: Recording) -> list[tuple[str, str]]:
    pairs = [("Length", summary(recording))]
    if recording.started:
        pairs.append(("Started", recording.started.isoformat(" ", "seconds")))
    return pairs + [(topic.capitalize(), how) for topic, how in recording.origins.items()]


def inferred(recording: Recording) -> Facts:
    """For a page: everything that was read or inferred."""
    channels = [(f"Channel {one.name}", one.origin) for one in recording.channels if one.origin]
    return Facts("What was read and inferred", origin_pairs(recording) + channels, page_only=True)


def brief(recording: Recording) -> str:
    """For the terminal: the length, and where the rate came from."""
    origin = recording.origins.get("rate")
    return summary(recording) + (f" (rate: {origin})" if origin else "")
