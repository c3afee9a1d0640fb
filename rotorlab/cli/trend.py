from pathlib import Path
from typing import Annotated

from rotorlab.cli.options import FailOn, Machine, argument, exit_if_reached, option
from rotorlab.cli.output import CsvOption, Output
from rotorlab.condition.standards import parse_zone
from rotorlab.errors import OptionError


def command(
    results: Annotated[list[Path], argument("RESULTS...", "Tables from rotorlab batch.")],
    *,
    baseline: Annotated[
        int, option("--baseline", "N", "The baseline is the median of the first N readings.")
    ] = 3,
    only: Annotated[str | None, option("--machine", "NAME", "Only this machine or folder.")] = None,
    machine: Machine,
    output: Output,
    csv: CsvOption = None,
    fail_on: FailOn = None,
) -> None:
    """Follow each measuring point over time: changes, alarms, and the time to the next zone.

    Example: rotorlab trend results.csv --report trend.html
    """
    from rotorlab.batch.trend import trend

    failing = None if fail_on is None else parse_zone(fail_on, "--fail-on")
    result = trend(results, limits=machine.chosen(), baseline=baseline, machine=only)
    if failing and result.zone is None:
        raise OptionError("--fail-on needs a zone to compare with. Give --class or --power.")
    output.emit(result, results, csv)
    exit_if_reached(result.zone, failing)
