"""The fast engine: shift and scale exactly, screen the cells in compiled floats, and solve the rest exactly."""

import math
from bisect import bisect_left
from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpq

from exactbeads.compiler import compiled
from exactbeads.geometry import screen
from exactbeads.geometry.cover import Cover, End
from exactbeads.geometry.screen import CELLS, DOUBTFUL, PENDING, SURE, Route, Walk
from exactbeads.model.forbidden import EngineReport
from exactbeads.model.motion import Motion
from exactbeads.reals import Rational, Real
from exactbeads.workers import Pool, Task

Runs = tuple[int, int, int, int]  # (start, stop) of the legs on each thread

SPREAD_AFTER = 5000  # cells in the coarse passes; less work is not worth handing to workers


def _split(values: list[Rational], origin: Rational, size: Rational) -> Any:
    """(value − origin) / size, which is within ±1, cut off at 2⁻¹⁰³: its first 51 bits, and the next 52."""
    ratio, shift = (1 << 103) / size, (1 << 103) * origin // size
    top, bottom, mask = ratio.numerator, ratio.denominator, (1 << 52) - 1
    scaled = [int(value * top // bottom - shift) for value in values]
    halves = np.array([[x >> 52 for x in scaled], [x & mask for x in scaled]])
    return halves.T * [2.0**-51, 2.0**-103]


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
        axes = [_split(x, centre * scale, size * scale) for x, centre in zip(motion.vertices.columns, origin)]
        events = np.stack([*axes, _split(ticks, mpq(0), period / unit)], axis=1)
        routes.append(Route(np.ascontiguousarray(events), np.zeros(len(ticks))))
    return routes, float(Real(separation / size)), period


def _empty_walk(rows: int, dimension: int, sure: Any) -> Walk:
    return Walk(
        counts=np.array([0, len(sure), 0, 0]),
        pending=np.zeros((256, 4), np.int64),
        sure=np.concatenate([sure, np.zeros((1024, 2))]),
        doubtful=np.zeros((rows, 2), np.int64),
        ranges=np.zeros((rows, 2)),
        vectors=np.zeros((4, dimension)),
        points=np.zeros((12, 2)),
    )


def _screen(fixed: Any, coarsest: int, runs: Runs, walk: Walk, poll: Callable[[], None] | None = None) -> Walk:
    walk.pending[0], walk.counts[PENDING] = runs, 1
    kernel = compiled(screen.screen_cells, (*fixed, 0, walk, 0), poll)
    while (status := kernel(*fixed, coarsest, walk, 100_000)) != screen.DONE:
        if status == screen.FULL:
            walk = _roomier(walk)
        if poll:
            poll()
    return walk


def screen_part(fixed: Any, runs: Runs, sure: Any) -> Walk:
    """A worker's share. Its arrays may have come read-only over a network."""
    routes = [Route(*(np.require(array, requirements=["C", "W", "A"]) for array in route)) for route in fixed[:2]]
    return _screen((*routes, *fixed[2:]), 0, runs, _empty_walk(1024, routes[0].events.shape[1] - 1, sure))


def _halves(start: int, stop: int, times: int) -> list[tuple[int, int]]:
    if not times or stop - start == 1:
        return [(start, stop)]
    return _halves(start, (start + stop) // 2, times - 1) + _halves((start + stop) // 2, stop, times - 1)


def walk_in_floats(cover: Cover, poll: Callable[[], None] | None, pool: Pool | None) -> EngineReport:
    motions = [cover.first] if cover.alone else [cover.first, cover.second]
    routes, separation, period = _routes(motions, cover.separation)
    legs, dimension = max(motion.legs for motion in motions), routes[0].events.shape[1] - 1
    fixed = routes[0], routes[-1], cover.alone, separation
    whole, walk = (0, cover.first.legs, 0, cover.second.legs), _empty_walk(legs + 1024, dimension, np.zeros((0, 2)))
    walk.counts[CELLS] = -1  # the first call measures the runs
    # Coarse passes first: what they prove forbidden lets the finer ones drop almost every pair.
    for power in range(int(math.log(legs, 8)), 0, -1):
        walk = _screen(fixed, 8**power, whole, walk, poll)
    if pool is None or walk.counts[CELLS] < SPREAD_AFTER:
        walks = [_screen(fixed, 0, whole, walk, poll)]
    else:
        ones, twos = (_halves(0, motion.legs, pool.size.bit_length()) for motion in (cover.first, cover.second))
        parts = [(*one, *two) for one in ones for two in twos if not cover.alone or one >= two]
        tasks = [Task(pool, screen_part, fixed, runs, walk.sure[: walk.counts[SURE]]) for runs in parts]
        walks = [walk, *(task.result(poll) for task in tasks)]
    return _solve_doubtful(cover, walks, period)


def _solve_doubtful(cover: Cover, walks: list[Walk], period: Rational) -> EngineReport:
    sure: list[list[float]] = []
    for low, high in sorted(span for walk in walks for span in walk.sure[: walk.counts[SURE]].tolist()):
        if sure and low < sure[-1][1]:
            sure[-1][1] = max(sure[-1][1], high)
        else:
            sure.append([low, high])
    for low, high in sure:
        cover.add(End(Real(mpq(low) * period)), End(Real(mpq(high) * period)))
    cells = []
    for walk in walks:
        count = walk.counts[DOUBTFUL]
        for cell, (low, high) in zip(walk.doubtful[:count].tolist(), walk.ranges[:count].tolist()):
            place = bisect_left(sure, [low]) - 1
            if place < 0 or sure[place][1] <= high:
                cells.append(cell)
    for i, j in sorted(cells):
        cover.add_cell(i, j)
    return EngineReport("fast", sum(int(walk.counts[CELLS]) for walk in walks), len(cells))


def _roomier(walk: Walk) -> Walk:
    def grown(array: Any, used: int) -> Any:
        return np.concatenate([array, array]) if 2 * used > len(array) else array

    cells = walk.counts[DOUBTFUL]
    return walk._replace(
        sure=grown(walk.sure, walk.counts[SURE]), doubtful=grown(walk.doubtful, cells), ranges=grown(walk.ranges, cells)
    )
