"""One cell of the free-space diagram, exactly: two legs, and the extremes of the release difference.

At fractions (α, β) of their legs two beads are w + αu − βv apart. They collide in an open ellipse, or a strip
if the legs are parallel, cut by the unit square. The difference αp − βq, for durations p and q, is linear, so
it is extreme at a corner, where the boundary crosses a side, or where the ellipse has a tangent of its slope.
"""

from collections.abc import Callable, Sequence
from operator import mul, sub
from typing import Literal, NamedTuple

from gmpy2 import mpq

from exactbeads.model.motion import Motion
from exactbeads.reals import ZERO, Rational, Real, sqrt

_DISPLAY_BITS = 120


class Extreme(NamedTuple):
    value: Real  # αp − βq
    kind: Literal["tangent", "side", "corner"]
    fractions: Callable[[], tuple[Rational, Rational]]  # (α, β), rounded; worked out only for display


def _dot(x: Sequence[Rational], y: Sequence[Rational]) -> Rational:
    return sum(map(mul, x, y))


def _rounded(top: Real, bottom: Real | int = 1) -> Rational:
    return mpq(top * (1 << _DISPLAY_BITS) // bottom, 1 << _DISPLAY_BITS)


def extremes(first: Motion, i: int, second: Motion, j: int, separation: Rational) -> tuple[Extreme, Extreme] | None:
    """The least and the greatest colliding αp − βq of leg i against leg j, or None if they never collide."""
    here = first.vertices.row(i), first.vertices.row(i + 1)
    there = second.vertices.row(j), second.vertices.row(j + 1)
    corners = {(a, b): list(map(sub, here[a], there[b])) for a in (0, 1) for b in (0, 1)}
    reach = separation * separation
    excess = {corner: _dot(apart, apart) - reach for corner, apart in corners.items()}
    u, v = list(map(sub, here[1], here[0])), list(map(sub, there[1], there[0]))
    p, q = first.clock.step(i), second.clock.step(j)

    def on_side(start: tuple[int, int], end: tuple[int, int], x: Real) -> Extreme:
        along_first = start[0] != end[0]
        value = (p * x - q * start[1]) if along_first else (p * start[0] - q * x)
        return Extreme(
            value,
            "corner" if x == 0 or x == 1 else "side",
            lambda: (_rounded(x), mpq(start[1])) if along_first else (mpq(start[0]), _rounded(x)),
        )

    found: list[Extreme] = []
    for start, end in (((0, 0), (1, 0)), ((0, 1), (1, 1)), ((0, 0), (0, 1)), ((1, 0), (1, 1))):
        step = list(map(sub, corners[end], corners[start]))
        chord = _chord(corners[start], step, excess[start], excess[end])
        found += [on_side(start, end, x) for x in chord]
    found += _tangents(corners[0, 0], u, v, p, q, reach)
    if not found:
        return None
    low, high = min(found, key=lambda point: point.value), max(found, key=lambda point: point.value)
    return (low, high) if low.value < high.value else None


def _chord(start: Sequence[Rational], step: Sequence[Rational], before: Rational, after: Rational) -> list[Real]:
    """The ends of the colliding stretch of a side, given how far its two corners are from colliding."""
    if before < 0 and after < 0:
        return [ZERO, Real(1)]
    length = _dot(step, step)
    if not length:
        return []
    nearest = -_dot(start, step) / length
    square = nearest * nearest - before / length
    if before >= 0 and after >= 0 and not (0 < nearest < 1 and square > 0):
        return []
    half = sqrt(square)
    return [ZERO if before < 0 else nearest - half, Real(1) if after < 0 else nearest + half]


def _tangents(
    w: Sequence[Rational], u: Sequence[Rational], v: Sequence[Rational], p: Real, q: Real, reach: Rational
) -> list[Extreme]:
    uu, uv, vv, wu, wv = _dot(u, u), _dot(u, v), _dot(v, v), _dot(w, u), _dot(w, v)
    det = uu * vv - uv * uv
    if not det:
        return []
    alpha, beta = (uv * wv - vv * wu) / det, (uu * wv - uv * wu) / det
    nearest = [x + alpha * y - beta * z for x, y, z in zip(w, u, v)]
    room = reach - _dot(nearest, nearest)
    if room <= 0:
        return []
    # From the centre the difference rises fastest along (da, db); a tangent point is room / rise times that.
    da, db = (p * vv - q * uv) / det, (p * uv - q * uu) / det
    rise = sqrt((p * da - q * db) * room)
    found = []
    for sign in (-1, 1):
        a, b = rise * alpha + da * (sign * room), rise * beta + db * (sign * room)
        if 0 <= a <= rise and 0 <= b <= rise:
            fractions = lambda a=a, b=b: (_rounded(a, rise), _rounded(b, rise))  # noqa: E731
            found.append(Extreme(p * alpha - q * beta + rise * sign, "tangent", fractions))
    return found
