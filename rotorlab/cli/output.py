"""Printing a result, and writing its picture, report and table."""

import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from rotorlab.cli.options import option
from rotorlab.errors import OptionError
from rotorlab.files import csv_text, refuse_foreign, refuse_input

if TYPE_CHECKING:
    from rich.console import Console

    from rotorlab.report.document import Document

Force = Annotated[bool, option("--force", None, "Replace a file that would be kept otherwise.")]
_PIPE_WIDTH = 200


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, highlight=False, width=_PIPE_WIDTH if piped else None)


def print_document(document: "Document", *, stderr: bool = False) -> None:
    from rich.text import Text

    from rotorlab.report.terminal import paragraphs

    screen = console(stderr=stderr)
    with screen.capture() as captured:
        for index, lines in enumerate(paragraphs(document)):
            if index:
                screen.print()
            for line in lines:
                screen.print(line, soft_wrap=isinstance(line, Text) and not screen.is_terminal)
    text = "\n".join(line.rstrip() for line in captured.get().splitlines())
    print(text, file=sys.stderr if stderr else sys.stdout, flush=True)


@dataclass
class Printed:
    as_json: Annotated[bool, option("--json", None, "Print one JSON object.")] = False

    def print(self, result: object) -> None:
        from rotorlab.report.results import describe, to_dict

        if self.as_json:
            print(json.dumps(to_dict(result), allow_nan=False), flush=True)
        else:
            print_document(describe(result))


@dataclass
class Output(Printed):
    plot: Annotated[Path | None, option("--plot", "FILE", "Save a PNG, SVG or PDF picture.")] = None
    show: Annotated[bool, option("--show", None, "Open the picture in a window.")] = False
    report: Annotated[Path | None, option("--report", "FILE.html", "Write a report.")] = None
    force: Force = False

    def __post_init__(self) -> None:
        if self.plot and self.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise OptionError(f"--plot: name a .png, .svg or .pdf file, not {self.plot.name!r}.")
        if self.report and self.report.suffix.lower() not in (".html", ".htm"):
            raise OptionError(f"--report: name an .html file, not {self.report.name!r}.")

    def emit(
        self,
        result: object,
        inputs: Iterable[Path] = (),
        csv: Path | None = None,
        view: str | None = None,
    ) -> None:
        from rotorlab.report import results

        written = [path for path in (csv, self.plot, self.report) if path]
        for path in [] if self.force else written:
            refuse_input(path, inputs)
        if csv:
            from rotorlab.report.data import write_columns

            columns = results.table_columns(result)
            refuse_foreign(csv, csv_text(next(iter(columns))) + ",", force=self.force)
            write_columns(csv, columns)
        if self.plot:
            from rotorlab.report.figures import save_figure

            save_figure(results.plot(result, view), self.plot)
        if self.report:
            results.write_report(result, self.report)
        window = None
        if self.show:
            from rotorlab.report.figures import window_for

            window = window_for(results.plot(result, view))
        self.print(result)
        for path in written:
            say(f"Wrote {path}")
        if window:
            window.show()


def say(message: str) -> None:
    """A remark beside the result, which never goes to standard output."""
    from rotorlab.report.document import printable

    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)


CsvOption = Annotated[Path | None, option("--csv", "FILE", "Write the values as a table.")]
