"""`balance guide`: a balancing job, one question at a time."""

from pathlib import Path
from typing import Annotated

from rotorlab.cli import options
from rotorlab.cli.live import Device
from rotorlab.cli.output import Printed


def guide_command(
    job: Annotated[
        Path | None, options.argument("[JOB.toml]", "The job to start, or to resume.")
    ] = None,
    *,
    simulate: Annotated[
        bool, options.option("--simulate", None, "Practise on a simulated rotor.")
    ] = False,
    seed: Annotated[
        int | None, options.option("--seed", "N", "The same seed hides the same unbalance.")
    ] = None,
    device: Device,
    output: Printed,
) -> None:
    """Be led through a balancing job, from the first run to the report.

    Example: rotorlab balance guide --simulate
    """
    from rotorlab.cli.guide.flow import lead

    lead(job, simulate=simulate, seed=seed, device=device, output=output)
