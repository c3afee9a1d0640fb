"""A verdict with statistics and peaks."""

from rotorlab.condition.analysis import Analysis
from rotorlab.report.document import Document, Table, number
from rotorlab.report.views import severity
from rotorlab.report.views.severity import columns, figure
from rotorlab.report.views.spectrum import peaks_table

__all__ = ["columns", "document", "figure"]


def document(analysis: Analysis) -> Document:
    rows = [
        (
            one.name,
            one.zone or "-",
            number(one.velocity_rms_mm_s),
            number(one.rms, unit=one.unit),
            number(one.peak, unit=one.unit),
            number(one.crest_factor),
            number(one.kurtosis),
        )
        for one in analysis.channels
    ]
    header = ("Channel", "Zone", "mm/s RMS", "Overall RMS", "Peak", "Crest factor", "Kurtosis")
    blocks = [
        *severity.lead(analysis),
        Table("", header, rows),
        peaks_table(analysis.spectrum, most=5),
        *severity.pictures(analysis),
        *severity.settings(analysis),
    ]
    source = analysis.recording.source
    return Document("Vibration analysis", source, blocks, analysis.warnings, analysis.simulated)
