"""Pairs of beads whose release difference is forbidden, in near-linear time for each interval."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactbeads.model.forbidden import Interval, PairSets
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Real
from exactbeads.reals.text import exponent10


class Clash(NamedTuple):
    """Beads count along each thread in the schedule's order, and on through its repeats."""

    threads: tuple[int, int]
    beads: tuple[int, int]
    releases: tuple[Real, Real]
    interval: Interval


class _Lane:
    """One thread's releases, moved into one cycle if there is one, and sorted."""

    def __init__(self, releases: Sequence[Real], cycle: Real | None, bits: int) -> None:
        self.turns = [time // cycle for time in releases] if cycle else [0] * len(releases)
        times = [time - cycle * k if k and cycle else time for time, k in zip(releases, self.turns)]
        bounds = [time.enclose(bits) for time in times]
        self.error = max((high - low for low, high in bounds), default=0)
        self.order = sorted(range(len(times)), key=bounds.__getitem__)
        self.times, self.floors = [times[k] for k in self.order], [bounds[k][0] for k in self.order]


def clashes(sets: PairSets, schedule: Schedule) -> Iterator[Clash]:
    """Each clashing pair. In a repeating schedule, a pair stands for all its repeats.

    Integer enclosures list the pairs that may be inside an interval, and exact comparisons decide.
    """
    cycle = schedule.cycle_time
    bits = 80 - 4 * min(0, exponent10(min(sets[0, 0][0][1], cycle or Real(1))))
    lanes = [_Lane(releases, cycle, bits) for releases in schedule.lanes]
    for (s, t), spans in sets.items():
        for number, (low, high) in enumerate(spans):
            # Releasing two beads together on one thread is a clash too.
            together = s == t and number == 0
            for i, j, k in _suspects(lanes[s], lanes[t], low, high, cycle, bits):
                first, second = lanes[s].order[i], lanes[t].order[j]
                difference = lanes[t].times[j] - lanes[s].times[i] + (cycle * k if k and cycle else ZERO)
                if low < difference < high or (together and first < second and difference == 0):
                    turns = [lanes[s].turns[first], lanes[t].turns[second] - k]
                    repeats = [max(turns) - turn for turn in turns]
                    counts = len(schedule.lanes[s]), len(schedule.lanes[t])
                    start = schedule.lanes[s][first] + (cycle or ZERO) * repeats[0]
                    beads = first + repeats[0] * counts[0], second + repeats[1] * counts[1]
                    yield Clash((s, t), beads, (start, start + difference), (low, high))


def _suspects(
    one: _Lane, two: _Lane, low: Real, high: Real, cycle: Real | None, bits: int
) -> Iterator[tuple[int, int, int]]:
    """Every (i, j, k) for which two.times[j] + k·cycle − one.times[i] may lie in [low, high]."""
    turns = range(low // cycle - 1, high // cycle + 2) if cycle else range(1)
    for k in turns if one.times and two.times else ():
        shift = cycle * k if cycle else ZERO
        least = (low - shift).enclose(bits)[0] - two.error
        most = (high - shift).enclose(bits)[1] + one.error
        floors, count = two.floors, len(two.floors)
        for i, floor in enumerate(one.floors):
            start = bisect_left(floors, floor + least)
            if start < count and floors[start] <= floor + most:
                for j in range(start, bisect_right(floors, floor + most, start)):
                    if one is not two or i != j or k:
                        yield i, j, k
