"""Everything about one recording: the verdict, statistics and peaks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace

from rotorlab.condition.severity import ChannelSeverity, Measured, Severity, judge
from rotorlab.condition.spectrum import ChannelSpectrum, Peak, Spectrum, spectrum
from rotorlab.condition.standards import Limits, choose_limits
from rotorlab.notices import merged
from rotorlab.recording import Recording
from rotorlab.units import display_scale


@dataclass(frozen=True)
class ChannelAnalysis(ChannelSeverity):
    """`rms` and `peak` are of the whole waveform about its mean, in `unit`. `peaks` are of the
    velocity spectrum in mm/s, or in the channel's own unit: `peaks_unit` says which."""

    unit: str | None = None
    rms: float | None = None
    peak: float | None = None
    crest_factor: float | None = None
    kurtosis: float | None = None
    peaks_unit: str | None = None
    peaks: tuple[Peak, ...] = ()


@dataclass(frozen=True)
class Analysis(Severity):
    channels: tuple[ChannelAnalysis, ...]
    spectrum: Spectrum = field(repr=False, compare=False)


def analyse(
    recording: Recording,
    *,
    machine_class: str | None = None,
    limits: Limits | Sequence[float] | None = None,
    rpm: float | None = None,
    band_hz: tuple[float, float] | None = None,
    filter: str = "sharp",
    resolution_hz: float | None = None,
) -> Analysis:
    """The verdict of `severity`, with each channel's statistics and spectrum peaks.

    Without a class or limits there is no zone, and no unit is needed. For a standard other than
    ISO 2372, pass `limits=choose_limits(...)`.
    """
    if not isinstance(limits, Limits):
        limits = choose_limits(machine_class=machine_class, limits=limits)
    verdict, measured = judge(recording, limits, rpm=rpm, band_hz=band_hz, filter=filter)
    live = replace(recording, channels=tuple(one.channel for one in measured if one.moments))
    spectra = spectrum(live, quantity="velocity", resolution_hz=resolution_hz, rpm=verdict.rpm)
    by_name = {one.name: one for one in spectra.channels}
    shared = {one.name: getattr(verdict, one.name) for one in fields(verdict)}
    shared["channels"] = tuple(
        channel_analysis(one, by_name.get(one.channel.name)) for one in measured
    )
    shared["warnings"] = merged(verdict.warnings, spectra.warnings)
    return Analysis(**shared, spectrum=spectra)


def channel_analysis(measured: Measured, lines: ChannelSpectrum | None) -> ChannelAnalysis:
    verdict, moments = vars(measured.verdict), measured.moments
    unit, scale = display_scale(measured.channel.quantity, measured.channel.unit)
    if moments is None:
        return ChannelAnalysis(**verdict, unit=unit)
    return ChannelAnalysis(
        **verdict,
        unit=unit,
        rms=scale * moments.rms,
        peak=scale * moments.peak,
        crest_factor=moments.peak / moments.rms,
        kurtosis=moments.kurtosis,
        peaks_unit=lines.unit if lines else None,
        peaks=lines.peaks if lines else (),
    )
