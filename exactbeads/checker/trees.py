"""Replay a case analysis over difference constraints r[j] − r[i] + k·x ≥ c, and find the leaves left open.

Adding up the constraints of a cycle cancels the releases and leaves K·x ≥ C. A leaf is closed if its cycles
show that x is at least the bound, or that there is no x at all.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from exactbeads.model.certificate import HIGH_FIRST, LOW_FIRST
from exactbeads.model.forbidden import PairSets
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.text import exponent10

_BRANCHES = LOW_FIRST, HIGH_FIRST


class FalseProofError(Exception):
    """A rule is broken. The message says which."""


def require(holds: object, broken: str) -> None:
    if not holds:
        raise FalseProofError(broken)


class Frame(NamedTuple):
    """What a tree is about. The cycle time, span or mean gap is x · `unit`."""

    sets: PairSets
    lanes: Sequence[int]  # the thread of each bead
    premise: Callable[[int, int, int], Real | None]  # the c that is known for (i, j, k)
    unit: int = 1
    repeats: bool = False  # whether the beads come again each cycle
    tick: Rational | None = None  # if set, x · unit is a multiple of it


class OpenLeaf(NamedTuple):
    start: int
    stop: int
    path: list[tuple[int, int, int, int, Real]]  # (slot, i, j, k, c)


class Replay:
    """Takes a tree's tokens in order, whole nodes at a time. `bound` may come down between the pieces."""

    def __init__(self, frame: Frame, premises: Sequence[tuple[int, int, int]]) -> None:
        self.frame, self.bits = frame, 96 - 4 * min(0, exponent10(frame.sets[0, 0][0][1]))
        self.values: list[Real] = []  # the right-hand sides, which constraints name by index
        self.ends: dict[tuple[int, int, int], tuple[tuple[int, int], tuple[int, int]]] = {}
        self.slots: dict[int, tuple[int, ...]] = {}  # (i, j, k, floor of c, index of c)
        self.pending: list[tuple[int, Any]] = []  # each open branch's slot, and its other side if still to come
        self.complete, self.bound = False, ZERO
        self.decided: dict[tuple[Any, ...], bool] = {}
        beads, named = range(len(frame.lanes)), {}
        for i, j, k in premises:
            value = frame.premise(i, j, k) if i in beads and j in beads else None
            if value is None:
                raise FalseProofError(f"the premise {i, j, k} is not known")
            if id(value) not in named:
                named[id(value)] = self._named(value)
            self.slots[len(self.slots)] = (i, j, k, *named[id(value)])

    def _named(self, value: Real) -> tuple[int, int]:
        self.values.append(value)
        return int(value.enclose(self.bits)[0]), len(self.values) - 1

    def open_leaves(
        self, tokens: Sequence[int], bound: Real, poll: Callable[[], None] | None = None
    ) -> Iterator[OpenLeaf]:
        if bound is not self.bound:
            self.bound, self.decided = bound, {}
        slots, pending, sides, at, next_poll, end = self.slots, self.pending, cache(self._sides), 0, 0, len(tokens)
        enough = int((bound / self.frame.unit).enclose(self.bits)[1])  # at or above the bound on x
        try:
            while at < end:  # this loop is most of a check's time, so it makes few calls
                start, kind = at, tokens[at]
                if self.complete:
                    raise FalseProofError("the tree goes on after its last leaf")
                if kind in _BRANCHES:
                    slot, at = tokens[at + 1], at + 6
                    if slot in slots:
                        raise FalseProofError("a branch overwrites a constraint")
                    low, high = sides(tokens[at - 4], tokens[at - 3], tokens[at - 2], tokens[at - 1])
                    slots[slot], other = (low, high) if kind == LOW_FIRST else (high, low)
                    pending.append((slot, other))
                    continue
                if not 0 <= kind <= 2:
                    raise FalseProofError("a node is neither a branch nor a leaf")
                sums, closed, at = [], False, at + 1
                for _ in range(kind):
                    first, at = at + 1, at + 1 + tokens[at]
                    if not first < at <= end:
                        raise FalseProofError("a cycle is empty or cut off")
                    cycle, bead, turns, least = tokens[first:at], slots[tokens[at - 1]][1], 0, 0
                    for slot in cycle:
                        i, j, k, floor, _ = slots[slot]
                        if i != bead:
                            raise FalseProofError("the constraints of a leaf do not form a cycle")
                        bead, turns, least = j, turns + k, least + floor
                    closed = closed or (turns >= 0 and least > turns * enough)
                    sums.append((turns, least, cycle))
                if not closed and not self._closed(sums):
                    path = [(slot, *slots[slot][:3], self.values[slots[slot][4]]) for slot, _ in pending]
                    yield OpenLeaf(start, at, path)  # type: ignore[arg-type]
                while pending and pending[-1][1] is None:
                    del slots[pending.pop()[0]]
                self.complete = not pending
                if pending:
                    slot, slots[slot] = pending.pop()
                    pending.append((slot, None))
                if poll and at > next_poll:
                    next_poll = at + 20_000
                    poll()
        except IndexError:
            raise FalseProofError("a node of the tree is cut off") from None
        except KeyError:
            raise FalseProofError("a leaf uses a constraint that is not on its path") from None

    def finish(self) -> None:
        require(self.complete, "a branch of the tree is missing")

    def _sides(self, i: int, j: int, k: int, number: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """r[j] − r[i] + k·x is a release difference, so it is at most a or at least b."""
        sets, lanes, _, unit, repeats, _ = self.frame
        require(0 <= i < len(lanes) and 0 <= j < len(lanes), "a branch names a bead that is not there")
        require(k % unit == 0 if repeats else k == 0, "a branch is not on a release difference")
        key = lanes[i], lanes[j], number
        if key not in self.ends:
            spans = sets.get(key[:2], ())
            require(0 <= number < len(spans), "a branch names an interval that is not there")
            self.ends[key] = self._named(-spans[number][0]), self._named(spans[number][1])
        low, high = self.ends[key]
        return (j, i, -k, *low), (i, j, k, *high)

    def _closed(self, sums: list[tuple[int, int, Sequence[int]]]) -> bool:
        """Each cycle comes with its K, and an integer at or below its C."""
        if len(sums) == 2 and sums[0][0] > 0 > sums[1][0] and sums[1][1] * sums[0][0] > sums[0][1] * sums[1][0]:
            return True
        key = tuple((turns, *sorted([self.slots[slot][4] for slot in cycle])) for turns, _, cycle in sums)
        if key not in self.decided:
            self.decided[key] = self._closed_exactly(key)
        return self.decided[key]

    def _closed_exactly(self, sums: Sequence[tuple[int, ...]]) -> bool:
        floors, ceilings, tick = [], [], self.frame.tick
        for turns, *indices in sums:
            total = sum((self.values[index] * n * self.frame.unit for index, n in Counter(indices).items()), ZERO)
            if turns > 0:
                floors.append(Real(tick * math.ceil(total / turns / tick)) if tick else total / turns)
            elif turns < 0:
                ceilings.append(total / turns)
            elif total > 0:
                return True
        return any(x >= self.bound or any(x > ceiling for ceiling in ceilings) for x in floors)
