"""What a schedule near the given one must satisfy, as difference constraints and choices between two of them.

Beads are numbered through the threads, each thread's in the order of their given releases. Beads on one thread
are alike, and matching old to new releases in order never lengthens the longest move, so that order can be kept.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, count
from typing import TypeAlias

from exactbeads.checker.clashes import Timeline
from exactbeads.judging.case import Case
from exactbeads.model.forbidden import Interval
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Rational, Real

# (i, j, k, c) says release[j] − release[i] + k·cycle ≥ costs[c].
Edge: TypeAlias = tuple[int, int, int, int]

MAX_DEMANDS = 5_000_000


@dataclass
class Demands:
    """Every `edges` entry must hold. Of each choice (i, j, k, c), it or (j, i, −k, c + 1) must hold.

    They are always necessary. Unless there were too many to list, they are `complete`: sufficient too.
    """

    costs: list[Real] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    choices: list[Edge] = field(default_factory=list)
    impossible: bool = False
    complete: bool = True


class Neighbourhood:
    """The schedules whose releases, and cycle time, are each within some distance of the case's."""

    def __init__(self, case: Case) -> None:
        self.case, self.timeline, schedule = case, case.timeline, case.schedule
        # The given releases in order, whichever cycles they lie in.
        self.given = self.timeline if schedule.cycle_time is None else Timeline(case.sets, _one_cycle(schedule))
        self.releases = [time for lane in self.given.times for time in lane]
        self.starts = list(accumulate(map(len, schedule.lanes), initial=0))
        self._span = ZERO if schedule.cycle_time is None else schedule.span
        self._numbers: list[list[int]] = []  # for each place of the timeline, the bead's number
        self._turns: list[list[int]] = []
        for start, given, order, turns in zip(self.starts, self.given.order, self.timeline.order, self.timeline.turns):
            number = dict(zip(given, count(start)))
            self._numbers.append(list(map(number.__getitem__, order)))
            self._turns.append(list(map(turns.__getitem__, order)))

    def cycle_range(self, distance: Rational) -> Interval | None:
        cycle, lanes = self.timeline.cycle, self.timeline.times
        if cycle is None:
            return None
        crowded = max(self.case.sets[s, s][0][1] * len(lane) for s, lane in enumerate(lanes))
        return max(cycle - distance, crowded), cycle + distance

    def demands(self, distance: Rational) -> Demands:
        demands, cycles = Demands(), self.cycle_range(distance)
        if cycles is not None and cycles[0] > cycles[1]:
            return Demands(impossible=True)
        for s in range(len(self.given.times)):
            self._keep_order(demands, s, distance)
        for s, t, (low, high) in self._intervals():
            # How far a difference that ends up in the interval can have moved: two releases and some cycles.
            turns = 0 if cycles is None else (max(-low, high) + self._span + 2 * distance) // cycles[0]
            self._avoid(demands, s, t, (low, high), distance * (2 + turns))
        return demands

    def _keep_order(self, demands: Demands, s: int, distance: Rational) -> None:
        least_gap, cost = self.case.sets[s, s][0][1], len(demands.costs)
        demands.costs.append(least_gap)
        near = enumerate(self.given.places(s, s, least_gap + 2 * distance, False))
        start = self.starts[s]
        demands.edges += [(start + i, start + i + 1, 0, cost) for i, stop in near if stop > i + 1]

    def _intervals(self) -> Iterator[tuple[int, int, Interval]]:
        for (s, t), spans in self.case.sets.items():
            if not self.given.times[s] or not self.given.times[t]:
                continue
            yield from ((s, t, interval) for interval in spans.intervals[s == t :])
            if s == t and self.timeline.cycle is not None:
                # Beads of different cycles may pass each other.
                yield s, t, (-spans[0][1], spans[0][1])
                yield from ((s, t, (-high, -low)) for low, high in spans.intervals[1:])

    def _avoid(self, demands: Demands, s: int, t: int, interval: Interval, reach: Rational) -> None:
        (low, high), timeline, cost = interval, self.timeline, len(demands.costs)
        if s == t and high + reach <= 0:
            return
        demands.costs += high, -low
        runs = list(timeline.runs(s, t, low - reach, high + reach))
        size = sum(stop - start for start, stop in runs)
        if size + len(demands.edges) + len(demands.choices) > MAX_DEMANDS:
            demands.complete = False
        elif size:
            # Pairs from the first of these places on can get above the interval; those before the second, below it.
            ways = zip(timeline.places(s, t, high - reach, False), timeline.places(s, t, low + reach, True))
            for first, first_turn, run, (rising, falling) in zip(self._numbers[s], self._turns[s], runs, ways):
                for place in range(*run):
                    turn, j = divmod(place, len(self._numbers[t]))
                    second, k = self._numbers[t][j], turn + first_turn - self._turns[t][j]
                    if place >= rising:
                        (demands.choices if place < falling else demands.edges).append((first, second, k, cost))
                    elif place < falling:
                        demands.edges.append((second, first, -k, cost + 1))
                    else:
                        demands.impossible = True
                        return


def _one_cycle(schedule: Schedule) -> Schedule:
    return Schedule(releases=schedule.lanes)
