"""Bearing faults, from families of lines in the envelope spectra."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rotorlab.condition.diagnosis.bearings import Bearing
from rotorlab.condition.diagnosis.envelopes import EnvelopeSpectrum, envelope_spectra
from rotorlab.condition.diagnosis.families import HARMONICS, Family, Search
from rotorlab.condition.diagnosis.finding import Finding, Mark, Signal, Speed
from rotorlab.condition.diagnosis.levels import MAINS_HZ

FALSE_ALARM_RATE = 1e-6
SLIP = 0.02
LEAST_TURNS = 15
_SEGMENT_TURNS = 80
_ANY_ORDERS = (1.5, 12.0)
_ANY_HZ = (15.0, 400.0)
# Sound bearings show their own lines too, but faintly, and under the shaft's.
_LEAST_SCORE, _LEAST_MERIT, _LEAST_DOMINANCE = 10.0, 5.0, 0.5
_RACE_MERIT = 6.5  # those lines are mostly the races'
# The cage's lines come with most other faults, and with none.
_CAGE_SCORE, _CAGE_DEPTH, _CAGE_TURNS = 16.0, 1.0, 20
_ALIKE, _ALIKE_SCORE = 0.65, 0.85
_CROSSTALK = 0.5
_MAINS_DRIFT = 0.001

_NAMES = {
    "bearing_outer": ("BPFO", "the outer race's rate"),
    "bearing_inner": ("BPFI", "the inner race's rate"),
    "bearing_ball": ("2xBSF", "twice the balls' spin"),
    "bearing_cage": ("FTF", "the cage's rate"),
}
_REPLACE = (
    "Check the lubrication, and plan to replace the bearing. Measure again within days: if the "
    "lines or the zone grow, replace it now."
)
_ACTIONS = {
    "bearing_cage": "A cage can fail quickly. Check the lubrication, and replace the bearing soon.",
    "bearing_unspecified": "Inspect the bearings, and look for a rub or a loose part. With --rpm "
    "and the right --bearing, and a longer record, the damaged part may be named.",
}


@dataclass(frozen=True, eq=False)
class _Suspect:
    """`family` is from the band where it scores most, and `depth` from where it is deepest."""

    fault: str
    channel: str
    family: Family
    depth: float
    expected_hz: float | None = None
    rival: str | None = None

    @property
    def merit(self) -> float:
        return self.family.score * self.depth


def bearing_findings(
    signals: Sequence[Signal], speed: Speed | None, bearing: Bearing | None
) -> tuple[list[Finding], dict[str, EnvelopeSpectrum]]:
    """At most one finding a fault, and for each channel the envelope spectrum to show."""
    suspects, shown = [], {}
    highest = _ANY_HZ[1] if speed is None else speed.hz * max(_ANY_ORDERS[1] / 2, *_orders(bearing))
    for signal in signals:
        top_hz = min((HARMONICS + 0.3) * highest, 0.4 * signal.rate_hz)
        segment_s = _SEGMENT_TURNS / speed.hz if speed else 3.0
        spectra = envelope_spectra(signal, top_hz=top_hz, segment_s=segment_s)
        searches = [Search(spectrum, speed) for spectrum in spectra]
        suspect = _named(signal, searches, speed, bearing) if speed and bearing else None
        suspect = suspect or _unnamed(signal, searches, speed)
        suspects += [suspect] if suspect else []
        shown[signal.channel.name] = suspect.family.spectrum if suspect else spectra[0]
    suspects.sort(key=lambda one: -one.merit)
    kept: dict[str, _Suspect] = {}
    for suspect in suspects:
        # A fault is felt on the other sensors too, less clearly.
        is_echo = bool(kept) and (
            suspect.merit < _CROSSTALK * suspects[0].merit or suspect.fault == "bearing_unspecified"
        )
        if not is_echo:
            kept.setdefault(suspect.fault, suspect)
    return [_finding(one, speed, bearing) for one in kept.values()], shown


def _orders(bearing: Bearing | None) -> tuple[float, ...]:
    return (bearing.bpfo, bearing.bpfi, 2 * bearing.bsf) if bearing else (0.0,)


def _is_mains(family: Family) -> bool:
    """A motor's magnetic noise pulses at twice the line frequency."""
    doubt = 0.2 * family.spectrum.step_hz
    return any(abs(family.hz - 2 * hz) < doubt + _MAINS_DRIFT * 2 * hz for hz in MAINS_HZ)


