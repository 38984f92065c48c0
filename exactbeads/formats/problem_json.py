"""The project's own JSON for a problem."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from exactbeads.formats.files import dump_json
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.problem import Problem
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.values import listed
from exactbeads.reals import Rational
from exactbeads.reals.codec import Reader, encode
from exactbeads.reals.rational import rational_text

_REMARKS = ("name", "about", "comment", "description", "source", "unit")  # for people; they change no answer
_THREAD_KEYS = ("points", "speed", "times", "speeds", "closed")
_KEYS = {
    "points": (*_THREAD_KEYS, "separation"),
    "threads": ("threads", "separation", "speed"),
    "forbidden": ("forbidden", "tick", "sums"),
    "latencies": ("latencies",),
}


def check_keys(document: Any, allowed: Collection[str], required: Collection[str] = ()) -> None:
    if not isinstance(document, dict):
        raise InputError(f"expected an object with the keys {', '.join(required or allowed)}")
    for key in document:
        if key not in allowed:
            close = get_close_matches(str(key).lower()[:60], list(allowed), 1)
            hint = f'did you mean "{close[0]}"?' if close else f"the keys here are {', '.join(allowed)}"
            raise InputError(f"unknown key {quoted(key)}; {hint}")
    for key in required:
        if key not in document:
            raise InputError(f'the key "{key}" is missing')


def problem_from_json(
    document: Any, *, separation: Any = None, speed: Any = None, closed: bool = False, reader: Reader | None = None
) -> Problem:
    """`separation`, `speed` and `closed` override the document's own."""
    kind = next((key for key in _KEYS if key in document), None) if isinstance(document, dict) else None
    if kind is None:
        if isinstance(document, dict):
            check_keys(document, list(dict.fromkeys(key for keys in (*_KEYS.values(), _REMARKS) for key in keys)))
        raise InputError('expected an object with "points", "threads", "forbidden" or "latencies"')
    check_keys(document, (*_KEYS[kind], *_REMARKS))
    if kind in ("forbidden", "latencies"):
        if separation is not None or speed is not None or closed:
            raise InputError("separation, speed and closed are for routes; this file gives intervals directly")
        return (
            _given_intervals(document, reader) if kind == "forbidden" else ForbiddenSet.from_latencies(document[kind])
        )
    separation = document.get("separation", 1) if separation is None else separation
    if kind == "points":
        return _thread(document, separation, document.get("speed", 1) if speed is None else speed, closed)
    threads = []
    for number, entry in enumerate(listed(document["threads"], "threads", limits.MAX_THREADS)):
        with located(f"thread {number}"):
            check_keys(entry, (*_THREAD_KEYS, *_REMARKS), ["points"])
            shared = 1 if "times" in entry or "speeds" in entry else document.get("speed", 1)
            threads.append(_thread(entry, separation, entry.get("speed", shared) if speed is None else speed, closed))
    return Junction(threads)


def _thread(entry: dict[str, Any], separation: Any, speed: Any, closed: bool) -> Thread:
    if not isinstance(entry.get("closed", False), bool):
        raise InputError('"closed" must be true or false')
    closed = closed or entry.get("closed", False)
    return Thread(
        entry["points"], separation, speed, times=entry.get("times"), speeds=entry.get("speeds"), closed=closed
    )


def _given_intervals(document: dict[str, Any], reader: Reader | None) -> ForbiddenSet:
    reader, pairs = reader or Reader(document.get("sums")), []
    for number, pair in enumerate(listed(document["forbidden"], "forbidden intervals", limits.MAX_INTERVALS), 1):
        with located(f"forbidden interval {number}"):
            pairs.append([reader.read(end) for end in listed(pair, "its ends", 1000)])
    return ForbiddenSet(pairs, tick=document.get("tick"))


def number_json(value: Rational) -> int | str:
    """A whole number as itself, and any other as text, which every JSON reader keeps exact."""
    return int(value) if value.denominator == 1 and abs(value) < 1 << 53 else rational_text(value)


def problem_to_json(problem: Problem) -> dict[str, Any]:
    """The ends of given intervals stay Reals, for reals.codec.encode(..., decimals=False) to write."""
    if isinstance(problem, ForbiddenSet):
        tick = {"tick": number_json(problem.tick)} if problem.tick else {}
        return {"forbidden": list(map(list, problem)), **tick}
    separation = {"separation": number_json(problem.separation)}
    if isinstance(problem, Junction):
        return {"threads": list(map(_thread_json, problem.threads)), **separation}
    return {**_thread_json(problem), **separation}


def problem_text(problem: Problem, **remarks: str) -> str:
    """A file that reads back as the same problem."""
    document = problem_to_json(problem)
    exact = encode(document, decimals=False) if isinstance(problem, ForbiddenSet) else document
    return dump_json({**{key: text for key, text in remarks.items() if text}, **exact})


def _thread_json(thread: Thread) -> dict[str, Any]:
    rows = map(thread._grid.row, range(thread.edges + 1))
    points = {"points": [list(map(number_json, row)) for row in rows]}
    for name, values in (("times", thread.times), ("speeds", thread.speeds)):
        if values is not None:
            return {**points, name: list(map(number_json, values))}
    return {**points, "speed": number_json(thread.speed)}
