"""Kernel: walk pairs of runs of legs in float64, and list the cells that exact arithmetic must see.

A run stands in as steady motion from its first vertex to its last, plus a radius. So a pair of runs is one
cell (bounds.py) with a widened and a narrowed separation, and a smooth curve needs few pairs. A pair is dropped
when all its colliding differences lie strictly inside what is already proved forbidden.
"""

import math
from typing import Any, NamedTuple

from exactbeads.geometry.bounds import blur, cell_bounds, time_error

# The places in Walk.counts, and what `screen_cells` returns.
PENDING, SURE, DOUBTFUL, CELLS = range(4)
DONE, PAUSED, FULL = range(3)


class Route(NamedTuple):
    """A run [start, stop) of two or more legs splits at its middle, and its radius is stored there."""

    events: Any  # [vertex, axis, half]: time is the last axis, and each number is the sum of its two halves
    radii: Any


class Walk(NamedTuple):
    counts: Any
    pending: Any  # a stack of pairs of runs (start, stop, start, stop)
    sure: Any  # sorted, disjoint intervals that are proved forbidden
    doubtful: Any  # cells (i, j)
    ranges: Any  # their outer intervals
    vectors: Any  # scratch
    points: Any  # scratch


def _minus(one: Route, i: int, two: Route, j: int, axis: int) -> Any:
    return (one.events[i, axis, 0] - two.events[j, axis, 0]) + (one.events[i, axis, 1] - two.events[j, axis, 1])


def measure_runs(route: Route, runs: Any) -> None:
    """Fill in the radii. `runs` is scratch for the (start, stop) of every run, parents first."""
    time = route.events.shape[1] - 1
    runs[0, 0], runs[0, 1], count, at = 0, len(route.radii) - 1, 1, 0
    while at < count:
        start, stop = runs[at, 0], runs[at, 1]
        middle, at = (start + stop) // 2, at + 1
        for first, last in ((start, middle), (middle, stop)):
            if last - first > 1:
                runs[count, 0], runs[count, 1], count = first, last, count + 1
    for at in range(count - 1, -1, -1):
        start, stop = runs[at, 0], runs[at, 1]
        middle, whole = (start + stop) // 2, _minus(route, stop, route, start, time)
        share = _minus(route, middle, route, start, time) / whole if whole > 0 else 0.5
        bend = size = 0.0
        for k in range(time):
            part, chord = _minus(route, middle, route, start, k), _minus(route, stop, route, start, k)
            bend, size = bend + (part - share * chord) ** 2, size + abs(part) + abs(chord)
        widest = max(_radius(route, start, middle), _radius(route, middle, stop))
        route.radii[middle] = widest + math.sqrt(bend) + blur(size + widest, time)


