"""The exact engine: a tree of rational boxes over the legs, and every cell that matters solved exactly."""

from bisect import bisect_left
from typing import Any

from gmpy2 import mpq

from exactbeads.geometry.cover import Cover
from exactbeads.model.forbidden import EngineReport
from exactbeads.model.motion import Motion
from exactbeads.reals import Rational

Box = tuple[int, int, list[Rational], list[Rational], tuple[Any, ...]]  # first leg, stop, corners, children


def _boxes(motion: Motion, scale: int) -> Box:
    factor = scale // motion.vertices.denominator
    points = list(zip(*([value * factor for value in column] for column in motion.vertices.columns)))

    def box(start: int, stop: int) -> Box:
        if stop - start == 1:
            return (
                start,
                stop,
                list(map(min, points[start], points[stop])),
                list(map(max, points[start], points[stop])),
                (),
            )
        left, right = box(start, (start + stop) // 2), box((start + stop) // 2, stop)
        return (start, stop, list(map(min, left[2], right[2])), list(map(max, left[3], right[3])), (left, right))

    return box(0, motion.legs)


def walk_exactly(cover: Cover) -> EngineReport:
    one, two = cover.first, cover.second
    scale = cover.scale
    reach = (cover.separation * scale) ** 2
    first = _boxes(one, scale)
    (unit, ticks), (other_unit, other_ticks) = one.clock.floors(64), two.clock.floors(64)
    ratio = mpq(other_unit / unit)
    if ratio != 1:
        other_ticks = [time * ratio // 1 for time in other_ticks]
    slack = one.legs + (two.legs * ratio) // 1 + 2
    inner: dict[int, tuple[Any, int]] = {}  # the cover's ends in ticks, by identity

    def in_ticks(end: Any) -> int:
        if id(end) not in inner:
            inner[id(end)] = end, end.value // unit
        return inner[id(end)][1]

    cells = 0
    stack = [(first, first if cover.alone else _boxes(two, scale))]
    while stack:
        a, b = stack.pop()
        apart = sum(max(x - Y, y - X, 0) ** 2 for x, X, y, Y in zip(a[2], a[3], b[2], b[3]))
        if apart >= reach:
            continue
        least, most = ticks[a[0]] - other_ticks[b[1]] - slack, ticks[a[1]] - other_ticks[b[0]] + slack
        place = bisect_left(cover.lows, (max(least, 0) if cover.alone else least) - 1, key=in_ticks) - 1
        if place >= 0 and most < in_ticks(cover.highs[place]):
            continue
        if a is b and a[4]:
            left, right = a[4]
            stack += (right, right), (right, left), (left, left)
        elif a[4] and a[1] - a[0] >= b[1] - b[0]:
            stack += ((child, b) for child in a[4])
        elif b[4]:
            stack += ((a, child) for child in b[4])
        else:
            cells += 1
            cover.add_cell(a[0], b[0])
    return EngineReport("exact", cells, 0)
