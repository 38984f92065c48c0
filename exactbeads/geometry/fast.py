"""The fast engine: shift and scale exactly, screen the cells in compiled floats, and solve the rest exactly."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactbeads.compiler import compiled
from exactbeads.geometry import screen
from exactbeads.geometry.bounds import blur_for
from exactbeads.geometry.cover import Cover, End
from exactbeads.geometry.screen import CELLS, DOUBTFUL, PENDING, SURE, Route, Walk
from exactbeads.model.forbidden import EngineReport
from exactbeads.model.motion import Motion
from exactbeads.reals import Rational, Real


def _floats(values: list[Rational], origin: Rational, size: Rational) -> Any:
    """(value − origin) / size, correctly rounded: Python's division of two ints is."""
    top, bottom = int(size.denominator), int(size.numerator)
    if origin.denominator == 1 and type(values[0]) is not mpq:
        start = int(origin)
        return np.array([(int(value) - start) * top / bottom for value in values])
    shifted = (mpq(value - origin) for value in values)
    return np.array([int(x.numerator) * top / (int(x.denominator) * bottom) for x in shifted])


def _routes(motions: list[Motion], separation: Rational) -> tuple[list[Route], float, Rational]:
    """Coordinates within [−1, 1] and times within [0, 1]; the separation in that scale; the unit of time."""
    origin = motions[0].vertices.row(0)
    size = max(
        abs(mpq(pick(column)) / motion.vertices.denominator - centre)
        for motion in motions
        for column, centre in zip(motion.vertices.columns, origin)
        for pick in (min, max)
    )
    size = max(size, separation)
    clocks = [motion.clock.floors(96) for motion in motions]
    period = max(unit * ticks[-1] for unit, ticks in clocks)
    routes = []
    for motion, (unit, ticks) in zip(motions, clocks):
        scale = motion.vertices.denominator
        columns = [_floats(x, centre * scale, size * scale) for x, centre in zip(motion.vertices.columns, origin)]
        routes.append(Route(np.column_stack(columns), _floats(ticks, mpq(0), period / unit), np.zeros(len(ticks))))
    return routes, float(Real(separation / size)), period


def walk_in_floats(cover: Cover, poll: Callable[[], None] | None) -> EngineReport:
    motions = [cover.first] if cover.alone else [cover.first, cover.second]
    routes, separation, period = _routes(motions, cover.separation)
    one, two = routes[0], routes[-1]
    legs, dimension = max(motion.legs for motion in motions), one.points.shape[1]
    walk = Walk(
        counts=np.array([0, 0, 0, -1]),
        pending=np.zeros((256, 4), np.int64),
        sure=np.zeros((1024, 2)),
        doubtful=np.zeros((legs + 1024, 2), np.int64),
        ranges=np.zeros((legs + 1024, 2)),
        vectors=np.zeros((4, dimension)),
        points=np.zeros((12, 2)),
    )
    fixed = one, two, cover.alone, separation, blur_for(dimension)
    kernel = compiled(screen.screen_cells, (*fixed, 0, walk, 0), poll)
    # Coarse passes first: what they prove forbidden lets the finer ones drop almost every pair.
    for coarsest in [*(8**power for power in range(int(math.log(legs, 8)), 0, -1)), 0]:
        walk.pending[0], walk.counts[PENDING] = (0, cover.first.legs, 0, cover.second.legs), 1
        while (status := kernel(*fixed, coarsest, walk, 200_000)) != screen.DONE:
            if status == screen.FULL:
                walk = _roomier(walk)
            if poll:
                poll()
    for low, high in walk.sure[: walk.counts[SURE]].tolist():
        cover.add(End(Real(mpq(low) * period)), End(Real(mpq(high) * period)))
    for i, j in sorted(walk.doubtful[: walk.counts[DOUBTFUL]].tolist()):
        cover.add_cell(i, j)
    return EngineReport("fast", int(walk.counts[CELLS]), int(walk.counts[DOUBTFUL]))


def _roomier(walk: Walk) -> Walk:
    def grown(array: Any, used: int) -> Any:
        return np.concatenate([array, array]) if 2 * used > len(array) else array

    cells = walk.counts[DOUBTFUL]
    return walk._replace(
        sure=grown(walk.sure, walk.counts[SURE]), doubtful=grown(walk.doubtful, cells), ranges=grown(walk.ranges, cells)
    )
