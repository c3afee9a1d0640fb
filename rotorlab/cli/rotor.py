from typing import Annotated

from rotorlab.cli.options import Machine, option
from rotorlab.cli.output import CsvOption, Output
from rotorlab.cli.rotor_modes import campbell_command, modes_command
from rotorlab.cli.speeds import Model, speed_range


def response_command(
    model: Model,
    *,
    rpm: Annotated[str, option("--rpm", "FROM:TO:COUNT", "The speeds.")],
    view: Annotated[
        str | None, option("--view", "V", "For --plot: bode, polar, orbit, forces or zones.")
    ] = None,
    machine: Machine,
    csv: CsvOption = None,
    output: Output,
) -> None:
    """Predict the response to unbalance, the bearing forces and, with --class, the zone.

    Example: rotorlab rotor response fan.toml --rpm 0:3000:200 --class I --report fan.html
    """
    from rotorlab.dynamics.model import read_rotor
    from rotorlab.dynamics.response import rotor_response

    result = rotor_response(read_rotor(model), speed_range(rpm, 200), limits=machine.chosen())
    output.emit(result, [model], csv, view)


COMMANDS = {"modes": modes_command, "campbell": campbell_command, "response": response_command}