def masked_by_shaft(bearing: Bearing) -> list[str]:
    """What slip could put on a shaft harmonic, where its lines do not count."""
    close = [
        f"{words} ({order:.3g}x)"
        for (_, words), order in zip(_NAMES.values(), _orders(bearing), strict=False)
        if abs(round(order) / order - 1) < SLIP
    ]
    doubt = "Slip can put a fault's lines on the shaft's harmonics, where they are missed"
    return [f"{doubt}: {', '.join(close)}."] if close else []


def _suspect(fault: str, signal: Signal, families: list[Family]) -> _Suspect | None:
    clear = [
        one
        for one in families
        if one.chance * len(families) < FALSE_ALARM_RATE and one.dominance >= _LEAST_DOMINANCE
    ]
    if not clear:
        return None
    best = max(clear, key=lambda one: one.score)
    same = [one.depth for one in clear if abs(one.hz / best.hz - 1) < SLIP / 2]
    return _Suspect(fault, signal.channel.name, best, max(same))


def _matters(suspect: _Suspect, *, wide_search: bool) -> bool:
    """With many rates to choose from, it takes more to be sure."""
    least = _RACE_MERIT if suspect.fault != "bearing_ball" else _LEAST_MERIT
    least = 2 * _LEAST_MERIT if wide_search else least
    return suspect.family.score >= _LEAST_SCORE and suspect.merit >= least


def _are_alike(first: _Suspect, second: _Suspect) -> bool:
    """Depth depends on the band, so a family that rules a band of its own needs only the score."""
    rules = (
        second.family.dominance == 1 and second.family.score >= _ALIKE_SCORE * first.family.score
    )
    return rules or second.merit >= _ALIKE * first.merit


def _named(
    signal: Signal, searches: list[Search], speed: Speed, bearing: Bearing
) -> _Suspect | None:
    spread = SLIP + speed.tolerance

    def found(search: Search, order: float, sideband: float | None = None) -> Family | None:
        hz = order * speed.hz
        beside = sideband * speed.hz if sideband else None
        return search.best(hz * (1 - spread), hz * (1 + spread), sideband_hz=beside)

    cages = {search: found(search, bearing.ftf) for search in searches}

    def is_own(search: Search, family: Family) -> bool:
        """Not merely one of the cage's harmonics, or of a shaft whose speed is only rough."""
        cage = cages[search]
        combs = [(cage.hz, 0.006)] if cage and len(cage.lines_hz) == HARMONICS else []
        combs += [(speed.hz, speed.tolerance)] if speed.origin == "given" else []
        return not any(
            abs(family.hz / hz / tooth - 1) < within and search.is_tooth(family, tooth)
            for hz, within in combs
            if (tooth := round(family.hz / hz))
        )

    suspects = []
    sidebands = (None, 1.0, bearing.ftf)
    for fault, order, sideband in zip(_NAMES, _orders(bearing), sidebands, strict=False):
        families = [f for s in searches if (f := found(s, order, sideband)) and is_own(s, f)]
        if fault == "bearing_ball":
            # In many bearings the balls' rate is a 1x sideband of a race's.
            beside = {s.spectrum: s for s in searches}
            families = [f for f in families if not beside[f.spectrum].is_sideband(f, speed.hz)]
        families = [one for one in families if not _is_mains(one)]
        if suspect := _suspect(fault, signal, families):
            suspects.append(replace(suspect, expected_hz=order * speed.hz))
    suspects.sort(key=lambda one: -one.merit)
    if suspects and _matters(suspects[0], wide_search=speed.origin == "given"):
        if len(suspects) > 1 and _are_alike(*suspects[:2]):
            rivals = " and ".join(_NAMES[one.fault][1] for one in suspects[:2])
            unsure = replace(suspects[0], fault="bearing_unspecified", rival=rivals)
            return unsure if _matters(unsure, wide_search=True) else None
        return suspects[0]
    cage = _suspect("bearing_cage", signal, [one for one in cages.values() if one])
    turns = len(signal.values) / signal.rate_hz * speed.hz * bearing.ftf
    if (
        cage
        and cage.family.score >= _CAGE_SCORE
        and cage.depth >= _CAGE_DEPTH
        and turns >= _CAGE_TURNS
    ):
        return replace(cage, expected_hz=bearing.ftf * speed.hz)
    return None


