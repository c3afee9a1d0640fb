"""The outcome of a batch."""

from collections import Counter
from typing import Any

from rotorlab.batch.run import Batch
from rotorlab.report.data import Columns, columns_of
from rotorlab.report.document import Block, Document, Headline, Table, number

_SHOWN = 15


def document(batch: Batch) -> Document:
    worst = {}
    for row in sorted(batch.rows, key=lambda row: (row.zone or "", row.velocity_rms_mm_s or 0)):
        worst[row.file] = row
    ranked = sorted(
        (row for row in worst.values() if row.status != "error"),
        key=lambda row: (row.zone or "", row.velocity_rms_mm_s or 0),
        reverse=True,
    )
    zones = sorted(Counter(row.zone for row in ranked if row.zone).items())
    detail = ", ".join(f"{count} in zone {zone}" for zone, count in zones)
    rows = [
        (row.file, row.channel, row.zone or "-", number(row.velocity_rms_mm_s), row.warnings)
        for row in ranked[:_SHOWN]
    ]
    failed = [(row.file, row.error) for row in batch.rows if row.status == "error"]
    blocks: list[Block] = [
        Headline(f"{batch.files} files, {batch.failed} failed. Table: {batch.table}", detail),
        Table("Worst first", ("File", "Channel", "Zone", "mm/s RMS", "Warnings"), rows, "llrrl"),
        Table("Failed", ("File", "Cause"), failed[:_SHOWN], "ll"),
    ]
    return Document("Batch", str(batch.table), blocks)


def json(batch: Batch) -> dict[str, Any]:
    return {"table": batch.table, "files": batch.files, "failed": batch.failed}


def columns(batch: Batch) -> Columns:
    return columns_of(batch.rows)
