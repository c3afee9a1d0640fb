"""What a batch's table says about files and machines. It loads no numerical library."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from itertools import groupby

from rotorlab.batch.table import Row

Rank = tuple[float, float, float]
# What could not be judged may be in any zone, so it ranks above what is known to be acceptable.
_URGENCY = {"A": 0.0, "B": 1.0, "C": 2.0, "D": 3.0}
_UNKNOWN = 1.5


@dataclass(frozen=True)
class Tally:
    """Files by their worst zone and by warning code, and a row for the worst and first failed."""

    zones: dict[str, int]
    no_zone: int
    warned: dict[str, int]
    worst: tuple[Row, ...]
    failures: tuple[Row, ...]
    simulated: bool


@dataclass(frozen=True)
class MachineState:
    """`current` holds the latest reading of each point and channel, worst first."""

    name: str
    current: tuple[Row, ...]
    earlier: tuple[Row, ...]

    @property
    def worst(self) -> Row:
        return self.current[0]

    @property
    def incomplete(self) -> bool:
        """Whether a latest reading failed or has no level."""
        return any(row.velocity_rms_mm_s is None for row in self.current)


def rank(zone: str | None, velocity: float | None, limit_bc: float | None) -> Rank:
    """Higher is worse. Within a zone, machines of different classes compare by their own limit."""
    level = -1.0 if velocity is None else velocity
    return _URGENCY.get(zone or "", -1.0), level / limit_bc if limit_bc else -1.0, level


def row_rank(row: Row) -> Rank:
    return rank(row.zone, row.velocity_rms_mm_s, row.limit_bc_mm_s)


def codes(cells: Iterable[str]) -> list[str]:
    """Each of the words in some cells of warnings or findings, once."""
    words = (word.strip() for cell in cells for word in cell.split(";"))
    return list(dict.fromkeys(filter(None, words)))


def stated_time(row: Row) -> datetime | None:
    try:
        return datetime.fromisoformat(row.time)
    except ValueError:
        return None


def local_zone(times: Iterable[datetime | None]) -> tzinfo:
    """The zone in which to take those of these times that state none."""
    return next((one.tzinfo for one in times if one and one.tzinfo), UTC)


def seconds(time: datetime, zone: tzinfo) -> float:
    return time.replace(tzinfo=time.tzinfo or zone).timestamp()


def tally(rows: Iterable[Row], keep: int = 10) -> Tally:
    """One pass in constant memory, over a table that keeps each file's rows together."""
    zones = dict.fromkeys("ABCD", 0)
    warned: dict[str, int] = defaultdict(int)
    worst: list[Row] = []
    failures: list[Row] = []
    no_zone, simulated = 0, False
    for _, of_file in groupby(rows, lambda row: row.file):
        top, doubts = None, set()
        for row in of_file:
            simulated |= is_simulated(row)
            doubts.update(codes([row.warnings]))
            if row.status == "error":
                failures = [*failures, row][:keep]
            elif top is None or row_rank(row) > row_rank(top):
                top = row
        for code in doubts:
            warned[code] += 1
        if top is None:
            continue
        if top.zone in zones:
            zones[top.zone] += 1
        else:
            no_zone += 1
        if len(worst) < keep or row_rank(top) > row_rank(worst[-1]):
            worst = sorted([*worst, top], key=row_rank, reverse=True)[:keep]
    by_code = dict(sorted(warned.items()))
    return Tally(zones, no_zone, by_code, tuple(worst), tuple(failures), simulated)


def is_simulated(row: Row) -> bool:
    return row.simulated.lower() not in ("", "no", "false", "0")


def machine_states(rows: Iterable[Row]) -> list[MachineState]:
    """Worst first. A file without a machine stands for itself, unless it failed."""
    machines = defaultdict(list)
    for row in rows:
        if row.machine or row.status != "error":
            machines[row.machine or row.file].append(row)
    states = [_state(name, own) for name, own in sorted(machines.items())]
    return sorted(states, key=_urgency, reverse=True)


def _urgency(state: MachineState) -> Rank:
    zone, share, level = row_rank(state.worst)
    unjudged = state.incomplete or any(not row.zone for row in state.current)
    return max(zone, _UNKNOWN) if unjudged else zone, share, level


def _state(name: str, rows: Sequence[Row]) -> MachineState:
    times = [stated_time(row) for row in rows]
    zone = local_zone(times)
    # A file is one reading, however many windows it has.
    started: dict[str, float] = {}
    for row, time in zip(rows, times, strict=True):
        if time:
            started[row.file] = min(seconds(time, zone), started.get(row.file, float("inf")))
    newest: dict[tuple[str, str | None], float] = defaultdict(lambda: float("-inf"))
    for row in rows:
        if row.file in started:
            for key in ((row.point, row.channel), (row.point, None)):
                newest[key] = max(newest[key], started[row.file])

    def is_current(row: Row) -> bool:
        # Nothing shows that an undated reading is out of date. Any later one replaces a failure.
        key = (row.point, None if row.status == "error" else row.channel)
        return row.file not in started or started[row.file] >= newest[key]

    current = sorted(filter(is_current, rows), key=row_rank, reverse=True)
    earlier = [row for row in rows if not is_current(row)]
    earlier.sort(key=lambda row: started[row.file], reverse=True)
    return MachineState(name, tuple(current), tuple(earlier))
