"""Dates and times of day as exact seconds. The standard library would cut them to microseconds."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

from exactbeads.formats.routes.options import Options
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import Grid, Place

_STAMP = re.compile(
    r"(?:(?P<date>\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d{8}(?=T)|\d+(?= days?))(?:T|,? +| days?,? ))?"
    r"(?P<clock>\d{1,6}:\d\d(?::\d\d)?|(?<=T)\d{6})(?:[.,](?P<fraction>\d{1,30}))? ?(?P<half>[AP]M)?"
    r" ?(?P<zone>Z|UTC|GMT)?(?P<offset>[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)


def is_timestamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell))


def seconds_from_first(cells: Sequence[str], place: Place) -> Grid:
    """ISO 8601, or a spreadsheet's date and time, or h:mm:ss, or m:ss.f."""
    wholes, fractions, first_kind = [], [], None
    day_first = _day_first(cells)
    for index, cell in enumerate(cells):
        found = _STAMP.fullmatch(cell)
        try:
            if not found:
                raise ValueError("such as 2024-05-01T12:00:00Z" if cell else "it is missing")
            wholes.append(_whole_seconds(found, day_first))
        except ValueError as error:
            raise InputError(f"{place(index)}: {quoted(cell)} is not a time ({error})") from None
        fractions.append(found["fraction"] or "")
        kind = (bool(found["date"]), bool(found["zone"] or found["offset"]))
        if kind != (first_kind := first_kind or kind):
            what = "date" if kind[0] != first_kind[0] else "time zone"
            raise InputError(f"{place(index)}: only one of {quoted(cells[0])} and {quoted(cell)} has a {what}")
    places = max(map(len, fractions), default=0)
    ticks = [whole * 10**places + int(fraction.ljust(places, "0") or 0) for whole, fraction in zip(wholes, fractions)]
    return Grid(([tick - ticks[0] for tick in ticks],), 10**places)


def _day_first(cells: Sequence[str]) -> bool | None:
    """Whether 01/02/2024 is in February. None if the dates do not tell, and it matters."""
    dates = {found.groups() for cell in cells if (found := re.match(r"(\d\d?)([-/.])(\d\d?)[-/.]\d{4}", cell))}
    if any(int(second) > 12 for _, _, second in dates):
        return False
    return True if len(dates) < 2 or any(int(first) > 12 or mark == "." for first, mark, _ in dates) else None


@lru_cache(maxsize=64)
def _day(text: str, day_first: bool | None) -> int:
    fields = re.split("[-/.]", text)
    if len(fields) == 1:
        return date.fromisoformat(text).toordinal() if len(text) == 8 else int(text[:12])
    if len(fields[0]) < 4:
        if day_first is None:
            raise ValueError("the day and the month could be either way round; write the year first")
        fields = fields[::-1] if day_first else [fields[2], *fields[:2]]
    return date(*map(int, fields)).toordinal()


def _whole_seconds(found: re.Match[str], day_first: bool | None) -> int:
    clock = found["clock"]
    fields = list(map(int, clock.split(":") if ":" in clock else (clock[:2], clock[2:4], clock[4:])))
    if len(fields) == 2:
        if not (found["date"] or found["half"] or found["fraction"]):
            raise ValueError("it may be hours and minutes, or minutes and seconds; write h:mm:ss")
        if found["date"] and found["fraction"]:
            raise ValueError("it has a fraction but no seconds")
        fields = [0, *fields] if found["fraction"] else [*fields, 0]
    hours, minutes, seconds = fields
    if seconds > 59 or (minutes > 59 and clock.count(":") != 1) or (found["date"] and hours > 24):
        raise ValueError("a field is out of range")
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].upper() == "PM")
    offset = (found["offset"] or "+00").replace(":", "")
    ahead = int(offset[0] + "1") * (60 * int(offset[1:3]) + int(offset[3:] or 0))
    day = _day(found["date"], day_first) if found["date"] else 0
    return ((day * 24 + hours) * 60 + minutes - ahead) * 60 + seconds


def logged_times(cells: Sequence[str], place: Place, options: Options) -> tuple[Grid | None, list[str]]:
    """The times that a logger wrote beside its points if they were asked for, or else a note that they exist."""
    if options.time_column is None:
        unused = any(cells) and options.speed is None
        return None, ["its points have times, which are not used; --time-column time would use them"] * unused
    if str(options.time_column).lower() not in ("time", "times", "when", "timestamp", "coordtimes"):
        raise InputError(f"there is no column {quoted(options.time_column)}; this format has only --time-column time")
    if not any(cells):
        raise InputError("its points have no times, so --time-column does not apply")
    return seconds_from_first(cells, place), []
