from pathlib import Path
from typing import Annotated

from rotorlab.cli.balance_grade import grade_command
from rotorlab.cli.guide import guide_command
from rotorlab.cli.options import Machine, argument, option
from rotorlab.cli.output import Output, say


def solve_command(
    job: Annotated[Path, argument("JOB.toml", "The runs, as readings or recordings.")],
    *,
    save: Annotated[
        Path | None,
        option("--save-coefficients", "FILE", "Keep them, so that the next job needs one run."),
    ] = None,
    view: Annotated[str | None, option("--view", "V", "For --plot: rotor or polar.")] = None,
    machine: Machine,
    output: Output,
) -> None:
    """Work out how many grams to put where, and after a check run whether that was enough.

    Example: rotorlab balance solve fan.toml --class I --report fan.html
    """
    from rotorlab.balance.coefficients import save_coefficients
    from rotorlab.balance.solve import solve_balance

    result = solve_balance(job, limits=machine.chosen())
    if save:
        save_coefficients(result, save, force=output.force)
        say(f"Wrote {save}")
    output.emit(result, [job], view=view)


COMMANDS = {"solve": solve_command, "guide": guide_command, "grade": grade_command}