def _radius(route: Route, start: int, stop: int) -> Any:
    return route.radii[(start + stop) // 2] if stop - start > 1 else 0.0


def _first_ending_above(sure: Any, count: int, value: float) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if sure[middle, 1] > value:
            high = middle
        else:
            low = middle + 1
    return low


def _is_covered(walk: Walk, low: float, high: float) -> Any:
    place = _first_ending_above(walk.sure, walk.counts[SURE], high)
    return place < walk.counts[SURE] and walk.sure[place, 0] < low


def _cover(walk: Walk, low: float, high: float) -> None:
    sure, count = walk.sure, walk.counts[SURE]
    first = last = _first_ending_above(sure, count, low)
    while last < count and sure[last, 0] < high:
        low, high, last = min(low, sure[last, 0]), max(high, sure[last, 1]), last + 1
    shift = first + 1 - last
    if shift > 0:
        for k in range(count - 1, last - 1, -1):
            sure[k + 1, 0], sure[k + 1, 1] = sure[k, 0], sure[k, 1]
    elif shift < 0:
        for k in range(last, count):
            sure[k + shift, 0], sure[k + shift, 1] = sure[k, 0], sure[k, 1]
    sure[first, 0], sure[first, 1], walk.counts[SURE] = low, high, count + shift


def drop_covered(walk: Walk) -> None:
    kept = 0
    for k in range(walk.counts[DOUBTFUL]):
        if not _is_covered(walk, walk.ranges[k, 0], walk.ranges[k, 1]):
            for side in range(2):
                walk.doubtful[kept, side], walk.ranges[kept, side] = (walk.doubtful[k, side], walk.ranges[k, side])
            kept += 1
    walk.counts[DOUBTFUL] = kept


def _push(walk: Walk, i: int, i_stop: int, j: int, j_stop: int) -> None:
    row = walk.pending[walk.counts[PENDING]]
    row[0], row[1], row[2], row[3] = i, i_stop, j, j_stop
    walk.counts[PENDING] += 1


def screen_cells(one: Route, two: Route, alone: bool, separation: float, coarsest: int, walk: Walk, steps: int) -> int:
    """Go on for so many steps. Pairs of runs of at most `coarsest` legs only add to what is sure."""
    counts, w, u, v = walk.counts, walk.vectors[0], walk.vectors[1], walk.vectors[2]
    if counts[CELLS] < 0:
        counts[CELLS] = 0
        measure_runs(one, walk.doubtful)
        measure_runs(two, walk.doubtful)
    time = len(w)
    for _ in range(steps):
        if counts[PENDING] == 0 or counts[DOUBTFUL] == len(walk.doubtful) or counts[SURE] == len(walk.sure):
            drop_covered(walk)
            return DONE if counts[PENDING] == 0 else FULL
        counts[PENDING] -= 1
        row = walk.pending[counts[PENDING]]
        i, i_stop, j, j_stop = row[0], row[1], row[2], row[3]
        offset = _minus(one, i, two, j, time)
        p, q = _minus(one, i_stop, one, i, time), _minus(two, j_stop, two, j, time)
        floor, slack = 0.0 if alone else -math.inf, time_error(abs(offset) + p + q)
        if _is_covered(walk, max(floor, offset - q - slack), offset + p + slack):
            continue
        first_radius, second_radius = _radius(one, i, i_stop), _radius(two, j, j_stop)
        size = separation + first_radius + second_radius
        for k in range(time):
            w[k], u[k], v[k] = _minus(one, i, two, j, k), _minus(one, i_stop, one, i, k), _minus(two, j_stop, two, j, k)
            size += abs(w[k]) + abs(u[k]) + abs(v[k])
        error = blur(size, time)
        margin = first_radius + second_radius + error
        counts[CELLS] += 1
        low, high, sure_low, sure_high = cell_bounds(
            w, u, v, p, q, separation + margin, separation - margin, error, walk.vectors[3], walk.points
        )
        if low > high + 2 * slack:
            continue
        if sure_high - sure_low > 4 * slack:
            _cover(walk, offset + sure_low + slack, offset + sure_high - slack)
        low, high = max(floor, offset + low - slack), offset + high + slack
        longest = max(i_stop - i, j_stop - j)
        if _is_covered(walk, low, high) or longest <= coarsest:
            continue
        middle, other_middle = (i + i_stop) // 2, (j + j_stop) // 2
        if longest == 1:
            at = counts[DOUBTFUL]
            walk.doubtful[at, 0], walk.doubtful[at, 1], walk.ranges[at, 0], walk.ranges[at, 1] = (i, j, low, high)
            counts[DOUBTFUL] += 1
        elif alone and i == j and i_stop == j_stop:
            _push(walk, middle, i_stop, middle, i_stop)
            _push(walk, i, middle, i, middle)
            _push(walk, middle, i_stop, i, middle)
        elif first_radius >= second_radius and i_stop - i > 1:
            _push(walk, i, middle, j, j_stop)
            _push(walk, middle, i_stop, j, j_stop)
        else:
            _push(walk, i, i_stop, other_middle, j_stop)
            _push(walk, i, i_stop, j, other_middle)
    return PAUSED
