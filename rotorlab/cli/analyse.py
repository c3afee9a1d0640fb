from rotorlab.cli import options
from rotorlab.cli.output import Output


def command(
    file: options.File,
    machine: options.Machine,
    band: options.BandChoice,
    reading: options.Reading,
    output: Output,
    resolution: options.Resolution = None,
    fail_on: options.FailOn = None,
) -> None:
    """Judge a recording, with its spectrum peaks, RMS, peak, crest factor and kurtosis.

    Example: rotorlab analyse pump.csv --class II --rpm 1480 --report pump.html
    """
    from rotorlab.condition.analysis import analyse

    limits = machine.chosen()
    failing = options.failing_zone(fail_on, limits)
    result = analyse(reading.read(file), limits=limits, resolution_hz=resolution, **band.keywords())
    output.emit(result, [file])
    options.exit_if_reached(result.zone, failing)
