"""The demonstration."""

from dataclasses import replace

from rotorlab.batch.demo import Demo
from rotorlab.report.document import Block, Document, Facts, Section, Table, Text, Warnings
from rotorlab.report.views import analysis


def document(demo: Demo) -> Document:
    blocks: list[Block] = []
    for machine in demo.machines:
        part = analysis.document(machine.analysis)
        # The terminal keeps to the verdicts; the page has everything.
        brief = [
            replace(block, page_only=True) if isinstance(block, Facts | Table) else block
            for block in part.blocks
        ]
        blocks += [Section(f"{machine.name}: {machine.file}"), *brief, Warnings(part.warnings)]
    advice = "Now try your own file: rotorlab severity FILE --class I"
    blocks.append(Text(f"The report is {demo.report}\n{advice}"))
    return Document("Demonstration", "", blocks, demo.warnings, simulated=True)
