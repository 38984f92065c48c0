"""Strategies for ordinary threads. Coordinates are short decimals, so a failing input is easy to read."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, TypeAlias

from gmpy2 import mpq
from hypothesis import strategies as st

from exactbeads.model import limits
from exactbeads.model.errors import InputError
from exactbeads.model.thread import Thread
from exactbeads.model.values import positive, whole
from exactbeads.reals import Number, Rational

Point: TypeAlias = tuple[Rational, ...]

SEPARATIONS = st.sampled_from([mpq(text) for text in ("1", "2", "0.5", "1.5", "0.1", "0.3", "2.3", "5")])
_SPEEDS = st.sampled_from([mpq(text) for text in ("1", "2", "0.5", "3", "0.7")])


def dimensions(dimension: int | st.SearchStrategy[int], least: int = 1) -> st.SearchStrategy[int]:
    def checked(value: int) -> int:
        return whole(value, "dimension", limits.MAX_DIMENSION, least)

    return dimension.map(checked) if isinstance(dimension, st.SearchStrategy) else st.just(checked(dimension))


def polylines(
    dimension: int, min_edges: int, max_edges: int, extent: int, places: int = 0
) -> st.SearchStrategy[list[Point]]:
    """Points within ±extent, each different from the one before."""
    unit = 10**places
    # The whole part is drawn apart from the fraction, so that each shrinks by itself.
    parts = st.tuples(st.integers(-extent, extent), st.integers(0, unit - 1))
    coordinates = parts.map(lambda part: min(part[0] + mpq(part[1], unit), mpq(extent)))
    points = st.lists(st.tuples(*[coordinates] * dimension), min_size=min_edges + 1, max_size=max_edges + 1)
    return points.map(lambda drawn: _without_repeats(drawn, extent))


def _without_repeats(drawn: Sequence[Point], extent: int) -> list[Point]:
    points = [drawn[0]]
    for x, *rest in drawn[1:]:
        step = 0 if (x, *rest) != points[-1] else 1 if x + 1 <= extent else -1
        points.append((x + step, *rest))
    return points


def timestamps(edges: int) -> st.SearchStrategy[list[Rational]]:
    durations = st.builds(mpq, st.integers(1, 8), st.sampled_from([1, 2, 10]))
    return st.lists(durations, min_size=edges, max_size=edges).map(lambda steps: [0, *accumulate(steps)])


def threads(
    *,
    dimension: int | st.SearchStrategy[int] = 2,
    min_edges: int = 1,
    max_edges: int | None = None,
    extent: int = 10,
    places: int = 2,
    separation: Number | None = None,
    speed: Number | None = 1,
    timed: bool = False,
    closed: bool = False,
) -> st.SearchStrategy[Thread]:
    """Threads with coordinates within ±extent, written with at most so many decimal `places`.

    `max_edges` defaults to 5 more than `min_edges`. A `separation` or `speed` of None is drawn. A `timed`
    thread has timestamps in place of a speed. They shrink towards the edge from (0, 0) to (1, 0).
    """
    fewest = max(whole(min_edges, "min_edges", limits.MAX_POINTS), 2 if closed else 1)
    most = fewest + 5 if max_edges is None else whole(max_edges, "max_edges", limits.MAX_POINTS, fewest)
    extent, places = whole(extent, "extent", 10**100), whole(places, "places", 100, 0)
    if timed and speed not in (1, None):
        raise InputError("a timed thread has no speed; give timed or speed, not both")
    separations = SEPARATIONS if separation is None else st.just(positive(separation, "separation"))
    speeds = _SPEEDS if speed is None else st.just(positive(speed, "speed"))
    sizes = dimensions(dimension)

    @st.composite
    def drawn(draw: Any) -> Thread:
        points = draw(polylines(draw(sizes), fewest - closed, most - closed, extent, draw(st.integers(0, places))))
        points += points[:1] * closed
        if timed:
            return Thread(points, draw(separations), times=draw(timestamps(len(points) - 1)))
        return Thread(points, draw(separations), draw(speeds))

    return drawn()
