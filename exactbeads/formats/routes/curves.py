"""Strokes of lines and curves, and the polylines that stand for them within a stated distance."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactbeads.formats.routes.affine import Affine, Point, is_exact
from exactbeads.formats.routes.route import Route, figure
from exactbeads.model.errors import InputError, LimitError
from exactbeads.model.grid import Grid, point_number, read_grid
from exactbeads.model.values import positive
from exactbeads.reals import Rational

MAX_FLATTENED_POINTS = 1_000_000
MAX_DRAWN_PIECES = 1_000_000  # edges and elements of a drawing, with every reuse counted

Floats: TypeAlias = tuple[float, ...]


def floats(point: Sequence[Any]) -> Floats:
    if not all(abs(value) < 1e100 for value in point):
        raise InputError("a coordinate of the drawing is not a number below 1e100")
    return tuple(map(float, point))


@dataclass(frozen=True)
class Arc:
    """centre + u cos t + v sin t, for t from `start` to `start + sweep`."""

    centre: Floats
    u: Floats
    v: Floats
    start: float
    sweep: float

    @classmethod
    def placed(cls, frame: Affine, start: float, sweep: float) -> "Arc":
        """Part of the unit circle of the frame."""
        return cls(floats(frame.origin), floats(frame.x), floats(frame.y), start, sweep)

    def at(self, share: float) -> Floats:
        angle = self.start + self.sweep * share
        return tuple(c + u * math.cos(angle) + v * math.sin(angle) for c, u, v in zip(self.centre, self.u, self.v))

    def outline(self) -> list[Floats]:
        return [self.at(k / 4) for k in range(5)]

    def backwards(self) -> "Arc":
        return Arc(self.centre, self.u, self.v, self.start + self.sweep, -self.sweep)

    def edges(self, tolerance: float) -> int:
        # A chord over a step h is within h² max|p''| / 8 of its curve, and |p''| is at most the major radius.
        uu, vv, uv = _dot(self.u, self.u), _dot(self.v, self.v), _dot(self.u, self.v)
        radius = math.sqrt((uu + vv) / 2 + math.hypot((uu - vv) / 2, uv))
        return math.ceil(abs(self.sweep) * max(math.sqrt(radius / (8 * tolerance)), 0.6))

    def inner_points(self, tolerance: float) -> Iterator[Floats]:
        count = self.edges(tolerance)
        return (self.at(k / count) for k in range(1, count))


@dataclass(frozen=True)
class Bezier:
    """A rational Bézier curve of any degree. Each control point is (x w, y w, z w, w), with w above 0."""

    controls: tuple[Floats, ...]

    def outline(self) -> list[Floats]:
        return [(x / w, y / w, z / w) for x, y, z, w in self.controls]

    def backwards(self) -> "Bezier":
        return Bezier(self.controls[::-1])

    def edges(self, tolerance: float) -> int:
        """An estimate: each halving brings the control points four times nearer to their chord."""
        return math.ceil(math.sqrt(self._bulge() / tolerance))

    def _bulge(self) -> float:
        """The curve lies in the hull of its control points, so it is no farther from its chord than they are."""
        first, *middle, last = self.outline()
        chord = [b - a for a, b in zip(first, last)]
        square = _dot(chord, chord)

        def offset(point: Floats) -> float:
            arm = [p - a for a, p in zip(first, point)]
            share = min(max(_dot(arm, chord) / square, 0), 1) if square else 0
            return math.dist(arm, [share * c for c in chord])

        return max(map(offset, middle), default=0)

    def inner_points(self, tolerance: float) -> Iterator[Floats]:
        pending = [self]
        while pending:
            piece = pending.pop()
            if piece._bulge() > tolerance:
                rows = [piece.controls]
                while len(rows[-1]) > 1:
                    rows.append(tuple(between(a, b, 0.5) for a, b in pairwise(rows[-1])))
                pending += [Bezier(tuple(row[-1] for row in rows[::-1])), Bezier(tuple(row[0] for row in rows))]
            elif pending:
                yield piece.outline()[-1]


def between(first: Floats, second: Floats, share: float) -> Floats:
    return tuple(a + (b - a) * share for a, b in zip(first, second))


def _dot(first: Iterable[float], second: Iterable[float]) -> float:
    return sum(a * b for a, b in zip(first, second))


Curve: TypeAlias = Arc | Bezier


@dataclass
class Stroke:
    """Corners in the drawing's coordinates. From each to the next runs a curve, or with None a straight edge."""

    corners: list[Point]
    curves: list[Curve | None] = field(default_factory=list)
    gap: float = 0  # the widest that was closed to make it of loose pieces

    def to(self, corner: Point, curve: Curve | None = None) -> None:
        if curve or corner != self.corners[-1]:
            self.corners.append(corner)
            self.curves.append(curve)

    def backwards(self) -> "Stroke":
        return Stroke(self.corners[::-1], [curve and curve.backwards() for curve in self.curves[::-1]], self.gap)

    def outline(self) -> list[Floats]:
        return [*map(floats, self.corners), *(point for curve in self.curves if curve for point in curve.outline())]


