"""The union of the cells' intervals as it grows, with the cell behind each endpoint. Both engines fill it."""

from bisect import bisect_left, bisect_right
from operator import sub
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactbeads.geometry.cell import Extreme, extremes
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
        self._solved: dict[tuple[Any, ...], tuple[Extreme, Extreme] | None] = {}

    def add_cell(self, i: int, j: int) -> bool:
        """Take in the exact interval of leg i against leg j. Returns whether there is one."""
        one, two = self.first, self.second
        # Along a staircase the same few cells come again and again, moved in space.
        start = one.vertices.row(i)
        corners = one.vertices.row(i + 1), two.vertices.row(j), two.vertices.row(j + 1)
        shape = (one.clock.radicands[i], two.clock.radicands[j], *(tuple(map(sub, c, start)) for c in corners))
        if shape not in self._solved:
            if len(self._solved) > 10_000:
                self._solved.clear()
            self._solved[shape] = extremes(one, i, two, j, self.separation)
        if (found := self._solved[shape]) is None:
            return False
        offset = one.clock[i] - two.clock[j]
        self.add(*(End(offset + extreme.value, (i, j), extreme) for extreme in found))
        return True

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
        places = map(_place, self.threads, (self.first, self.second), end.cell, end.extreme.fractions())
        (edge, time, position), (other_edge, other_time, other_position) = places
        return Contact(end.extreme.kind, (edge, other_edge), (time, other_time), (position, other_position))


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
