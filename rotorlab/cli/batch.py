from pathlib import Path
from typing import Annotated

import typer

from rotorlab.cli.options import BandChoice, Machine, Reading, argument, option
from rotorlab.cli.output import Force, Printed
from rotorlab.cli.parts import PartsOptions


def command(
    paths: Annotated[list[str], argument("PATH...", "Files and folders.")],
    *,
    out: Annotated[Path, option("--out", "FILE", "The table to write.")],
    jobs: Annotated[
        int | None, option("--jobs", "N", "Files at once; by default all cores.")
    ] = None,
    diagnose: Annotated[bool, option("--diagnose", None, "Also name faults; slower.")] = False,
    machine: Machine,
    parts: PartsOptions,
    band: BandChoice,
    reading: Reading,
    output: Printed,
    force: Force = False,
) -> None:
    """Judge many recordings into one table, with a row for each file and channel."""
    from rotorlab.batch.run import run_batch

    result = run_batch(
        paths,
        out,
        limits=machine.chosen(),
        reading=reading.options(),
        diagnose=parts.parts() if diagnose else None,
        jobs=jobs,
        force=force,
        **band.keywords(),
    )
    output.print(result)
    raise typer.Exit(1 if result.failed else 0)
