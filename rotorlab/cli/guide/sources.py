"""Getting a run's readings: typed, from files, from a live sensor or from the simulated rotor."""

from contextlib import suppress
from pathlib import Path

from rotorlab.balance.job import Weight
from rotorlab.balance.runs import typed_vectors
from rotorlab.balance.session import Session, Table
from rotorlab.balance.vectors import parse_reading
from rotorlab.cli.guide.asking import UNKNOWN, Stopped, ask, ask_amount, tell
from rotorlab.cli.live import Device, stopping
from rotorlab.errors import SignalError

_LEAST_SECONDS = 6.0
_LEAST_TURNS = 40


def acquire(session: Session, number: int, on_rotor: list[Weight]) -> Table:
    """The keys of a [[run]] that hold its measurement."""
    source, count = session.progress.source, session.progress.files or 1
    if source == "simulated":
        return {"file": _simulated(session, number, on_rotor)}
    tell("Close the guards, stand clear, and run the machine at a steady speed.")
    if source == "typed":
        return _typed(session)
    places = [f" at sensor position {i + 1}" * (count > 1) for i in range(count)]
    if source == "live":
        names = [_live(session, number, i, place) for i, place in enumerate(places, 1)]
    else:
        names = []
        for place in places:
            names.append(_file(session, number, place, names))
    return {"files": names} if count > 1 else {"file": names[0]}


def _typed(session: Session) -> Table:
    job, phased = session.job, session.progress.tacho
    first = job.run[0]

    def parse(text: str) -> str:
        reading = parse_reading(text)
        if phased and reading.phase_deg is None:
            raise ValueError("give the phase too, such as 6.28 @ 96")
        if not phased and reading.phase_deg is not None:
            raise ValueError("this job has no phase: give the amplitude alone")
        typed_vectors(job, [reading])
        unit = f" {reading.unit.symbol}" if reading.unit else ""
        return f"{reading.amplitude:g}{unit}" + (f" @ {reading.phase_deg:g}" if phased else "")

    count = len(first.readings) if session.runs else len(job.sensors) or session.progress.planes
    names = job.sensors or [f"sensor {i + 1}" for i in range(count or 1)]
    run: Table = {}
    if len(first.rpm) > 1:
        each = len(first.readings) // len(first.rpm)
        speeds = [f"at {rpm:g} rpm" for rpm in first.rpm]
        names = job.sensors or [f"sensor {i + 1} {at}" for at in speeds for i in range(each)]
        run["rpm"] = list(first.rpm)
    form = (job.unit or "amplitude") + " @ degrees" * bool(phased)
    run["readings"] = [ask(f"1x reading of {name}, {form}", parse) for name in names]
    if "rpm" not in run:
        usual = first.rpm[0] if first.rpm else job.rotor.rpm if job.rotor else None
        if rpm := ask_amount("Speed in this run", "rpm", f"{usual:g}" if usual else UNKNOWN):
            run["rpm"] = rpm
    return run


def _file(session: Session, number: int, place: str, chosen: list[str]) -> str:
    job, folder = session.job, session.path.parent
    others = [name for i, run in enumerate(job.run, 1) if i != number for name in run.paths]
    used = {job.located(name).resolve() for name in (*others, *chosen)}

    def parse(text: str) -> str:
        # A file dragged into a terminal comes in quotes, or with its blanks escaped.
        typed, path = text.strip("'\"").replace("\\ ", " "), None
        with suppress(OSError, RuntimeError):
            places = (Path(typed).expanduser(), folder / typed)
            path = next((one for one in places if one.is_file()), None)
        if path is None:
            raise ValueError(f"there is no file {typed[:200]!r}. Check the name and the folder")
        if path.resolve() in used:
            raise ValueError("that file is in the job already. Each run needs its own")
        name = path.resolve()
        with suppress(ValueError):
            name = name.relative_to(folder.resolve())
        return name.as_posix()

    return ask(f"File of run {number}{place}", parse)


def _live(session: Session, number: int, position: int, place: str) -> str:
    from rotorlab.capture.recorder import record
    from rotorlab.cli.level_meter import LevelMeter

    rotor, sensor = session.job.rotor, Device(**session.progress.device).sensor()
    seconds = max(_LEAST_SECONDS, 60 * _LEAST_TURNS / rotor.rpm if rotor and rotor.rpm else 0)
    ask(f"Press Enter to record {seconds:.0f} s{place}", str, "record")
    path = session.beside(f"-run{number}" + f"-position{position}" * bool(place) + ".wav")
    with stopping() as stop, LevelMeter(seconds) as meter:
        capture = record(sensor, path, seconds=seconds, stop=stop, on_progress=meter.show)
    if stop.is_set():
        raise Stopped
    if capture.cut_short:
        raise SignalError(capture.cut_short)
    return path.name


def _simulated(session: Session, number: int, on_rotor: list[Weight]) -> str:
    from rotorlab.balance.practice import PracticeRotor
    from rotorlab.io.writer import write

    progress, convention = session.progress, session.job.convention
    rotor = PracticeRotor(progress.seed or 0, progress.planes or 1, bool(progress.tacho))
    added = [0j] * rotor.planes
    for one in on_rotor:
        added[one.plane - 1] += convention.weight(one.mass, one.angle)
    path = session.beside(f"-run{number}.wav")
    write(rotor.run(added, number), path)
    tell(f"Simulated run, recorded to {path}.")
    return path.name
