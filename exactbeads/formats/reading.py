"""`read`: from a file to a problem."""

import csv
from collections.abc import Sequence
from importlib import resources
from typing import Any

from exactbeads.formats.files import Source, decode, parse_json, read_bytes
from exactbeads.formats.problem_json import problem_from_json
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.problem import Problem
from exactbeads.model.thread import Thread
from exactbeads.reals import Number


def _example(name: str) -> bytes:
    files = {
        file.name[:-5]: file
        for file in (resources.files("exactbeads") / "examples").iterdir()
        if file.name.endswith(".json")
    }
    if name not in files:
        raise InputError(f"there is no such example; choose from {', '.join(sorted(files))}")
    return files[name].read_bytes()


def read(
    source: Source,
    *,
    separation: Number | None = None,
    speed: Number | None = None,
    closed: bool = False,
    columns: str | Sequence[str | int] | None = None,
) -> Problem:
    """Read a problem from a file, from "-" (standard input), or from "example:NAME"."""
    with located(str(source)):
        example = isinstance(source, str) and source.startswith("example:")
        text = decode(_example(str(source)[8:]) if example else read_bytes(source))
        if text.lstrip().startswith("{"):
            return problem_from_json(parse_json(text), separation=separation, speed=speed, closed=closed)
        lines, points = _table(text, columns.split(",") if isinstance(columns, str) else columns or ())
        pace: dict[str, Any] = {key: x for key, x in (("separation", separation), ("speed", speed)) if x is not None}
        return Thread(points, closed=closed, _place=lambda index: f"line {lines[index]}", **pace)


def _table(text: str, columns: Sequence[str | int]) -> tuple[list[int], list[list[str]]]:
    delimiter = next((mark for mark in "\t;" if mark in text), ",")
    rows = [(n, row) for n, row in enumerate(csv.reader(text.splitlines(), delimiter=delimiter), 1) if row]
    start = next((k for k, (_, row) in enumerate(rows) if row[0].strip()[:1] in "0123456789+-."), len(rows))
    names = [name.strip(" #") for name in rows[start - 1][1]] if start else []
    places = []
    for column in map(str, columns):
        if column not in names and not column.isdigit():
            raise InputError(f"there is no column {quoted(column)}; the columns are {', '.join(names)}")
        places.append(names.index(column) if column in names else int(column) - 1)
    for number, row in rows[start:]:
        if places and len(row) <= max(places):
            raise InputError(f"line {number} has only {len(row)} columns")
    return [n for n, _ in rows[start:]], [[row[k] for k in places] or row for _, row in rows[start:]]
