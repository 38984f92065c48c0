"""Two beads on straight legs: at which release differences do they collide?

At fractions α and β of their legs the beads are w + αu − βv apart, and the legs take p and q. Collisions
fill an open convex part of the unit square, so the values of αp − βq over it form one open interval.
"""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

Vector = Sequence[Any]


def gram(w: Vector, u: Vector, v: Vector) -> list[Any]:
    return [sum(map(mul, x, y)) for x, y in ((w, w), (w, u), (w, v), (u, u), (u, v), (v, v))]


def colliding_range(
    products: Vector, reach: Any, p: Any, q: Any, root: Callable[[Any], Any], over: Callable[[Any, Any], Any]
) -> tuple[Any, Any] | None:
    """The range of αp − βq where the squared distance is below `reach`; `products` is gram(w, u, v).

    Every decision is exact. With an exact `root` and `over` (division) so is the result. On integers, with
    both rounding down, each end is off by at most 2.
    """
    ww, wu, wv, uu, uv, vv = products
    # How far each corner (α, β) is outside.
    c00 = ww - reach
    c10, c01 = c00 + 2 * wu + uu, c00 - 2 * wv + vv
    c11 = c10 + c01 - c00 - 2 * uv
    if max(c00, c10, c01, c11) < 0:
        return -q, p
    found: list[Any] = []
    # Along a side the excess is start + 2·slope·x + curve·x², and the value is base + rate·x.
    for start, end, slope, curve, base, rate, sign in (
        (c00, c10, wu, uu, 0, p, 1),
        (c01, c11, wu - uv, uu, -q, p, 1),
        (c00, c01, -wv, vv, 0, q, -1),
        (c10, c11, -wv - uv, vv, p, q, -1),
    ):
        if start < 0 or end < 0 or (0 < -slope < curve and slope * slope > curve * start):
            half = root(rate * rate * (slope * slope - curve * start)) if start >= 0 or end >= 0 else 0
            enters = 0 if start < 0 else over(-slope * rate - half, curve)
            leaves = rate if end < 0 else over(-slope * rate + half, curve)
            found += base + sign * enters, base + sign * leaves
    det = uu * vv - uv * uv
    if det:
        # An ellipse about (a, b) / det. Its tangent points are ((a, b) ± (g, h)·√(room / steep)) / det.
        a, b = uv * wv - vv * wu, uu * wv - uv * wu
        room = -(c00 * det + wu * a - wv * b)
        if room > 0:
            g, h = vv * p - uv * q, uv * p - uu * q
            steep = p * g - q * h
            # x·|x| is increasing, so it compares multiples of roots without taking the roots.
            g, h = g * abs(g) * room, h * abs(h) * room
            for sign in (1, -1):
                if _inside(a, det, steep, sign * g) and _inside(b, det, steep, sign * h):
                    found.append(over(a * p - b * q + sign * root(room * steep), det))
    return (min(found), max(found)) if found else None


def _inside(centre: Any, det: Any, steep: Any, step: Any) -> Any:
    return -centre * abs(centre) * steep <= step <= (det - centre) * abs(det - centre) * steep
