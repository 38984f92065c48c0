"""`read`: from files, or from objects in memory, to a problem."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from importlib import resources
from typing import Any

from exactbeads.formats.files import read_bytes
from exactbeads.formats.routes import shaping
from exactbeads.formats.routes.detection import file_contents, object_contents
from exactbeads.formats.routes.options import TABLE_OPTIONS, Column, Options, flag
from exactbeads.formats.routes.projection import looks_like_degrees, on_one_plane
from exactbeads.formats.routes.route import Contents, Route, figure, rough_length
from exactbeads.formats.routes.units import METRES
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.problem import Problem, threads_of
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.values import positive
from exactbeads.reals import Number, Rational

_LISTED = 8  # parts that a message describes


def read(
    source: Any,
    *,
    separation: Number | None = None,
    speed: Number | None = None,
    closed: bool = False,
    columns: str | Sequence[Column] | None = None,
    time_column: Column | None = None,
    speed_column: Column | None = None,
    part_column: Column | None = None,
    decimal: str | None = None,
    part: str | int | Sequence[str | int] | None = None,
    join: bool = False,
    reverse: bool = False,
    start: int | str | Sequence[Number] | None = None,
    heights: str | None = None,
    crs: str | int | None = None,
    projection: str | int | None = None,
    flatten: Number | None = None,
    snap: Number | None = None,
    widen: bool = False,
) -> Problem:
    """Read a problem. The options are those of the command line, and docs/formats.md describes them.

    `source` is a file's name, "-" for standard input, "example:NAME", an open file, bytes, a shapely geometry,
    anything with `__geo_interface__`, a data frame, an array, or a list of points. A list of files' names gives a
    Junction, and so do several parts; read routes on the Earth that way, so that they share one map.

    >>> read(b"t;y;x\\n0;0;0\\n2,5;4;3\\n", time_column="t", separation="0.5").duration
    <Real 5/2>
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
    several = isinstance(source, list | tuple) and source and all(map(_is_source, source))
    return assemble([survey(item, options) for item in (source if several else [source])], options).problem


def _is_source(item: Any) -> bool:
    return isinstance(item, str | bytes | os.PathLike) or hasattr(item, "geom_type") or hasattr(item, "columns")


@dataclass(frozen=True)
class Survey:
    """A source, and what is in it."""

    name: str
    contents: Contents

    @contextmanager
    def blamed(self, part: int | None = None) -> Iterator[None]:
        """Name the source in an error, and the part if there are several."""
        places = [self.name, f"part {part + 1}" if part is not None and len(self.contents.parts) > 1 else ""]
        with located(", ".join(filter(None, places))) if any(places) else nullcontext():
            yield


@dataclass(frozen=True)
class Choice:
    """One thread's worth of a source: which parts, and the route that they make."""

    source: Survey
    parts: list[int]
    route: Route


@dataclass(frozen=True)
class Reading:
    problem: Problem
    choices: list[Choice]  # one for each thread
    margin: Rational = 0  # what `widen` adds to the separation, or would add


def survey(source: Any, options: Options) -> Survey:
    name = os.fsdecode(source) if isinstance(source, str | os.PathLike) else ""
    name = "standard input" if name == "-" else name
    with located(name) if name else nullcontext():
        if isinstance(source, str | os.PathLike):
            data = _example(name[8:]) if name.startswith("example:") else read_bytes(source)
        else:
            data = source.read(limits.MAX_FILE_BYTES + 1) if hasattr(source, "read") else source
            data = data.encode(errors="replace") if isinstance(data, str) else data
        if isinstance(data, bytes | bytearray):
            limits.within(len(data), limits.MAX_FILE_BYTES, "bytes")
            contents = file_contents(bytes(data), options)
        else:
            contents = object_contents(source, options)
        if not contents.parts and contents.problem is None:
            raise InputError("it holds no line" + f", only {contents.skipped_text()}" * bool(contents.skipped))
    return Survey(name, contents)


def _example(name: str) -> bytes:
    folder = resources.files("exactbeads") / "examples"
    files = {file.name[:-5]: file for file in folder.iterdir() if file.name.endswith(".json")}
    if name not in files:
        raise InputError(f"there is no such example; choose from {', '.join(sorted(files))}")
    return files[name].read_bytes()


