"""Forbidden intervals that another program claims: JSON, or a table with a row for each."""

import re
from typing import Any

from exactbeads.formats.files import Source
from exactbeads.formats.schedule_text import key_of, read_times
from exactbeads.formats.schedules import blamed
from exactbeads.formats.tables import Table
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.values import listed
from exactbeads.reals.codec import Reader

_ENDS = [("low", "high"), ("lo", "hi"), ("lower", "upper"), ("start", "end"), ("from", "to"), ("min", "max")]


def read_intervals(source: Source, decimal: str | None = None) -> list[Any] | dict[tuple[int, int], list[Any]]:
    """A list of pairs; or, from JSON with keys such as "0,1", a list for each pair of threads."""
    with blamed(source):
        content = read_times(source, decimal)
        if isinstance(content, Table):
            return _from_table(content)
        if isinstance(content, list):
            return _pairs(content, Reader())
        reader = Reader(content.get("sums"))
        found = [value for key, value in content.items() if key_of(key) in ("intervals", "forbidden")]
        if len(found) != 1:
            raise InputError('expected a list of pairs, or an object with one of "intervals" and "forbidden"')
        if not isinstance(found[0], dict):
            return _pairs(found[0], reader)
        return {_threads(key): _pairs(pairs, reader) for key, pairs in found[0].items()}


def _from_table(table: Table) -> list[Any]:
    keys = list(map(key_of, table.names))
    columns = next(([keys.index(end) for end in ends] for ends in _ENDS if set(ends) <= set(keys)), None)
    if columns is None and table.row_word == "number" and len(table) == 2:
        return [table.numbers(0)]  # one line, which was read as a list
    if columns is None and table.width != 2:
        raise InputError(f"expected two columns, or columns named low and high; {table.listing()}")
    grid = table.grid(columns or [0, 1])
    return list(map(grid.row, range(len(grid))))


def _threads(key: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,4})\s*,\s*([0-9]{1,4})\s*", key)
    if not match:
        raise InputError(f'the key {quoted(key)} is not a pair of threads such as "0,1"')
    return int(match[1]), int(match[2])


def _pairs(intervals: Any, reader: Reader) -> list[Any]:
    pairs = []
    for number, interval in enumerate(listed(intervals, "intervals", limits.MAX_INTERVALS), 1):
        with located(f"interval {number}"):
            pairs.append(list(map(reader.read, listed(interval, "its ends", 1000))))
    return pairs
