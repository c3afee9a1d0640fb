"""A calculation sheet: the formula, the numbers put in, the result and the check."""

from functools import partial
from typing import TYPE_CHECKING, Any

from rotorlab.design.machines import Design
from rotorlab.design.sheet import Chart, Check, Line, Listing, Sheet
from rotorlab.design.units import TO_SI, shown
from rotorlab.errors import OptionError
from rotorlab.report.data import Columns, columns_of
from rotorlab.report.document import (
    Block,
    Document,
    Headline,
    Picture,
    Section,
    Table,
    Text,
    Working,
    number,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def document(result: Design | Sheet) -> Document:
    sheet = result if isinstance(result, Sheet) else result.sheet
    failed = [check for check in sheet.checks if not check.passed]
    count = len(sheet.checks)
    verdict = f"{len(failed)} of {count} checks fail" if failed else f"All {count} checks pass"
    blocks: list[Block] = [
        Headline(verdict, _caveat(result), "D" if failed else "A"),
        *(
            Text(f"{one.statement}\nTo mend it: {one.remedy}", f"Failed: {one.name}{_margin(one)}")
            for one in failed
        ),
    ]
    for index, sketch in enumerate(result.sketches if isinstance(result, Design) else ()):
        blocks.append(Picture(sketch.title, partial(_sketch, result, index)))
    checks = [
        (one.name, one.statement, "pass" if one.passed else "FAIL", _percent(one))
        for one in sheet.checks
    ]
    results = [(key, _cell(value, 4)) for key, value in sheet.results.items()]
    blocks += [
        Table("Results", ("Key", "Value"), results),
        Table("Checks", ("Check", "", "", "Margin"), checks, "lllr"),
    ]
    blocks.append(
        Table(
            "Parts",
            ("Part", "Size", "Count"),
            [(p.name, p.size, str(p.count)) for p in sheet.parts],
            "llr",
        )
    )
    if any("′" in line.symbol for line in sheet.lines):
        primes = "A prime (′) marks a second quantity with the same letter, and is no derivative."
        blocks.append(Text(f"Each symbol is defined once. {primes}", "Symbols", page_only=True))
    sections = [one.section for one in sheet.lines] + [one.section for one in sheet.checks]
    sections += [name for name, _ in sheet.exhibits]
    for title in dict.fromkeys(sections):
        blocks += [Section(title or "Working", page_only=True), Working(_rows(sheet, title))]
        blocks += [_exhibit(one) for section, one in sheet.exhibits if section == title]
    if isinstance(result, Sheet):
        return Document("Calculation sheet", "", blocks, sheet.warnings)
    return Document(
        f"{result.title}: calculation sheet", result.source or "", blocks, result.warnings
    )


def figure(result: Design | Sheet) -> "Figure":
    if isinstance(result, Sheet):
        raise OptionError("A sheet has no one figure. Write it out with write_report.")
    return _sketch(result, 0)


def columns(result: Design | Sheet) -> Columns:
    return columns_of(result.lines)


def json(result: Design | Sheet) -> Any:
    if isinstance(result, Design):
        return result
    return {
        key: getattr(result, key) for key in ("results", "checks", "parts", "lines", "warnings")
    }


def _sketch(result: Any, index: int) -> "Figure":
    from rotorlab.report.plots.design import sketch

    return sketch(result.sketches[index])


def _chart(chart: Chart) -> "Figure":
    from rotorlab.report.plots.design import diagram

    return diagram(chart)


def _caveat(result: Design | Sheet) -> str:
    if isinstance(result, Sheet):
        return ""
    assumed = f" {len(result.assumed)} inputs are assumed, and marked so." * bool(result.assumed)
    return f"{result.title}: a calculation to be checked, not a built and tested machine.{assumed}"


def _rows(sheet: Sheet, section: str) -> list[tuple[str, str, str, str, str]]:
    rows = []
    for index in range(len(sheet.lines) + 1):
        for check in sheet.checks:
            if check.after_line == index and check.section == section:
                outcome = ("pass" if check.passed else "FAIL") + _margin(check)
                rows.append(
                    (
                        "pass" if check.passed else "fail",
                        f"Check: {check.name}",
                        check.statement,
                        check.remedy or "",
                        outcome,
                    )
                )
        rows += [_row(line) for line in sheet.lines[index : index + 1] if line.section == section]
    return rows


def _row(line: Line) -> tuple[str, str, str, str, str]:
    value = "unknown" if line.value is None else shown(line.value * TO_SI[line.unit], line.unit)
    if not line.formula:
        return "given", line.title, line.symbol, line.note, value
    note = f"  ({line.note})" if line.note else ""
    return "worked", line.title, f"{line.symbol} = {line.formula}", f"= {line.numbers}{note}", value


def _exhibit(one: Chart | Listing) -> Block:
    if isinstance(one, Chart):
        return Picture(one.title, partial(_chart, one))
    return Table(one.title, one.header, [[_cell(cell, 3) for cell in row] for row in one.rows], "")


def _cell(value: str | float | None, digits: int) -> str:
    if isinstance(value, str):
        return value
    return (
        f"{value:.0f}"
        if value is not None and abs(value) < 1e9 and value % 1 == 0
        else number(value, digits)
    )


def _percent(check: Check) -> str:
    return "" if check.margin_percent is None else f"{check.margin_percent:+.0f} %"


def _margin(check: Check) -> str:
    return f" ({_percent(check)})" if check.margin_percent is not None else ""
