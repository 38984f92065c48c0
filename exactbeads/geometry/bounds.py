"""Kernel: proved bounds on one cell's interval, in float64.

Floats only propose points and directions, so no step needs to be well conditioned. Two facts then give bounds,
each evaluated once with an error margin. Write D = w + αu − βv and f = αp − βq.

  Inner. If two points of the square collide, so does every value of f between theirs.
  Outer. For any vector n, a colliding point has n·D < R|n|. So there ±f ≤ ±f + R|n| − n·D, which is linear and
         greatest at a corner. The n normal to the boundary at the extreme makes this tight.

Error margins, with ε = 2⁻⁵³. They scale with the cell and not with the whole route, so that a small separation
on a large map loses nothing. Coordinates lie in [−1, 1] and times in [0, 1], each stored to within 2⁻¹⁰¹ as two
floats whose differences are exact. So w, u, v, p, q and the offset are each rounded once. Let S be at least
|w| + |u| + |v| + R. Those roundings and the forming of D cost under 6εS. A length, or a projection on n/|n|, takes
sums of dim products and a few more steps, and adds under (2·dim + 12)εS. `blur` is over twice the total, plus a
constant for the stored digits and for underflow. Likewise let T = |offset| + p + q. An f with its offset is off by
under 16εT, and each of at most 24 levels of stand-ins by 4εT more; `time_error` is over twice that.
"""

import math
from typing import Any


def blur(size: float, dimension: int) -> float:
    return (40 + 5 * dimension) * 2.0**-53 * size + dimension * 2.0**-96


def time_error(size: float) -> float:
    return 2.0**-45 * size + 2.0**-90


def _offset(w: Any, u: Any, v: Any, alpha: float, beta: float, out: Any) -> float:
    """Write D into `out`, and return its length."""
    square = 0.0
    for k in range(len(w)):
        out[k] = w[k] + alpha * u[k] - beta * v[k]
        square += out[k] * out[k]
    return math.sqrt(square)


def _dot(x: Any, y: Any) -> float:
    total = 0.0
    for k in range(len(x)):
        total += x[k] * y[k]
    return total


def _propose(w: Any, u: Any, v: Any, p: float, q: float, radius: float, room: Any, points: Any) -> int:
    """Likely extreme points (α, β) of the colliding region, and last of all its likely deepest one."""
    count, best, best_alpha, best_beta = 0, math.inf, 0.0, 0.0
    for side in range(4):
        alpha, beta = (0.0, float(side)) if side < 2 else (float(side - 2), 0.0)
        step, sign = (u, 1.0) if side < 2 else (v, -1.0)
        length = _dot(step, step)
        _offset(w, u, v, alpha, beta, room)
        middle = -sign * _dot(room, step) / length if length > 0 else 0.5
        clamped = min(1.0, max(0.0, middle))
        near_alpha, near_beta = (clamped, beta) if side < 2 else (alpha, clamped)
        distance = _offset(w, u, v, near_alpha, near_beta, room)
        if distance < best:
            best, best_alpha, best_beta = distance, near_alpha, near_beta
        if distance < radius:
            height = _offset(w, u, v, middle if side < 2 else alpha, beta if side < 2 else middle, room)
            half = math.sqrt(max(0.0, (radius - height) * (radius + height)) / length) if length > 0 else 1.0
            for x in (max(0.0, middle - half), min(1.0, middle + half)):
                points[count, 0], points[count, 1] = (x, beta) if side < 2 else (alpha, x)
                count += 1
    uu = _dot(u, u)
    if uu > 0:
        # Split v into a part along u and a part across it, which stays accurate for nearly parallel legs.
        along, across, w_across = _dot(u, v) / uu, 0.0, 0.0
        for k in range(len(w)):
            part = v[k] - along * u[k]
            across += part * part
            w_across += part * (w[k] - _dot(w, u) / uu * u[k])
        if across > 0:
            beta = w_across / across
            alpha = along * beta - _dot(w, u) / uu
            height = _offset(w, u, v, alpha, beta, room)
            if 0 <= alpha <= 1 and 0 <= beta <= 1 and height < best:
                best_alpha, best_beta = alpha, beta
            if height < radius:
                tilt = (along * p - q) / across
                scale = math.sqrt((radius - height) * (radius + height) / (p * p / uu + tilt * tilt * across))
                for sign in (-1.0, 1.0):
                    a, b = alpha + sign * scale * (p / uu + along * tilt), beta + sign * scale * tilt
                    if 0 <= a <= 1 and 0 <= b <= 1:
                        points[count, 0], points[count, 1] = a, b
                        count += 1
    points[count, 0], points[count, 1] = best_alpha, best_beta
    return count


def _ceiling(w: Any, u: Any, v: Any, p: float, q: float, radius: float, n: Any) -> float:
    """An upper bound on αp − βq where |D| < radius, from the best multiple of the direction n."""
    size = math.sqrt(_dot(n, n))
    best = max(p, 0.0) + max(-q, 0.0)
    if not size > 2.0**-200:
        return best
    room, along_u, along_v = radius - _dot(n, w) / size, _dot(n, u) / size, _dot(n, v) / size
    for weight in (p / along_u if along_u else 0.0, q / along_v if along_v else 0.0):
        if 0 < weight < 2.0**200:
            # The roundings that grow with the weight are within the blur that `radius` includes.
            best = min(best, weight * room + max(0.0, p - weight * along_u) + max(0.0, weight * along_v - q))
    return best


def cell_bounds(
    w: Any, u: Any, v: Any, p: float, q: float, outer: float, inner: float, error: float, room: Any, points: Any
) -> tuple[float, float, float, float]:
    """(low, high) around every f with |D| < outer − error, then those of a range with |D| < inner + error.

    An empty range has low > high. The caller adds the time error.
    """
    count = _propose(w, u, v, p, q, outer, room, points)
    size = _offset(w, u, v, points[count, 0], points[count, 1], room)
    if size > 2.0**-200:
        nearest = _dot(room, w) + min(0.0, _dot(room, u)) - max(0.0, _dot(room, v))
        if nearest / size > outer:
            return 1.0, -1.0, 1.0, -1.0
    low, high = -q, p
    least, most = _extreme_points(points, count, p, q)
    _offset(w, u, v, points[most, 0], points[most, 1], room)
    high = min(high, _ceiling(w, u, v, p, q, outer, room))
    _offset(w, u, v, points[least, 0], points[least, 1], room)
    low = max(low, -_ceiling(w, u, v, -p, -q, outer, room))

    sure_low, sure_high = math.inf, -math.inf
    if inner > 0:
        count = _propose(w, u, v, p, q, inner - error / 2, room, points)
        for k in range(count):
            alpha, beta = points[k, 0], points[k, 1]
            if 0 <= alpha <= 1 and 0 <= beta <= 1 and _offset(w, u, v, alpha, beta, room) < inner:
                sure_low, sure_high = (min(sure_low, alpha * p - beta * q), max(sure_high, alpha * p - beta * q))
    return low, high, sure_low, sure_high


def _extreme_points(points: Any, count: int, p: float, q: float) -> tuple[int, int]:
    least = most = 0
    for k in range(count):
        value = points[k, 0] * p - points[k, 1] * q
        if value < points[least, 0] * p - points[least, 1] * q:
            least = k
        if value > points[most, 0] * p - points[most, 1] * q:
            most = k
    return least, most