def extent(points: Sequence[Floats]) -> float:
    return float(max(max(axis) - min(axis) for axis in zip(*points)))


def default_tolerance(size: float) -> Rational:
    """A power of ten, between 1/100,000 and 1/10,000 of the size."""
    return mpq(10) ** (math.floor(math.log10(max(size, 1e-90)) + 1e-9) - 4)


def flattened(stroke: Stroke, asked: Any, unit: str) -> Route:
    """Corners that the file gives exactly stay exact. Every other point is rounded to a grid."""
    corners = stroke.corners
    approximations, tolerance = [], mpq(0)
    if any(stroke.curves) or not all(is_exact(value) for corner in corners for value in corner):
        outline = stroke.outline()
        tolerance = default_tolerance(extent(outline)) if asked is None else positive(asked, "flatten")
        centres = [curve.centre for curve in stroke.curves if isinstance(curve, Arc)]
        if tolerance < max(1e-90, 1e-13 * max(abs(value) for point in (*outline, *centres) for value in point)):
            raise LimitError(f"a tolerance of {figure(tolerance)} is too fine for these coordinates; raise --flatten")
        reach = float(min(tolerance, 1e100))
        # A tenth of the tolerance is left for the grid and for floating-point error.
        step = mpq(10) ** math.floor(math.log10(min(reach, max(extent(outline), 1e-90))) - 2 + 1e-9)
        corners = [tuple(_on_grid(value, step) for value in point) for point in _points(stroke, 0.9 * reach)]
        if all(abs(z) < step for _, _, z in corners):  # CAD programs leave dust such as 4e-16 in flat drawings
            corners = [(x, y, 0) for x, y, _ in corners]
        approximations.append(
            f"curves flattened to within {_amount(tolerance, unit)}, on a grid of {figure(step)}"
            if any(stroke.curves)
            else f"turned points rounded to a grid of {_amount(step, unit)}"
        )
        tolerance = tolerance if any(stroke.curves) else step
    if stroke.gap > tolerance / 100:  # a smaller one fits in what flattening left over
        gap = mpq(f"{stroke.gap * 1.06:.1e}")  # rounded up
        approximations.append(f"loose ends joined across gaps of up to {_amount(gap, unit)}")
        tolerance += gap
    corners = [corners[0], *(second for first, second in pairwise(corners) if first != second)]
    grid = read_grid(list(zip(*corners)), point_number)
    grid = grid if any(grid.columns[2]) else Grid(grid.columns[:2], grid.denominator)
    return Route(grid, unit=unit, tolerance=tolerance, approximations=tuple(approximations), directed=False)


def _amount(value: Rational, unit: str) -> str:
    return f"{figure(value)} {unit}".strip()


def _on_grid(value: Any, step: Rational) -> Any:
    return value if is_exact(value) else round(mpq(value) / step) * step


def _points(stroke: Stroke, tolerance: float) -> Iterator[Any]:
    too_many = LimitError(f"flattening passes the limit of {MAX_FLATTENED_POINTS:,} points; raise --flatten")
    if sum(curve.edges(tolerance) for curve in stroke.curves if curve) > MAX_FLATTENED_POINTS:
        raise too_many
    count = 0
    for corner, curve in zip(stroke.corners, [*stroke.curves, None]):
        yield corner
        for point in curve.inner_points(tolerance) if curve else ():
            if (count := count + 1) > MAX_FLATTENED_POINTS:
                raise too_many
            yield point
