"""Choose among the sheets of a workbook or the members of an archive."""

import re
from collections.abc import Callable, Sequence

from rotorlab.errors import ReadError
from rotorlab.io import headings
from rotorlab.io.formats.series import RULE, holds_vibration, left_out
from rotorlab.io.table import Table
from rotorlab.io.waveform_check import require_waveform

_FEWEST_SAMPLES = 32


def best_table(readers: dict[str, Callable[[], Table]], name: str) -> tuple[str, Table]:
    """Known vibration first, then the most samples, then the first. Only that one is kept."""
    best: tuple[tuple[bool, bool, int], str, Table] | None = None
    others: list[str] = []
    failure = ReadError(f"{name} holds no recording. Export it again.")
    for title, read in readers.items():
        try:
            table = read()
            if not table.columns:
                continue
            if len(readers) > 1:
                has_time = any(
                    one.stamps or headings.names_time(one.name or "") for one in table.columns
                )
                require_waveform(table, table.columns, has_time, name)
        except ReadError as error:
            failure = error
            continue
        length = len(table.columns[0].values)
        is_long = length >= _FEWEST_SAMPLES
        is_vibration = any(map(holds_vibration, table.columns))
        merit = (is_long, is_long and is_vibration, length)
        if is_long:
            others.append(title)
        if best is None or merit > best[0]:
            best = merit, title, table
    if best is None:
        raise failure
    _, title, table = best
    if others := [other for other in others if other != title]:
        table.warnings.append(left_out(f"{title!r} ({RULE})", others))
    return title, table


def settings_of(rows: Sequence[Sequence[object]]) -> list[tuple[str, str]]:
    """Keys with their values beside them or, in a sheet of two rows, below them."""
    filled = [
        cells for row in rows if (cells := [str(one) for one in row if one not in ("", None)])
    ]
    if (
        len(filled) == 2
        and len(filled[0]) == len(filled[1])
        and not re.search(r"\d", "".join(filled[0]))
    ):
        return list(zip(filled[0], filled[1], strict=True))
    return [(cells[0], " ".join(cells[1:])) for cells in filled if len(cells) > 1]
