"""What a reader finds in a file, before it becomes a thread."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from operator import sub
from typing import Any

from gmpy2 import mpfr, sqrt

from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import Grid, Place, point_number, read_grid
from exactbeads.model.problem import Problem
from exactbeads.reals import Rational

DEGREES = "EPSG:4326"


@dataclass(frozen=True)
class Route:
    points: Grid
    place: Place = point_number
    times: Grid | None = None
    speeds: Grid | None = None
    speed: Rational = 1
    crs: str | None = None  # None: plain lengths. In degrees, longitude comes first and heights are metres.
    frame: str = ""  # the flat map that a route on the Earth has been put on
    unit: str = ""
    detail: str = ""  # which columns, say
    notes: tuple[str, ...] = ()
    tolerance: Rational = 0  # how far the points may lie from what the file describes
    stretch: Rational = 0  # the share by which a projection may change a distance
    approximations: tuple[str, ...] = ()  # where those two come from
    directed: bool = True  # a drawing's strokes may run either way

    def noting(self, *notes: str) -> "Route":
        return replace(self, notes=(*self.notes, *notes))

    def take(self, rows: Sequence[int]) -> "Route":
        """These points, in this order, with their times and speeds."""
        times, speeds = (None if grid is None else grid.take(rows) for grid in (self.times, self.speeds))
        return replace(
            self, points=self.points.take(rows), times=times, speeds=speeds, place=lambda k: self.place(rows[k])
        )

    def flat(self) -> "Route":
        return replace(self, points=Grid(self.points.columns[:2], self.points.denominator))

    @property
    def ends_meet(self) -> bool:
        return self.points.row(0) == self.points.row(-1)


@dataclass(frozen=True)
class Part:
    """One route of a file. It is built only when wanted, so a fault in another part is no obstacle."""

    names: tuple[str, ...]  # from the widest, such as a track, to the narrowest, such as its segment
    build: Callable[[], Route]

    @property
    def name(self) -> str:
        return ", ".join(filter(None, self.names))


@dataclass
class Contents:
    format: str
    parts: list[Part] = field(default_factory=list)
    takes: tuple[str, ...] = ()  # which of the options that only some formats have
    notes: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)  # what is not a line, by kind
    problem: Problem | None = None  # if the file states a whole problem

    def skipped_text(self) -> str:
        return ", ".join(f"{count:,} × {kind[:40]}" for kind, count in self.skipped.most_common(8))


def from_positions(rows: Sequence[Any], place: Place = point_number, crs: str | None = None) -> Route:
    """A route from positions with an optional height. Whatever follows the height is not a coordinate."""
    limits.within(len(rows), limits.MAX_POINTS, "points")
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) < 2:
            raise InputError(f"{place(index)}: a position needs two or three numbers, not {quoted(row)}")
    bare = [index for index, row in enumerate(rows) if len(row) < 3 or str(row[2]).lower() in ("none", "", "nan")]
    columns = [[row[axis] for row in rows] for axis in range(2 if bare else 3)]
    route = Route(read_grid(columns, place), place, crs=crs)
    if 0 < len(bare) < len(rows):
        return route.noting(
            f"{len(bare):,} of {len(rows):,} points have no height (the first is {place(bare[0])}), "
            "so all heights are left out and a bridge counts as a crossing"
        )
    return route.flat() if crs and not any(route.points.columns[-1]) else route  # maps write 0 for no height


def distance(first: Sequence[Rational], second: Sequence[Rational]) -> Any:
    """Approximate, with no overflow. For notes and for choosing among points; never for an answer."""
    return sqrt(sum((mpfr(a - b) ** 2 for a, b in zip(first, second)), mpfr(0)))


def rough_length(grid: Grid) -> Any:
    """Approximate, for notes."""
    try:
        total = math.fsum(map(math.hypot, *(map(sub, islice(c, 1, None), c) for c in grid.columns)))
    except OverflowError:
        total = math.inf
    if not 1e-290 < total < math.inf:
        total = sum(distance(a, b) for a, b in pairwise(zip(*grid.columns)))
    return mpfr(total) / grid.denominator


def figure(value: Any, digits: int = 6) -> str:
    return format(float(value) if 1e-300 < abs(value) < 1e300 else mpfr(value), f".{digits}g").removesuffix(".0")
