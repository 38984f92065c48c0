"""Pairs of beads whose release difference is forbidden, in near-linear time for each interval.

Each thread's releases stand in one sorted row, which for a repeating schedule runs on for ever both ways.
The beads that clash with a given one are then a run of places in that row, found by two binary searches.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, count, repeat
from operator import add
from typing import NamedTuple

from exactbeads.model.forbidden import Interval, PairSets
from exactbeads.model.schedule import Schedule, plain_rationals
from exactbeads.reals import ZERO, Real
from exactbeads.reals.text import exponent10

_MAX_SCALE_BITS = 512


class Clash(NamedTuple):
    """Beads count along each thread in the schedule's order, and on through its repeats."""

    threads: tuple[int, int]
    beads: tuple[int, int]
    releases: tuple[Real, Real]
    interval: Interval


class Timeline:
    """times[s] holds thread s's releases, moved into one cycle and sorted. Place m is times[s][m % n] + (m // n)·T.

    floors[s][i] ≤ scale · times[s][i] ≤ floors[s][i] + error. For decimals the error is 0, and integers decide.
    """

    def __init__(self, sets: PairSets, schedule: Schedule) -> None:
        self.schedule, self.cycle = schedule, schedule.cycle_time
        lanes: Sequence[Sequence[Real]] = schedule.lanes
        self.turns = [[0] * len(lane) for lane in lanes]
        if (cycle := self.cycle) is not None:
            self.turns = [[time // cycle for time in lane] for lane in lanes]
            lanes = [[x - cycle * k if k else x for x, k in zip(*pair)] for pair in zip(lanes, self.turns)]
        self.bits = 80 - 4 * min(0, exponent10(min(sets[0, 0][0][1], cycle or Real(1))))
        self.scale, self.error, floors = _whole_numbers(lanes) or _enclosures(lanes, self.bits)
        self.order = [sorted(range(len(row)), key=row.__getitem__) for row in floors]
        if self.error:
            self.order = [sorted(order, key=lane.__getitem__) for order, lane in zip(self.order, lanes)]
        self.times = [list(map(lane.__getitem__, order)) for order, lane in zip(self.order, lanes)]
        self.floors = [list(accumulate(map(row.__getitem__, order), max)) for order, row in zip(self.order, floors)]

    def places(self, s: int, t: int, lag: Real, beyond: bool) -> Iterable[int]:
        """For each bead of thread s, the first place on t that follows it by at least `lag`, or `beyond` it."""
        if self.cycle is None:
            return self._within_cycle(s, t, lag, beyond)
        turns = lag // self.cycle
        rest = lag - self.cycle * turns
        this, following = (self._within_cycle(s, t, x, beyond) for x in (rest, rest - self.cycle))
        return map(add, map(add, this, following), repeat(turns * len(self.times[t])))

    def _within_cycle(self, s: int, t: int, lag: Real, beyond: bool) -> Iterator[int]:
        row = self.floors[t]
        if not self.error:
            least = math.floor(lag * self.scale) + 1 if beyond else math.ceil(lag * self.scale)
            yield from map(bisect_left, repeat(row), map(add, self.floors[s], repeat(least)))
            return
        low, high = lag.enclose(self.bits)
        for time, floor in zip(self.times[s], self.floors[s]):
            start = bisect_left(row, floor + low - self.error)
            stop = bisect_right(row, floor + high + self.error, start)
            search = bisect_right if beyond else bisect_left
            yield start if start == stop else search(self.times[t], time + lag, start, stop)

    def runs(self, s: int, t: int, low: Real, high: Real) -> Iterator[tuple[int, int]]:
        """For each bead of thread s, the range of places on t that follow it by a time inside the interval."""
        # Releasing two beads together on one thread is a clash too.
        starts = count(1) if s == t and low <= 0 else self.places(s, t, low, True)
        return zip(starts, self.places(s, t, high, False))

    def pair(self, s: int, t: int, i: int, place: int, interval: Interval) -> Clash:
        """The bead at place i on thread s and the one at this place on t, in the earliest cycles that hold them."""
        k, j = divmod(place, len(self.times[t]))
        first, second, cycle = self.order[s][i], self.order[t][j], self.cycle or ZERO
        turns = self.turns[s][first], self.turns[t][second] - k
        repeats = [max(turns) - turn for turn in turns]
        one, two = self.schedule.lanes[s], self.schedule.lanes[t]
        beads = first + repeats[0] * len(one), second + repeats[1] * len(two)
        return Clash((s, t), beads, (one[first] + cycle * repeats[0], two[second] + cycle * repeats[1]), interval)


def _whole_numbers(lanes: Sequence[Sequence[Real]]) -> tuple[int, int, list[list[int]]] | None:
    rows = [row for lane in lanes if (row := plain_rationals(lane)) is not None]
    if len(rows) < len(lanes):
        return None
    scale = 1
    for denominator in {value.denominator for value in chain(*rows)}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > _MAX_SCALE_BITS:
            return None
    return scale, 0, [[int(value * scale) for value in row] for row in rows]


def _enclosures(lanes: Sequence[Sequence[Real]], bits: int) -> tuple[int, int, list[list[int]]]:
    bounds = [[time.enclose(bits) for time in lane] for lane in lanes]
    return 1 << bits, max(high - low for low, high in chain(*bounds)), [[low for low, _ in row] for row in bounds]


def clashes(sets: PairSets, schedule: Schedule) -> Iterator[Clash]:
    """Each clashing pair. In a repeating schedule, a pair stands for all its repeats."""
    timeline = Timeline(sets, schedule)
    for (s, t), spans in sets.items():
        for interval in spans:
            for i, (start, stop) in enumerate(timeline.runs(s, t, *interval)):
                if start < stop:
                    yield from (timeline.pair(s, t, i, place, interval) for place in range(start, stop))
