"""Strategies for the threads that break float geometry. Each shape is drawn for a separation of 1, then placed."""

from collections.abc import Callable, Iterable
from typing import Any

from gmpy2 import mpq
from hypothesis import strategies as st

from exactbeads.model.errors import InputError, quoted
from exactbeads.model.thread import Thread
from exactbeads.reals import Rational
from exactbeads.testing.routes import SEPARATIONS, Point, dimensions, polylines, timestamps

# Cosines and sines that are short decimals, so that a turned shape keeps its ties exactly.
_TURNS = [(mpq(c), mpq(s)) for c, s in (("1", "0"), ("0", "1"), ("0.6", "0.8"), ("-0.8", "0.6"), ("0.28", "0.96"))]


def _small(draw: Any) -> Rational:
    # Most often just past what a double can hold.
    places = draw(st.sampled_from([*range(6, 16), *[16, 17, 18, 19, 20] * 4]))
    return mpq(draw(st.sampled_from([1, -1])), 10**places)


def _grid(draw: Any, dimension: int) -> list[Point]:
    return draw(polylines(dimension, 1, 7, 3))  # type: ignore[no-any-return]


def _tangent(draw: Any, dimension: int) -> list[Point]:
    """Another part of the thread comes down to exactly 1 from the middle of the first edge."""
    before, after, height = (draw(st.integers(2, 8)) for _ in range(3))
    if dimension > 2 and draw(st.booleans()):
        return [(-before, 0, 0), (after, 0, 0), (after, height, 1), (0, height, 1), (0, -height, 1)]
    return [(-before, 0), (after, 0), (after, height), (0, 1), (-draw(st.integers(0, 8)), height)]


def _lanes(draw: Any, dimension: int) -> list[Point]:
    """Hairpins, or lanes that run the same way with a detour between them."""
    length, lanes = draw(st.integers(2, 12)), range(draw(st.integers(2, 4)))
    if draw(st.booleans()):
        return [(0, 0), (length, 0), (length + 2, 4), (-2, 4), (0, 1), (length, 1)]
    return [(x, y) for y in lanes for x in ((length, 0) if y % 2 else (0, length))]


def _nearly_parallel(draw: Any, dimension: int) -> list[Point]:
    """Two lanes about 1, 1/2 or 0 apart, one of them tilted by a hair."""
    length, apart = draw(st.integers(2, 12)), draw(st.sampled_from([1, 1, 1, mpq(1, 2), 0]))
    tilt = _small(draw)
    near, far = (length, apart + draw(st.sampled_from([0, -1, 2])) * tilt), (0, apart + tilt)
    if draw(st.booleans()):
        return [(0, 0), (length, 0), (length + 2, 4), (-2, 4), far, near]
    return [(0, 0), (length, 0), near, far]


def _retraced(draw: Any, dimension: int) -> list[Point]:
    """Back along the last edges, or round again and along the first ones."""
    points: list[Point] = draw(polylines(dimension, 1, 4, 4))
    again = draw(st.integers(1, len(points) - 1))
    return points + (points[: again + 1] if draw(st.booleans()) else points[-2::-1][:again])


def _tiny_edges(draw: Any, dimension: int) -> list[Point]:
    points = _grid(draw, dimension)
    for _ in range(draw(st.integers(1, 3))):
        at, axis = draw(st.integers(0, len(points) - 1)), draw(st.integers(0, dimension - 1))
        step = _small(draw)
        points.insert(at + 1, tuple(x + step * (k == axis) for k, x in enumerate(points[at])))
    return points


def _repeated_points(draw: Any, dimension: int) -> list[Point]:
    points = _grid(draw, dimension)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(points) - 1))
        points.insert(at, points[at])
    return points


def _any_tie(draw: Any, dimension: int) -> list[Point]:
    return draw(st.sampled_from([_grid, _lanes, _tangent]))(draw, dimension)  # type: ignore[no-any-return]


_SHAPES: dict[str, Callable[[Any, int], list[Point]]] = {
    "grid": _grid,
    "lanes": _lanes,
    "tangent": _tangent,
    "retraced": _retraced,
    "repeated-points": _repeated_points,
    "stops": _repeated_points,
    "nearly-parallel": _nearly_parallel,
    "tiny-edges": _tiny_edges,
    "huge-offset": _any_tie,
}
KINDS = tuple(_SHAPES)


def _placed(draw: Any, shape: list[Point], dimension: int, scale: Rational, far: bool) -> list[Point]:
    cos, sin = draw(st.sampled_from(_TURNS))
    shift = [mpq(draw(st.integers(-30, 30)), 10) for _ in range(dimension)]
    if far:
        offset = 10 ** draw(st.integers(6, 18))
        shift = [x + offset for x in shift]
    padded = [(*point, *[0] * (dimension - len(point))) for point in shape]
    turned = [(cos * x - sin * y, sin * x + cos * y, *rest) for x, y, *rest in padded]
    return [tuple(scale * x + move for x, move in zip(point, shift)) for point in turned]


def degenerate_threads(
    *, kinds: str | Iterable[str] = KINDS, dimension: int | st.SearchStrategy[int] = 2
) -> st.SearchStrategy[Thread]:
    """Threads of at most 10 edges that are full of ties and near ties. `kinds` are among KINDS.

    Only "stops" gives timed threads; the others have a speed of 1. All but "grid" are also scaled, turned and
    moved by short decimals, which keeps each tie exact and hides it from floats.
    """
    chosen = [kinds] if isinstance(kinds, str) else list(kinds)
    if not chosen or not set(chosen) <= set(KINDS):
        wrong = next((quoted(kind) for kind in chosen if kind not in KINDS), "an empty list")
        raise InputError(f"kinds must be among {', '.join(KINDS)}, not {wrong}")
    sizes = dimensions(dimension, 2)

    @st.composite
    def drawn(draw: Any, kind: str) -> Thread:
        size = draw(sizes)
        shape = _SHAPES[kind](draw, size)
        if kind == "grid":
            return Thread(shape, draw(st.integers(1, 3)))
        separation = draw(SEPARATIONS)
        points = _placed(draw, shape, size, separation, kind == "huge-offset")
        return Thread(points, separation, times=draw(timestamps(len(points) - 1)) if kind == "stops" else None)

    return st.one_of([drawn(kind) for kind in KINDS if kind in chosen])