def assemble(sources: Sequence[Survey], options: Options) -> Reading:
    """The problem that the sources make together."""
    for name in (*TABLE_OPTIONS, "snap"):
        if getattr(options, name) is not None and not any(name in source.contents.takes for source in sources):
            with sources[0].blamed():
                raise InputError(f"{flag(name)} does not apply to this {sources[0].contents.format} input")
    for source in sources:
        if isinstance(given := source.contents.problem, ForbiddenSet):
            with source.blamed():
                if len(sources) > 1:
                    raise InputError("only routes can be joined into a junction, not given intervals")
                if asked := [name for name, value in vars(options).items() if value is not None and value is not False]:
                    raise InputError(f"{flag(asked[0])} is for routes; this file gives intervals directly")
            return Reading(given, [])
    choices = [choice for source in sources for choice in _choose(source, options)]
    limits.within(len(choices), limits.MAX_THREADS, "threads")
    with sources[0].blamed() if len(sources) == 1 else nullcontext():
        routes = on_one_plane(shaping.one_dimension([choice.route for choice in choices]), options.projection)
    if len({METRES.get(route.unit, route.unit) for route in routes if route.unit}) > 1:
        raise InputError(f"the routes are in different units: {', '.join(sorted({r.unit for r in routes} - {''}))}")
    choices = [replace(choice, route=route) for choice, route in zip(choices, routes)]
    separations = [_separation(choice.source, options) for choice in choices]
    margin = max(2 * r.tolerance + r.stretch * separation for r, separation in zip(routes, separations))
    threads = [_thread(c, s + margin if options.widen else s, options) for c, s in zip(choices, separations)]
    alone = len(threads) == 1 and not (isinstance(sources[0].contents.problem, Junction) and _takes_all(options))
    return Reading(threads[0] if alone else Junction(threads), choices, margin)


def _takes_all(options: Options) -> bool:
    return options.part is None and not options.join


def needs_choice(source: Survey, options: Options) -> bool:
    return len(source.contents.parts) > 1 and source.contents.problem is None and _takes_all(options)


def _choose(source: Survey, options: Options) -> list[Choice]:
    parts = source.contents.parts
    groups = [[k] for k in range(len(parts))] if options.part is None else shaping.matching(parts, options.part)
    with source.blamed():
        if needs_choice(source, options):
            raise InputError(f"it has {len(parts):,} routes: {_listing(source, range(len(parts)), options)}")
        if not groups or not all(groups):
            raise InputError(
                f"there is no part {quoted(options.part)}; it has {_listing(source, range(len(parts)), options)}"
            )
        for group in groups:
            if len(group) > 1 and not options.join:
                raise InputError(f"{len(group):,} parts have that name: {_listing(source, group, options)}")
        if not options.join:
            limits.within(len(groups), limits.MAX_THREADS, "threads")
    choices = []
    for numbers in [[k for group in groups for k in group]] if options.join else groups:
        routes, points = [], 0
        for number in numbers:
            with source.blamed(number):
                routes.append(_built(source, number, options))
                limits.within(points := points + len(routes[-1].points), limits.MAX_POINTS, "points")
        with source.blamed(numbers[0] if len(numbers) == 1 else None):
            route = shaping.joined(routes) if len(routes) > 1 else routes[0]
            if route.times is not None and (options.reverse or options.start is not None):
                Thread(route.points, times=route.times, _place=route.place)  # type: ignore[arg-type]
            route = shaping.closed_route(route) if options.closed else route
            route = route if options.start is None else shaping.started_at(route, options.start)
        choices.append(Choice(source, numbers, shaping.reversed_route(route) if options.reverse else route))
    return choices


def _built(source: Survey, number: int, options: Options) -> Route:
    route = source.contents.parts[number].build()
    if options.crs is not None:
        route = replace(route, crs=None if str(options.crs).lower() == "none" else str(options.crs))
    return route.flat() if options.heights == "ignore" else route


def part_route(source: Survey, number: int, options: Options) -> Route:
    """One part by itself, in lengths, for a list of parts."""
    return on_one_plane([_built(source, number, options)], options.projection)[0]


def _listing(source: Survey, numbers: Sequence[int], options: Options) -> str:
    entries = []
    for number in numbers[:_LISTED]:
        try:
            route = part_route(source, number, options)
            size = f"{len(route.points):,} points, length {figure(rough_length(route.points))} {route.unit}".strip()
        except InputError:
            size = "unreadable"
        name = source.contents.parts[number].name
        entries.append(f"{number + 1}{f' {quoted(name)}' * bool(name)} ({size})")
    more = f"; and {len(numbers) - _LISTED:,} more, which `exactbeads info` lists" * (len(numbers) > _LISTED)
    joining = ", or add --join to run through them in turn" * (len(numbers) > 1)
    why = "".join(f" ({note})" for note in source.contents.notes[:1])
    return f"{'; '.join(entries)}{more}. Choose with --part and a number or a name{joining}{why}"


def _separation(source: Survey, options: Options) -> Rational:
    if source.contents.problem is not None:
        return threads_of(source.contents.problem)[0].separation
    return positive(1 if options.separation is None else options.separation, "separation")


def _thread(choice: Choice, separation: Rational, options: Options) -> Thread:
    route: Any = choice.route
    speed = route.speed if options.speed is None else options.speed
    with choice.source.blamed(choice.parts[0] if len(choice.parts) == 1 else None):
        unplaced = route.crs is None and options.crs is None and not route.unit and not choice.source.contents.problem
        if unplaced and 0 < looks_like_degrees(route) < separation:
            raise InputError(
                "its numbers look like degrees, and as lengths the whole route is smaller than the separation; "
                "add --crs 4326 if they are longitude then latitude, or --crs none if they are lengths"
            )
        pace = {"times": route.times, "speeds": route.speeds}
        return Thread(route.points, separation, speed, **pace, _place=route.place, _frame=route.frame)
