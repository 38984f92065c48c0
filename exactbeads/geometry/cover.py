"""The union of the cells' intervals as it grows, with the cell behind each endpoint. Both engines fill it."""

import math
from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactbeads.geometry.cell import Cell, Extreme
from exactbeads.model.errors import InternalError
from exactbeads.model.forbidden import Contact, EngineReport, ForbiddenSet, Interval
from exactbeads.model.motion import Motion
from exactbeads.model.thread import Thread
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.text import significant


class End(NamedTuple):
    value: Real
    cell: tuple[int, int] | None = None
    extreme: Extreme | None = None


class Cover:
    """Differences are (release on the second thread) − (release on the first). Alone, a thread has i ≥ j."""

    def __init__(self, first: Thread, second: Thread | None) -> None:
        self.threads = first, second or first
        self.first, self.second = first._motion, (second or first)._motion
        self.alone, self.separation = second is None, first.separation
        self.lows: list[End] = []
        self.highs: list[End] = []
        self.scale = math.lcm(self.first.vertices.denominator, self.second.vertices.denominator)
        # Along a staircase the same few cells come again and again, moved in space and often in time alone.
        self._solved: dict[tuple[Any, ...], tuple[Extreme, Extreme] | None] = {}
        self._added: dict[tuple[Any, ...], tuple[Real, tuple[int, int]]] = {}

    def add_cell(self, i: int, j: int) -> None:
        """Take in the exact interval of leg i against leg j."""
        one, two = self.first, self.second
        near, far = self.scale // one.vertices.denominator, self.scale // two.vertices.denominator
        axes = [
            (x[i] * near - y[j] * far, (x[i + 1] - x[i]) * near, (y[j + 1] - y[j]) * far)
            for x, y in zip(one.vertices.columns, two.vertices.columns)
        ]
        shape = (one.clock.radicands[i], two.clock.radicands[j], *axes)
        if shape not in self._solved:
            if len(self._solved) > 10_000:
                self._solved, self._added = {}, {}
            w, u, v = zip(*axes)
            cell = Cell(w, u, v, one.clock.step(i), two.clock.step(j), (self.separation * self.scale) ** 2)
            self._solved[shape] = cell.extremes()
        if (found := self._solved[shape]) is None:
            return
        offset = one.clock[i] - two.clock[j]
        if (added := self._added.get(shape)) and added[1] < (i, j) and added[0] == offset:
            return
        self._added[shape] = offset, (i, j)
        self.add(*(End(offset + extreme.value, (i, j), extreme) for extreme in found))

    def add(self, low: End, high: End) -> None:
        first = bisect_right(self.highs, low.value, key=_value)
        last = bisect_left(self.lows, high.value, key=_value)
        if first < last:
            low, high = _outer(low, self.lows[first], -1), _outer(high, self.highs[last - 1], 1)
        self.lows[first:last], self.highs[first:last] = [low], [high]

    def finished(self, report: EngineReport) -> ForbiddenSet:
        intervals: list[Interval] = []
        contacts = []
        for low, high in zip(self.lows, self.highs):
            from_zero = self.alone and not intervals
            intervals.append((ZERO if from_zero else low.value, high.value))
            contacts.append((None if from_zero else self._contact(low), self._contact(high)))
        return ForbiddenSet.of(intervals, signed=not self.alone, contacts=contacts, report=report)

    def _contact(self, end: End) -> Contact:
        if end.cell is None or end.extreme is None:
            raise InternalError("an endpoint of the forbidden set came from floats alone")
        _, kind, alpha, beta, scale = end.extreme
        fractions = (mpq(Real(x) * (1 << 120) // scale, 1 << 120) for x in (alpha, beta))
        places = map(_place, self.threads, (self.first, self.second), end.cell, fractions)
        (edge, time, position), (other_edge, other_time, other_position) = places
        return Contact(kind, (edge, other_edge), (time, other_time), (position, other_position))


def _value(end: End) -> Real:
    return end.value


def _outer(new: End, old: End, side: int) -> End:
    """The end farther out. Of two equal ones the earlier cell wins, so that the engines name the same one."""
    if new.value != old.value:
        return new if (new.value > old.value) == (side > 0) else old
    return new if new.cell and (old.cell is None or new.cell < old.cell) else old


def _place(thread: Thread, motion: Motion, leg: int, fraction: Rational) -> tuple[int, Rational, tuple[Rational, ...]]:
    """The thread's own edge, the time and the position, so far along a leg."""
    start, end = motion.vertices.row(leg), motion.vertices.row(leg + 1)
    position = tuple(x + fraction * (y - x) for x, y in zip(start, end))
    time = mpq(significant(motion.clock[leg] + motion.clock.step(leg) * fraction, 28))
    # A leg may join many edges. Find the one that holds the place, by a coordinate that changes along it.
    grid = thread._grid if thread._times is None else thread._times
    first, last = motion.sources[leg], motion.sources[leg + 1]
    column = next(column for column in grid.columns if column[first] != column[last])
    rise = column[last] - column[first]

    def progress(point: int) -> Rational:
        return (column[point] - column[first]) * rise

    target = fraction * rise * rise
    find = bisect_left if fraction else bisect_right
    return find(range(last + 1), target, first + 1, last, key=progress) - 1, time, position
