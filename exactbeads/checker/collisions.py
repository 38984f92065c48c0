"""The colliding release differences of two threads (or of one with itself), from the coordinates.

A pair of runs has an outer range, which holds all its colliding differences, and an inner range, all of
which collide; both come from the runs' straight stand-ins, in integers. A pair is dropped when its outer
range lies strictly inside the inner ranges found so far. The pairs of single legs that are left are solved
exactly. So each colliding difference is in an inner range or an exact one, and nothing else is.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from heapq import heappop, heappush
from operator import floordiv, sub, truediv
from typing import Any

from gmpy2 import isqrt

from exactbeads.checker.cell import Vector, colliding_range, gram
from exactbeads.checker.track import BITS, Node, Track
from exactbeads.model.forbidden import ForbiddenSet, Interval, PairSets, merged
from exactbeads.model.motion import Motion
from exactbeads.model.problem import Problem, threads_of
from exactbeads.model.thread import Thread
from exactbeads.reals import ZERO, Real, sqrt

Pair = tuple[int, int, Node, Node]  # the outer range in ticks, then the two nodes


def collision_sets(problem: Problem) -> PairSets:
    if isinstance(problem, ForbiddenSet):
        return {(0, 0): ForbiddenSet.of(problem.intervals)}
    threads = threads_of(problem)
    return {
        (s, t): Encounter(threads[s], threads[t] if s != t else None).collisions()
        for s in range(len(threads))
        for t in range(s, len(threads))
    }


class Encounter:
    """Differences are (release on the second thread) − (release on the first)."""

    def __init__(self, first: Thread, second: Thread | None) -> None:
        self.alone, self.separation = second is None, first.separation
        motions = [thread._motion for thread in (first, second) if thread is not None]
        scale = math.lcm(*(motion.vertices.denominator for motion in motions))
        scale <<= ((1 << BITS) // (self.separation * scale)).bit_length()
        self.reach = self.separation * scale // 1
        self.tick = min(motion.clock.floors(BITS)[0] for motion in motions)
        tracks = [Track(motion, scale, self.tick) for motion in motions]
        self.first, self.second = tracks[0], tracks[-1]
        self.slack = self.first.slack + self.second.slack + 4
        self.starts: list[int] = []  # the union of the inner ranges
        self.stops: list[int] = []
        self.seen: dict[int, tuple[Node, Node]] = {}

    def collisions(self) -> ForbiddenSet:
        left = [pair for pair in list(self._uncovered_legs()) if self._uncovered(pair)]
        exact = filter(None, (self.exact_range(a[1], b[1]) for _, _, a, b in left))
        inner = ((Real(x * self.tick), Real(y * self.tick)) for x, y in zip(self.starts, self.stops))
        union = merged([*exact, *inner])
        if self.alone:
            union[0] = ZERO, union[0][1]
        return ForbiddenSet.of(union, signed=not self.alone)

    def exact_vectors(self, i: int, j: int) -> list[Vector]:
        """w, u and v for leg i of the first thread and leg j of the second."""
        here, there = self.first.motion.vertices.row, self.second.motion.vertices.row
        ends = (here(i), there(j)), (here(i + 1), here(i)), (there(j + 1), there(j))
        return [list(map(sub, head, tail)) for head, tail in ends]

    def exact_range(self, i: int, j: int) -> Interval | None:
        one, two = self.first.motion.clock, self.second.motion.clock
        products = gram(*self.exact_vectors(i, j))
        span = colliding_range(products, self.separation**2, one.step(i), two.step(j), sqrt, truediv)
        if span is None or span[0] == span[1]:
            return None
        return one[i] - two[j] + span[0], one[i] - two[j] + span[1]

    def _uncovered_legs(self) -> Iterator[Pair]:
        """Dive to a pair of legs from wherever most is uncovered, so that the inner ranges grow early."""
        heap = [(0, pair) for pair in self.assess([(self.first.root, self.second.root)])]
        while heap:
            pair = heappop(heap)[1]
            while self._uncovered(pair):
                if not pair[2][0] and not pair[3][0]:
                    yield pair
                    break
                children = self.assess(self.split(*pair[2:]))
                ranked = sorted((-self._uncovered(child), child) for child in children)
                if not ranked:
                    break
                pair = ranked[0][1]
                for entry in ranked[1:]:
                    heappush(heap, entry)

    def split(self, a: Node, b: Node) -> list[tuple[Node, Node]]:
        if self.alone and a == b:
            halves = self.first.children(a)
            return [(x, y) for x in halves for y in halves if x >= y]
        if a[0] and (not b[0] or self.first.radii[a[0]][a[1]] >= self.second.radii[b[0]][b[1]]):
            return [(child, b) for child in self.first.children(a)]
        return [(a, child) for child in self.second.children(b)]

    def assess(self, candidates: list[tuple[Node, Node]], pruning: bool = True) -> list[Pair]:
        """The pairs that may collide, with their outer ranges. `pruning` uses and extends the inner ranges."""
        one, two, pairs = self.first, self.second, []
        for a, b in candidates:
            (i, i_end), (j, j_end) = one.ends(a), two.ends(b)
            p, q = one.ticks[i_end] - one.ticks[i], two.ticks[j_end] - two.ticks[j]
            offset, blur = one.ticks[i] - two.ticks[j], one.radii[a[0]][a[1]] + two.radii[b[0]][b[1]]
            if pruning and not self._uncovered((offset - q - self.slack, offset + p + self.slack, a, b)):
                continue
            w = [x[i] - y[j] for x, y in zip(one.columns, two.columns)]
            products = gram(w, [x[i_end] - x[i] for x in one.columns], [y[j_end] - y[j] for y in two.columns])
            outer = colliding_range(products, (self.reach + 1 + blur) ** 2, p, q, isqrt, floordiv)
            if outer is None or self._repeats(hash((a[0], b[0], offset, *products)), a, b):
                continue
            low, high = offset + outer[0] - self.slack, offset + outer[1] + self.slack
            pairs.append((max(low, 0) if self.alone else low, high, a, b))
            if pruning and blur < self.reach and self._uncovered(pairs[-1]):
                inner = colliding_range(products, (self.reach - blur) ** 2, p, q, isqrt, floordiv)
                if inner and inner[1] - inner[0] > 2 * self.slack:
                    self._cover(offset + inner[0] + self.slack, offset + inner[1] - self.slack)
        return pairs

    def _cover(self, low: int, high: int) -> None:
        first, last = bisect_right(self.stops, low), bisect_left(self.starts, high)
        if first < last:
            low, high = min(low, self.starts[first]), max(high, self.stops[last - 1])
        self.starts[first:last], self.stops[first:last] = [low], [high]

    def _uncovered(self, pair: Pair) -> int:
        """0 if the outer range is strictly inside an inner one; else about how much of it is not."""
        low, high = pair[:2]
        below, above = bisect_left(self.starts, low) - 1, bisect_right(self.stops, high)
        if below == above:
            return 0
        low = max(low, self.stops[below]) if below >= 0 else low
        return max(1, (min(high, self.starts[above]) if above < len(self.starts) else high) - low)

    def _repeats(self, key: int, a: Node, b: Node) -> bool:
        """Whether an earlier pair is this one moved in space and time, as all along a staircase."""
        if len(self.seen) > 100_000:
            self.seen.clear()
        c, d = self.seen.setdefault(key, (a, b))
        if (c, d) == (a, b) or (c[0], d[0]) != (a[0], b[0]):
            return False
        move = _move(self.first.motion, self.first.ends(c), self.first.ends(a))
        return move is not None and move == _move(self.second.motion, self.second.ends(d), self.second.ends(b))


def _move(motion: Motion, old: tuple[int, int], new: tuple[int, int]) -> list[Any] | None:
    """The shift in space and time that takes one run of legs to another, if there is one."""
    if motion.clock.radicands[old[0] : old[1]] != motion.clock.radicands[new[0] : new[1]]:
        return None
    for column in motion.vertices.columns:
        if len(set(map(sub, column[new[0] : new[1] + 1], column[old[0] : old[1] + 1]))) > 1:
            return None
    place, clock = motion.vertices.row, motion.clock
    return [*map(sub, place(new[0]), place(old[0])), clock[new[0]] - clock[old[0]]]
