"""Choosing among a file's parts, joining them, and setting where a route starts and which way it runs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any

from exactbeads.formats.routes.route import Part, Route, distance
from exactbeads.model import limits
from exactbeads.model.errors import InputError, located, quoted
from exactbeads.model.grid import Grid, side_by_side
from exactbeads.model.values import exact_rational, is_list


def matching(parts: Sequence[Part], wanted: Any) -> list[list[int]]:
    """For each part asked for, by number from 1 or by name, the indices that it may mean."""
    if isinstance(wanted, str) and "," in wanted and not _named(parts, wanted):
        wanted = wanted.split(",")
    groups = []
    for item in wanted if is_list(wanted) else [wanted]:
        text = str(item).strip()
        numbered = [int(text) - 1] if text.isdecimal() and len(text) < 10 and 0 < int(text) <= len(parts) else []
        groups.append(numbered or ([] if isinstance(item, int) else _named(parts, text)))
    return groups


def _named(parts: Sequence[Part], name: str) -> list[int]:
    for form in (str, str.casefold):
        for names in (lambda part: [part.name], lambda part: part.names):
            if name and (found := [k for k, part in enumerate(parts) if form(name) in map(form, names(part))]):
                return found
    return []


def one_dimension(routes: Sequence[Route]) -> list[Route]:
    """Where only some routes on the Earth have heights, none keeps them. In a drawing, a flat part lies at 0."""
    if {len(route.points.columns) for route in routes} != {2, 3}:
        return list(routes)
    if all(route.crs for route in routes):
        note = "some routes have no heights, so all heights are left out and a bridge counts as a crossing"
        return [route.flat().noting(note) for route in routes]
    if any(route.directed for route in routes):
        return list(routes)
    floors = [Grid(([0] * len(route.points),) * (3 - len(route.points.columns)), 1) for route in routes]
    return [replace(route, points=side_by_side([route.points, floor])) for route, floor in zip(routes, floors)]


def joined(routes: Sequence[Route]) -> Route:
    """One after the other, with a straight edge across each gap."""
    routes = one_dimension(routes)
    limits.within(sum(len(route.points) for route in routes), limits.MAX_POINTS, "points")
    if len({(route.crs, route.unit, len(route.points.columns)) for route in routes}) > 1:
        raise InputError("the parts differ in their units or their number of coordinates, so they cannot be joined")
    routes = _facing(routes)
    starts = list(accumulate((len(route.points) for route in routes), initial=0))

    def place(index: int) -> str:
        k = max(k for k in range(len(routes)) if starts[k] <= index)
        return routes[k].place(index - starts[k])

    def stacked(name: str) -> Any:
        grids = [getattr(route, name) for route in routes]
        if any(grid is None for grid in grids):
            return None
        wide, width = side_by_side(grids), len(grids[0].columns)
        return Grid(tuple(list(chain(*wide.columns[k::width])) for k in range(width)), wide.denominator)

    if len({route.speed for route in routes}) > 1 or len({(r.times is None, r.speeds is None) for r in routes}) > 1:
        raise InputError("the parts have different paces, so they cannot be joined")
    whole = replace(
        max(routes, key=lambda route: route.tolerance),
        points=stacked("points"),
        times=stacked("times"),
        speeds=stacked("speeds"),
        place=place,
        notes=tuple(note for route in routes for note in route.notes),
    )
    repeats = {k for k in starts[1:-1] if whole.points.row(k) == whole.points.row(k - 1)}
    if gaps := len(routes) - 1 - len(repeats):
        whole = whole.noting(f"joining added {gaps:,} straight edge{'s' * (gaps > 1)} between parts that do not meet")
    if whole.times is None and whole.speeds is None and repeats:
        return whole.take([k for k in range(starts[-1]) if k not in repeats])
    return whole


def _facing(routes: Sequence[Route]) -> list[Route]:
    """Drawn strokes, each turned so that it starts near the end of the one before."""
    first, *others = routes
    if not first.directed and others:
        ends = [others[0].points.row(k) for k in (0, -1)]
        start, end = (min(distance(first.points.row(k), other) for other in ends) for k in (0, -1))
        first = reversed_route(first) if start < end else first
    faced = [first]
    for route in others:
        start, end = (distance(faced[-1].points.row(-1), route.points.row(k)) for k in (0, -1))
        faced.append(reversed_route(route) if end < start and not route.directed else route)
    return faced


def reversed_route(route: Route) -> Route:
    """Each edge keeps its duration."""
    route = route.take(range(len(route.points) - 1, -1, -1))
    if route.times is None:
        return route
    (stamps,) = route.times.columns
    return replace(route, times=Grid(([stamps[0] - stamp for stamp in stamps],), route.times.denominator))


def closed_route(route: Route) -> Route:
    if route.ends_meet:
        return route
    if route.times is not None:
        raise InputError("a timed route cannot be closed: repeat its first point, with a time")
    return route.take([*range(len(route.points)), 0])


def started_at(route: Route, start: Any) -> Route:
    """The same lap from another point: its number from 1, or the nearest to a position in the file's terms."""
    if not route.ends_meet:
        raise InputError("--start needs a lap, which ends where it starts; --closed adds the last edge")
    count, first = len(route.points), _start_index(route, start)
    if first in (0, count - 1):
        return route
    # The old seam stays a double point only if its two speeds differ.
    seam = int(route.speeds is None or route.speeds.row(0) == route.speeds.row(-1))
    turned = route.take([*range(first, count), *range(seam, first + 1)])
    if route.times is None:
        return turned
    (stamps,) = route.times.columns
    later = [stamp + stamps[-1] - stamps[0] for stamp in stamps[1 : first + 1]]
    return replace(turned, times=Grid(([*stamps[first:], *later],), route.times.denominator))


def _start_index(route: Route, start: Any) -> int:
    grid = route.points
    fields = list(start) if is_list(start) else str(start).split(",")
    if len(fields) == 1 and not is_list(start):
        if not (fields[0].strip().isdecimal() and len(fields[0]) < 12 and 0 < int(fields[0]) <= len(grid)):
            raise InputError(f"--start takes a point's number from 1 to {len(grid):,}, or x,y; not {quoted(start)}")
        return int(fields[0]) - 1
    if not 0 < len(fields) <= len(grid.columns):
        raise InputError(f"--start has {len(fields)} coordinates, but the route has {len(grid.columns)}")
    with located("--start"):
        target = [exact_rational(field) * grid.denominator for field in fields]
    return min(range(len(grid)), key=lambda k: sum((c[k] - x) ** 2 for c, x in zip(grid.columns, target)))
