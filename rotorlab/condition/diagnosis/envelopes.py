"""A channel's envelope spectra in several bands, each measured against its own noise floor."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc, gammaincinv

from rotorlab.arrays import FloatArray
from rotorlab.condition.diagnosis.finding import Signal
from rotorlab.dsp.cepstrum import FADED_SHARE, prewhitened, without_tones
from rotorlab.dsp.envelope import BandBank
from rotorlab.dsp.kurtogram import fast_kurtogram
from rotorlab.dsp.lengths import fast_length
from rotorlab.dsp.spectra import local_floor, segment_starts
from rotorlab.dsp.windows import window

STEPS_A_BIN = 2
_FINEST_SHARE = 1e-3
_FLOOR_BINS = 40
_KNOCK_PERCENTILE, _KNOCK_FACTOR = 99.5, 4.0
_SHARES = ((0.0, 1.0), (0.0, 0.5), (0.5, 1.0), (0.0, 0.25), (0.25, 0.5), (0.5, 0.75), (0.75, 1.0))


@dataclass(frozen=True, eq=False)
class EnvelopeSpectrum:
    """Arrays run from zero in steps of `step_hz`, which is half the resolution.

    Attributes:
        depth: a line's amplitude as a share of the squared envelope's mean.
        contrast: its power over the median of its neighbourhood.
        surprise: minus the logarithm of the chance that noise alone is as high.
    """

    band_hz: tuple[float, float]
    whitened: bool
    step_hz: float
    depth: FloatArray
    contrast: FloatArray
    surprise: FloatArray


def envelope_spectra(signal: Signal, *, top_hz: float, segment_s: float) -> list[EnvelopeSpectrum]:
    """Up to `top_hz`, with tones removed, and again fully whitened: the first keeps a resonance
    that the impacts ring, and the second brings out faint bands."""
    rate = signal.rate_hz
    lowest, highest = min(top_hz / 2, 0.05 * rate), 0.48 * rate
    # Whitening would lift even round-off into view, so what no sensor resolves is drowned.
    hiss = np.random.default_rng(0).standard_normal(len(signal.values))
    values = signal.values + _FINEST_SHARE * signal.values.std() * hiss
    spectra = []
    for whitened, clean in (
        (False, without_tones(values, rate)),
        (True, prewhitened(values)),
    ):
        faded = int(FADED_SHARE * len(clean))
        clean = clean[faded : len(clean) - faded]
        span = highest - lowest
        bands = [
            (lowest + a * span, lowest + b * span)
            for a, b in _SHARES
            if (b - a) * span >= top_hz or b - a == 1
        ]
        best = fast_kurtogram(clean, rate, least_width_hz=min(top_hz, span)).band_hz
        bank = BandBank(clean, rate)
        for band in dict.fromkeys([*bands, best]):
            envelope, envelope_rate = bank.squared_envelope(band, least_rate_hz=2.2 * top_hz)
            spectra.append(_spectrum(envelope, envelope_rate, band, whitened, top_hz, segment_s))
    return spectra


def _spectrum(
    envelope: FloatArray,
    rate: float,
    band: tuple[float, float],
    whitened: bool,
    top_hz: float,
    segment_s: float,
) -> EnvelopeSpectrum:
    # A stray knock would lift the whole floor.
    envelope = np.minimum(
        envelope,
        _KNOCK_FACTOR * np.percentile(envelope[:: 1 + len(envelope) // 20000], _KNOCK_PERCENTILE),
    )
    length = len(envelope) if len(envelope) < 1.5 * segment_s * rate else round(segment_s * rate)
    starts = np.array(segment_starts(len(envelope), length, 0.5))
    frames = envelope[starts[:, None] + np.arange(length)]
    padded = fast_length(STEPS_A_BIN * length)
    lines = np.fft.rfft(
        (frames - frames.mean(axis=1, keepdims=True)) * window("hann", length), padded
    )
    power = np.mean(np.abs(lines[:, : int(top_hz * padded / rate)]) ** 2, axis=0)
    contrast = power / np.maximum(
        local_floor(power, STEPS_A_BIN * _FLOOR_BINS), 1e-9 * power.max() + 1e-300
    )
    # Averaged noise follows a gamma law. Segments that overlap count for less than one each.
    count = min(len(starts), 1 + 1.8 * (len(envelope) / length - 1))
    chance = gammaincc(count, contrast * gammaincinv(count, 0.5))
    depth = np.sqrt(power) * 4 / length / max(envelope.mean(), 1e-300)
    return EnvelopeSpectrum(
        band, whitened, rate / padded, depth, contrast, -np.log(np.maximum(chance, 1e-300))
    )
