"""One cell of the free-space diagram, exactly: two legs, and the extremes of the release difference.

At fractions (α, β) of their legs two beads are w + αu − βv apart. They collide in an open ellipse, or a strip
if the legs are parallel, cut by the unit square. The difference αp − βq, for durations p and q, is linear, so
it is extreme at a corner, where the boundary crosses a side, or where the ellipse has a tangent of its slope.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import mul, sub
from typing import Literal, NamedTuple

from gmpy2 import mpq

from exactbeads.reals import Rational, Real, sqrt

Vector = Sequence[Rational]


class Extreme(NamedTuple):
    """The point (α, β) = (alpha, beta) / scale, and its αp − βq."""

    value: Real
    kind: Literal["tangent", "side", "corner"]
    alpha: Real | int
    beta: Real | int
    scale: Real | int = 1


def _dot(x: Vector, y: Vector) -> Rational:
    return sum(map(mul, x, y))


class Cell:
    """Lengths may be in any one unit. `reach` is the square of the separation."""

    def __init__(self, w: Vector, u: Vector, v: Vector, p: Real, q: Real, reach: Rational) -> None:
        self.w, self.u, self.v, self.p, self.q, self.reach = w, u, v, p, q, reach
        self.apart = {(a, b): [x + a * y - b * z for x, y, z in zip(w, u, v)] for a in (0, 1) for b in (0, 1)}
        self.excess = {corner: _dot(apart, apart) - reach for corner, apart in self.apart.items()}

    def extremes(self) -> tuple[Extreme, Extreme] | None:
        """The least and the greatest colliding αp − βq, or None if the beads never collide here."""
        high = self._extreme(1)
        low = high and self._extreme(-1)
        return (low, high) if low and high and low.value < high.value else None

    def _extreme(self, sign: int) -> Extreme | None:
        best, worst = ((1, 0), (0, 1))[::sign]
        if self.excess[best] < 0:
            return self._corner(best)
        # Each side is walked in the direction that improves the value.
        sides = [(start, end) for middle in ((0, 0), (1, 1)) for start, end in ((middle, best), (worst, middle))]
        found = [point for start, end in sides if (point := self._exit(start, end))]
        found += self._tangent(sign)
        return (max if sign > 0 else min)(found, key=lambda point: point.value, default=None)

    def _corner(self, corner: tuple[int, int]) -> Extreme:
        return Extreme(self.p * corner[0] - self.q * corner[1], "corner", *corner)

    def _exit(self, start: tuple[int, int], end: tuple[int, int]) -> Extreme | None:
        """The last colliding point on the side from one corner to the next."""
        before, after = self.excess[start], self.excess[end]
        step = list(map(sub, self.apart[end], self.apart[start]))
        length = _dot(step, step)
        nearest = mpq(-_dot(self.apart[start], step), length) if length else 0
        square = nearest * nearest - mpq(before, length) if length else 0
        if before >= 0 and after >= 0 and not (0 < nearest < 1 and square > 0):
            return None
        if after <= 0:
            return self._corner(end)
        x = nearest + sqrt(square)
        alpha, beta = (x if first < last else 1 - x if first > last else first for first, last in zip(start, end))
        return Extreme(self.p * alpha - self.q * beta, "side", alpha, beta)

    @cached_property
    def _ellipse(self) -> tuple[Rational, Rational, Real, Real, Real] | None:
        """The centre (α, β), the step from it to the high tangent point times `rise`, and the value's rise."""
        w, u, v = self.w, self.u, self.v
        uu, uv, vv, wu, wv = _dot(u, u), _dot(u, v), _dot(v, v), _dot(w, u), _dot(w, v)
        det = mpq(uu * vv - uv * uv)
        if not det:
            return None
        alpha, beta = (uv * wv - vv * wu) / det, (uu * wv - uv * wu) / det
        nearest = [x + alpha * y - beta * z for x, y, z in zip(w, u, v)]
        room = self.reach - _dot(nearest, nearest)
        if room <= 0:
            return None
        scale = room / det
        da, db = self.p * (vv * scale) - self.q * (uv * scale), self.p * (uv * scale) - self.q * (uu * scale)
        return alpha, beta, da, db, sqrt(self.p * da - self.q * db)

    def _tangent(self, sign: int) -> Iterator[Extreme]:
        if self._ellipse:
            alpha, beta, da, db, rise = self._ellipse
            if 0 <= (a := rise * alpha + da * sign) <= rise and 0 <= (b := rise * beta + db * sign) <= rise:
                yield Extreme(self.p * alpha - self.q * beta + rise * sign, "tangent", a, b, rise)
