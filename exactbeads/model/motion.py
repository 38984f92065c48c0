"""How one bead moves: straight legs, each at a constant velocity and with a positive duration.

Edges that take no time are dropped, and neighbours with the same velocity are joined. Neither changes where
a bead is at any moment, and a straight line cut into a million edges becomes one leg.
"""

from collections.abc import Sequence
from itertools import compress, pairwise
from operator import add, eq, mul, sub

from gmpy2 import mpq

from exactbeads.model.grid import Grid
from exactbeads.reals import Rational, Real
from exactbeads.reals.sums import RunningTotals


class Motion:
    """Leg k runs from vertex k at clock[k] to vertex k + 1 at clock[k + 1]."""

    def __init__(self, vertices: Grid, clock: RunningTotals, sources: Sequence[int]) -> None:
        self.vertices = vertices
        self.clock = clock
        self.sources = sources  # for each vertex, its index among the thread's points
        self.legs = len(vertices) - 1

    @property
    def duration(self) -> Real:
        return self.clock[self.legs]


def _steps(column: Sequence[Rational]) -> list[Rational]:
    return list(map(sub, column[1:], column))


def _squared_lengths(grid: Grid) -> list[Rational]:
    first, *others = (_steps(column) for column in grid.columns)
    squares = list(map(mul, first, first))
    for steps in others:
        squares = list(map(add, squares, map(mul, steps, steps)))
    return squares


def _turns(grid: Grid, paces: Sequence[Rational] | None = None) -> list[int]:
    """The vertices to keep: both ends, and wherever the direction or the pace changes."""
    steps = [_steps(column) for column in grid.columns]
    count = len(steps[0])
    suspects: Sequence[int] = range(1, count)
    if len(steps) > 1:
        x, y = steps[:2]
        suspects = list(compress(suspects, map(eq, map(mul, x, y[1:]), map(mul, y, x[1:]))))
    straight = set()
    for k in suspects:
        before, after = [step[k - 1] for step in steps], [step[k] for step in steps]
        a, b = next((a, b) for a, b in zip(before, after) if a)
        parallel = a * b > 0 and all(p * b == q * a for p, q in zip(before, after))
        if parallel and (paces is None or paces[k - 1] == paces[k]):
            straight.add(k)
    return [k for k in range(count + 1) if k not in straight]


def _moving(grid: Grid, squares: Sequence[Rational]) -> Sequence[int]:
    return range(len(grid)) if all(squares) else [0, *compress(range(1, len(grid)), squares)]


def at_speed(points: Grid, speed: Rational, edge_speeds: Sequence[Rational] | None = None) -> Motion:
    """Each edge takes its length over `speed`, or over its own entry of `edge_speeds` times `speed`."""
    squares = _squared_lengths(points)
    sources = _moving(points, squares)
    vertices = points if len(sources) == len(points) else points.take(sources)
    paces = None if edge_speeds is None else [edge_speeds[k - 1] for k in sources[1:]]
    kept = _turns(vertices, paces)
    if len(kept) < len(points):
        vertices, sources = vertices.take(kept), [sources[k] for k in kept]
        squares = _squared_lengths(vertices)
    if paces is not None:
        squares = [square / paces[k] ** 2 for square, k in zip(squares, kept)]
    return Motion(vertices, RunningTotals(squares, 1 / (speed * points.denominator)), sources)


def on_timestamps(points: Grid, times: Grid) -> Motion:
    """Each edge takes the difference of its timestamps."""
    (stamps,) = times.columns
    # With time as one more coordinate, a constant velocity is a straight line.
    events = Grid((stamps, *points.columns), 1)
    moving = _moving(events, _steps(stamps))
    sources = [moving[k] for k in _turns(events.take(moving))]
    squares = [(stamps[later] - stamps[earlier]) ** 2 for earlier, later in pairwise(sources)]
    return Motion(points.take(sources), RunningTotals(squares, mpq(1, times.denominator)), sources)
