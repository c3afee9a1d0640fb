from rotorlab.cli.options import (
    BandChoice,
    FailOn,
    File,
    Machine,
    Reading,
    exit_if_reached,
    failing_zone,
)
from rotorlab.cli.output import Output


def command(
    file: File,
    machine: Machine,
    band: BandChoice,
    reading: Reading,
    output: Output,
    fail_on: FailOn = None,
) -> None:
    """Judge a recording: its RMS velocity, and its zone from A (good) to D (not acceptable).

    Example: rotorlab severity pump.csv --class II --unit g
    """
    from rotorlab.condition.severity import severity

    limits = machine.chosen()
    failing = failing_zone(fail_on, limits)
    verdict = severity(reading.read(file), limits=limits, **band.keywords())
    output.emit(verdict, [file])
    exit_if_reached(verdict.zone, failing)
