"""Which run comes next, from the first to the last trim."""

from rotorlab.balance.results import Balance
from rotorlab.balance.session import Session
from rotorlab.balance.solve import solve_balance
from rotorlab.cli.guide import weights
from rotorlab.cli.guide.asking import ask, ask_count, one_of, tell
from rotorlab.cli.guide.opening import save
from rotorlab.cli.guide.taking import Plan, plan_again, review, take, trials_staying
from rotorlab.cli.output import print_document
from rotorlab.errors import RotorlabError, WriteError
from rotorlab.report.results import describe

_GOOD_REDUCTION_PERCENT = 80
_MOST_URGED_CHECKS = 3


def work_through(session: Session) -> Balance:
    """Until the user finishes. Stopping early raises `Stopped`."""
    if not session.runs:
        tell("\nRun 1: the rotor as found, with no weight added.")
        take(session, Plan(1, "initial"))
    while True:
        try:
            step = _next_step(session)
        except WriteError:
            raise
        except RotorlabError as error:
            tell(f"\nThe job cannot go on as it is. {error}")
            step = _menu(session, ("repeat", "stop"), "stop")
        if isinstance(step, Balance):
            return step
        if isinstance(step, Plan):
            take(session, step)


def _next_step(session: Session) -> Balance | Plan | str | None:
    if session.progress.unjudged:
        return review(session, session.progress.unjudged)
    number = len(session.runs) + 1
    if (plane := session.plane_to_try()) is None:
        return _correct(session, number)
    tell(f"\nRun {number}: a trial weight in plane {plane}.")
    if (answer := _menu(session, ("go", "repeat", "stop"), "go")) != "go":
        return answer
    trial = weights.suggest_trial(session, plane)
    offered = [trial] if trial else []
    return Plan(number, "trial", (plane,), offered, trials_staying(session, number))


def _correct(session: Session, number: int) -> Balance | Plan | str:
    result = solve_balance(session.job)
    job, check = result.job, result.check
    _pin_fitted(session, result)
    tell("")
    print_document(describe(result), stderr=True)
    fitting = check.fitting if check else result.fitting
    if fitting is None or not fitting.steps:
        tell("\nThere is nothing more to fit." if fitting else "\nWithout phase there is no trim.")
        answer = _menu(session, ("finish", "repeat", "stop"), "finish")
        return result if answer == "finish" else answer
    word = "trim" if check else "go"
    tell(f"\nRun {number}: fit the {'trim' if check else 'correction'}, and check it.")
    default = word if session.progress.fitted or _is_worth_fitting(result) else "finish"
    if (answer := _menu(session, (word, "finish", "repeat", "stop"), default)) != word:
        return result if answer == "finish" else answer
    for step in fitting.steps:
        if step.action == "add":
            weights.show_pull(job, step.plane, step.mass_g, step.radius_mm)
    planes = tuple(one.plane for one in result.corrections)
    checks = [run.number for run in result.runs if run.kind == "check"]
    staying = list(session.job.run[checks[-1] - 1].fitted) if checks else []
    instructions = []
    if not check:
        kept = [str(plane) for plane in planes if job.plane_at(plane - 1).keep_trial]
        exception = f", except in plane {' and '.join(kept)}" * bool(kept)
        instructions.append(f"Take off every trial weight{exception}.")
    instructions.append(
        f"Fit the {'trim' if check else 'correction'} above, counted {job.convention.sense}."
    )
    if any(step.action != "add" or step.position for step in fitting.steps) or any(
        plane.fit_radius or plane.keep_trial for plane in job.plane
    ):
        instructions.append(
            "The answer offered is what those steps come to, at the trial's radius."
        )
    return Plan(
        number, "check", planes, weights.planned(job, fitting), staying, tuple(instructions)
    )


def _is_worth_fitting(result: Balance) -> bool:
    check = result.check
    if check is None:
        return True
    checks = sum(run.kind == "check" for run in result.runs)
    # After a run that got worse, a trim would build on the same mistake.
    if checks >= _MOST_URGED_CHECKS or check.reduction_percent < 0:
        return False
    if check.meets_grade is not None:
        return not check.meets_grade
    return check.reduction_percent < _GOOD_REDUCTION_PERCENT


def _pin_fitted(session: Session, result: Balance) -> None:
    """A check run that names no weights means the job's answer, which a repeated run changes."""
    for run, table in zip(result.runs, session.runs, strict=True):
        if run.kind == "check" and not table.get("fitted"):
            fitted = [weights.weight_of(w.plane, w.mass_g, w.angle_deg) for w in run.weights]
            table |= {"check": True, "fitted": [weights.as_table(one) for one in fitted]}
            save(session)


def _menu(session: Session, words: tuple[str, ...], default: str) -> Plan | str:
    """The word chosen, or the plan of the run to repeat."""
    last = len(session.runs)

    def parse(text: str) -> tuple[str, int | None]:
        word = text.rstrip("0123456789 ")
        number = int(text[len(word) :]) if word != text else None
        chosen = one_of(word.lower().removesuffix(" run"), words)
        if number is not None and not 1 <= number <= last:
            raise ValueError(f"the runs so far are 1 to {last}")
        return chosen, number

    shown = "/".join(words).replace("repeat", "repeat N")
    word, number = ask(f"What now? ({shown})", parse, default)
    if word != "repeat":
        return word
    number = number or ask_count("Which run", last, last)
    tell(f"\nRun {number} again.")
    return plan_again(session, number)