def _unnamed(signal: Signal, searches: list[Search], speed: Speed | None) -> _Suspect | None:
    """Impacts at any rate that is not the shaft's."""
    low, high = _ANY_HZ if speed is None else (order * speed.hz for order in _ANY_ORDERS)
    families = []
    for search in searches:
        if speed and speed.origin != "given":
            # Looseness knocks at half orders.
            search.leave_out(speed.hz * np.arange(0.5, HARMONICS * _ANY_ORDERS[1]), speed.tolerance)
        family = search.best(low, high)
        teeth = range(2, 24)
        if family and not any(family.hz / n < low and search.is_tooth(family, n) for n in teeth):
            families.append(family)
    suspect = _suspect("bearing_unspecified", signal, families)
    return suspect if suspect and _matters(suspect, wide_search=True) else None


def _finding(suspect: _Suspect, speed: Speed | None, bearing: Bearing | None) -> Finding:
    family, (low, high) = suspect.family, suspect.family.spectrum.band_hz
    label, words = _NAMES.get(suspect.fault, ("f", ""))
    evidence = {
        "frequency_hz": family.hz,
        "harmonics": len(family.lines_hz),
        "sidebands": len(family.sidebands_hz),
        "over_floor_db": 10 * math.log10(family.contrast),
        "modulation_depth": suspect.depth,
        "false_alarm_chance": family.chance,
        "band_low_hz": low,
        "band_high_hz": high,
    }
    rate = f"{family.hz:.4g} Hz"
    if speed:
        evidence["order"] = family.hz / speed.hz
        rate += f" ({family.hz / speed.hz:.2f}x)"
    beside = f" and {len(family.sidebands_hz)} sidebands" * bool(family.sidebands_hz)
    reason = (
        f"The envelope of {low:.0f} to {high:.0f} Hz repeats at {rate}, with "
        f"{len(family.lines_hz)} harmonics{beside}, {evidence['over_floor_db']:.0f} dB over the "
        f"noise."
    )
    if suspect.rival:
        reason += f" Lines at {suspect.rival} score alike, so the part is not named."
    elif suspect.expected_hz and bearing:
        evidence["expected_hz"] = suspect.expected_hz
        reason += f" That is {words}, {suspect.expected_hz:.4g} Hz by {bearing.origin}."
    elif _is_mains(family):
        reason += " That is twice the line frequency: see whether it stops as the power is cut."
    elif bearing and speed:
        reason += " That fits none of the given bearing's rates."
    confidence = 0.9 - 0.4 * _LEAST_MERIT / suspect.merit
    marks = [
        Mark("envelope", hz, f"{round(hz / family.hz)} {label}".removeprefix("1 "))
        for hz in family.lines_hz
    ]
    marks += [Mark("envelope", hz, "") for hz in family.sidebands_hz]
    return Finding(
        suspect.fault,
        round(confidence * (1 if suspect.fault in _NAMES else 0.75), 2),
        suspect.channel,
        evidence,
        reason,
        _ACTIONS.get(suspect.fault, _REPLACE),
        tuple(marks),
    )
