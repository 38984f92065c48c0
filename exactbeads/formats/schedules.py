"""Schedules from files, as exactbeads, other solvers and people write them; and back to a file."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from exactbeads.formats.files import Source, dump_json
from exactbeads.formats.schedule_text import key_of, read_times
from exactbeads.formats.tables import Table, decimal_mark
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.schedule import Schedule, plain_rationals
from exactbeads.reals import Number, Real
from exactbeads.reals.codec import Reader, encode
from exactbeads.reals.rational import rational_text

# For each role, its names from the surest to the loosest, in the form that key_of gives.
_NAMES = {
    "gaps": [r"gaps?", r"headways?|(?:release|time)gaps?"],
    "releases": [r"release(?:time)?s?", r"(?:start|departure|dispatch|launch)(?:time)?s?|offsets?", r"times?|t"],
    "cycle": [r"cycletime", r"cycle(?:length)?|laptime"],
    "thread": [r"thread(?:id)?", r"route|lane"],
}
_REPEATS = re.compile(r"period|cycl|repeat|^t$")
_CONDITIONS = {"tick": "tick", "jitter": "jitter", "lap_time": "loop"}


@dataclass
class Times:
    """What a file says. `bare` numbers are not called gaps or releases. `made_with` names options of `solve`."""

    gaps: Any = None
    releases: Any = None
    bare: Any = None
    cycle_time: Any = None
    unread_cycle: str | None = None  # the name of what may be a cycle time
    made_with: list[str] = field(default_factory=list)


def read_schedule(
    source: Source,
    *,
    numbers: str | None = None,
    cycle_time: Number | None = None,
    schedule_column: str | int | None = None,
    schedule_decimal: str | None = None,
    threads: int = 1,
) -> Schedule:
    """Read JSON, a table or a bare list; "-" is standard input. docs/verifying.md describes the forms.

    `numbers` is "gaps" or "releases", for a file that does not tell. A table is read as having at least so
    many `threads`, since the last ones may have no rows.
    """
    return read_with_conditions(source, numbers, cycle_time, schedule_column, schedule_decimal, threads)[0]


def read_with_conditions(
    source: Source, numbers: str | None, cycle_time: Any, column: str | int | None, decimal: str | None, threads: int
) -> tuple[Schedule, list[str]]:
    """The schedule, and which of tick, jitter and loop its file says that it was solved with."""
    if numbers not in (None, "gaps", "releases"):
        raise InputError(f"numbers must be gaps or releases, not {quoted(numbers)}")
    with blamed(source):
        decimal_mark(decimal)
        content = read_times(source, decimal)
        if isinstance(content, Table):
            times = _from_table(content, column, numbers, threads)
        elif column is not None or decimal is not None:
            raise InputError("--schedule-column and --schedule-decimal are for tables, and this is JSON")
        else:
            times = _from_json(content, numbers, threads)
        return _schedule(times, numbers, cycle_time), times.made_with


@contextmanager
def blamed(source: Source) -> Iterator[None]:
    """Name the file in an error, and the option that applies to it rather than to the route."""
    try:
        yield
    except InputError as error:
        message = str(error).replace("add --decimal comma or --decimal point", "add --schedule-decimal comma or point")
        raise type(error)(f"{'standard input' if source == '-' else source}: {message}") from None


def _schedule(times: Times, numbers: str | None, cycle_time: Any) -> Schedule:
    cycle = times.cycle_time if cycle_time is None else cycle_time
    gaps, releases = times.gaps, times.releases
    if times.bare is not None and numbers == "gaps":
        gaps = times.bare
    elif times.bare is not None:
        batch = Schedule(releases=times.bare)
        if numbers is None and cycle is None and len(batch.lanes) == 1 and not _rises_from_zero(batch.lanes[0]):
            raise InputError("these numbers may be gaps or release times; add --numbers gaps or --numbers releases")
        releases = batch.lanes
    if numbers is not None and (gaps if numbers == "gaps" else releases) is None:
        raise InputError(f"--numbers {numbers} was given, but the file names its numbers otherwise")
    if numbers == "gaps" or releases is None:
        schedule = Schedule(gaps)
        if cycle_time is not None:
            raise InputError("gaps add up to their own cycle time; --cycle-time is for releases")
        if cycle is not None and numbers is None and Real(cycle) != schedule.cycle_time:
            raise InputError("its gaps do not add up exactly to its cycle time; add --numbers gaps to go by the gaps")
        return schedule
    if cycle is None and numbers is None and times.unread_cycle:
        raise InputError(
            f"{quoted(times.unread_cycle)} suggests that the releases repeat; "
            "add --cycle-time T, or --numbers releases for a single batch"
        )
    schedule = Schedule(releases=releases, cycle_time=cycle)
    if gaps is not None and numbers is None and (cycle is None or Schedule(gaps).gaps != schedule.gaps):
        raise InputError("it has both gaps and releases; add --numbers gaps or --numbers releases")
    return schedule


def _rises_from_zero(times: Sequence[Real]) -> bool:
    return not times[0] and all(early <= late for early, late in pairwise(plain_rationals(times) or times))


def _find(names: Sequence[str], role: str) -> int | None:
    for pattern in _NAMES[role]:
        found = [k for k, name in enumerate(names) if re.fullmatch(pattern, key_of(name))]
        if len(found) > 1:
            raise InputError(f"{quoted(names[found[0]])} and {quoted(names[found[1]])} may both be the {role}")
        if found:
            return found[0]
    return None


def _unread_cycle(names: Sequence[str], *used: int | None) -> str | None:
    return next((name for k, name in enumerate(names) if k not in used and _REPEATS.search(key_of(name))), None)


def _from_table(table: Table, column: str | int | None, numbers: str | None, threads: int) -> Times:
    names = table.names
    # A lone column under another name may be all that is left of a table, such as the beads' numbers.
    lone = table.width == 1 and (numbers is not None or not (names or table.title))
    chosen = table.column(column) if column is not None else 0 if lone else None
    among = names if chosen is None else [name * (k == chosen) for k, name in enumerate(names)]
    places = {role: _find(among, role) for role in ("gaps", "releases")}
    if numbers is not None and places[numbers] is not None:
        places = {numbers: places[numbers]}
    elif chosen is not None and (numbers is not None or set(places.values()) == {None}):
        places = {"bare": chosen}
    elif set(places.values()) == {None}:
        fix = "--schedule-column" if table.width > 1 else "--numbers gaps or --numbers releases"
        raise InputError(f"no column is named gap or release; add {fix} ({table.listing()})")
    elif None not in places.values():
        raise InputError("it has both gaps and releases; add --numbers gaps or --numbers releases")
    role, place = next((role, place) for role, place in places.items() if place is not None)
    values: list[Any] = table.numbers(place)
    if role == "gaps" or numbers == "gaps":
        row = next((row for row, gap in enumerate(values) if gap <= 0), None)
        if row is not None:
            raise InputError(f"{table.place(row)}: a gap must be above 0, not {rational_text(values[row])[:40]}")
    if (owner := _find(names, "thread")) not in (None, place):
        values = _by_thread(values, table.numbers(owner or 0), table.place, threads)
    # A column that is just called "cycle" is as likely to count the cycles.
    timed = [name * (key_of(name) != "cycle") for name in names]
    times = Times(**{role: values})  # type: ignore[arg-type]
    if (cycle := _find(timed, "cycle")) is not None:
        if len(cycles := set(filter(None, table.cells(cycle)))) != 1:
            raise InputError(f"the column {table.label(cycle)} must hold one cycle time, and holds {len(cycles)}")
        times.cycle_time = table.take([table.cells(cycle).index(cycles.pop())]).numbers(cycle)[0]
    times.unread_cycle = _unread_cycle(names, place)
    return times


def _by_thread(values: list[Any], owners: list[Any], place: Any, threads: int) -> list[Any]:
    lanes: dict[int, list[Any]] = {}
    for row, (owner, value) in enumerate(zip(owners, values)):
        if owner not in lanes and owner not in range(limits.MAX_THREADS):
            raise InputError(f"{place(row)}: a thread is a whole number from 0 to {limits.MAX_THREADS - 1}")
        lanes.setdefault(int(owner), []).append(value)
    if threads > 1 and max(lanes) >= threads:
        row = owners.index(max(lanes))
        raise InputError(f"{place(row)}: there is no thread {max(lanes)}; they count from 0 to {threads - 1}")
    ordered = [lanes.get(thread, []) for thread in range(max(threads, max(lanes) + 1))]
    return ordered if len(ordered) > 1 else ordered[0]


def _from_json(document: Any, numbers: str | None, threads: int) -> Times:
    if isinstance(document, list):
        if document and all(isinstance(item, dict) and "exact" not in item for item in document):
            return _from_table(_records(document), None, numbers, threads)
        return Times(bare=_exact(document, Reader(), "number"))
    names, reader = list(document), Reader(document.get("sums"))
    places = {role: _find(names, role) for role in ("gaps", "releases", "cycle")}
    # A lone number under "time" or "t" is no list of releases.
    if places["releases"] is not None and "release" not in key_of(name := names[places["releases"]]):
        places["releases"] = places["releases"] if isinstance(document[name], list) else None
    if places["gaps"] is None and places["releases"] is None:
        inner = document.get("repaired") or document.get("schedule")
        if not isinstance(inner, dict) or "repaired" in inner or "schedule" in inner:
            raise InputError('expected an object with "gaps" or "releases"')
        return _from_json({**inner, "sums": document.get("sums")}, numbers, threads)
    gaps, releases, cycle = (None if place is None else document[names[place]] for place in places.values())
    if places["gaps"] is not None and isinstance(gaps, int | str) and key_of(names[places["gaps"]]) == "gap":
        # Beside any list, a solver's "gap" is its distance from the optimum.
        gaps = None if any(isinstance(value, list) for value in document.values()) else [gaps]
    if gaps is None and releases is None:
        raise InputError('the schedule is empty: there is no list under "gaps" or "releases"')
    return Times(
        gaps=_exact(gaps, reader, "gap"),
        releases=_exact(releases, reader, "release"),
        cycle_time=None if cycle is None else _one(cycle, reader, "cycle time"),
        unread_cycle=_unread_cycle(names, *places.values()),
        made_with=[option for key, option in _CONDITIONS.items() if document.get(key)],
    )


def _records(rows: list[dict[str, Any]]) -> Table:
    def cell(value: Any) -> str:
        return str(value).replace("\n", " ") if isinstance(value, int | str) else ""

    names = list(dict.fromkeys(name for row in rows for name in row))
    limits.within(len(names), 100, "keys in the records")
    texts = ["\n".join(cell(row.get(name)) for row in rows) for name in names]
    return Table(names, range(1, len(rows) + 1), texts, ".", "record")


def _one(value: Any, reader: Reader, name: str) -> Real:
    with located(name):
        return reader.read(value)


def _exact(values: Any, reader: Reader, name: str) -> Any:
    """With exact forms read. Plain numbers are left for Schedule, which reads them in bulk."""
    if not isinstance(values, list):
        return values
    if values and all(isinstance(item, list) for item in values) and name.count(",") == 0:
        return [_exact(item, reader, f"thread {thread}, {name}") for thread, item in enumerate(values)]
    return [
        _one(item, reader, f"{name} {number}") if type(item) is dict or (type(item) is str and "s" in item) else item
        for number, item in enumerate(values, 1)
    ]


def schedule_text(schedule: Schedule) -> str:
    """JSON that reads back exactly, with decimals as decimals."""

    def written(times: Sequence[Real]) -> Sequence[Any]:
        values = plain_rationals(times)
        return times if values is None else list(map(rational_text, values))

    lanes = list(map(written, schedule.lanes))
    cycle = {} if schedule.cycle_time is None else {"cycle_time": written([schedule.cycle_time])[0]}
    return dump_json(encode({"releases": lanes if len(lanes) > 1 else lanes[0], **cycle}, decimals=False))
