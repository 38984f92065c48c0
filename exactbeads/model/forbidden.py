"""The forbidden set: the release differences at which two beads collide."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from exactbeads.model import limits
from exactbeads.model.errors import InputError, located
from exactbeads.model.values import exact_rational, listed, positive
from exactbeads.reals import ZERO, Number, Rational, Real

Interval: TypeAlias = tuple[Real, Real]


@dataclass(frozen=True)
class Contact:
    """Where two beads meet when their releases differ by an endpoint of a forbidden interval.

    Each pair lists the earlier bead first; for two threads, the bead on the first of them. Edge k runs from
    point k to point k + 1, counted from 0. `kind` is the place in that pair's free-space cell:
      "tangent"  both beads are inside their edges, one separation apart;
      "side"     one bead is at a vertex, one separation from the other;
      "corner"   both are at vertices: at the separation, or nearer when one enters as the other leaves.
    `times` (since each bead's release) and `positions` are for display: rationals right to 25 digits.
    """

    kind: Literal["tangent", "side", "corner"]
    edges: tuple[int, int]
    times: tuple[Rational, Rational]
    positions: tuple[tuple[Rational, ...], tuple[Rational, ...]]


@dataclass(frozen=True)
class EngineReport:
    """Which engine ran. `fallbacks` counts the cells that the fast one handed to exact arithmetic."""

    engine: Literal["exact", "fast"]
    cells: int
    fallbacks: int


def merged(intervals: Iterable[Interval]) -> list[Interval]:
    """The union of open intervals. Those that only touch stay apart: the point between them is allowed."""
    union: list[Interval] = []
    for low, high in sorted(intervals, key=lambda interval: interval[0]):
        if union and low < union[-1][1]:
            union[-1] = union[-1][0], max(union[-1][1], high)
        else:
            union.append((low, high))
    return union


class ForbiddenSet:
    """Sorted, disjoint, open intervals. For one thread the first starts at 0, and 0 itself collides too.

    For a pair of threads the set is `signed`, and holds (release on the second) − (release on the first).
    With a `tick`, releases must be multiples of it.

    >>> spans = ForbiddenSet([(0, "1.5"), (18, 21)])
    >>> len(spans), 19 in spans, 21 in spans
    (2, True, False)
    """

    intervals: tuple[Interval, ...]
    signed: bool
    tick: Rational | None
    contacts: tuple[tuple[Contact | None, Contact | None], ...]  # the cause of each endpoint, if known
    report: EngineReport | None

    def __init__(self, intervals: Iterable[Sequence[Number]], *, tick: Number | None = None) -> None:
        pairs = []
        for number, pair in enumerate(listed(intervals, "forbidden intervals", limits.MAX_INTERVALS), 1):
            with located(f"forbidden interval {number}"):
                pairs.append(_interval(pair))
        union = merged(pairs)
        if not union or union[0][0] != 0:
            raise InputError("one forbidden interval must start at 0, or beads could follow with no gap at all")
        vars(self).update(vars(self.of(union, tick=None if tick is None else positive(tick, "tick"))))

    @classmethod
    def of(
        cls,
        intervals: Sequence[Interval],
        *,
        signed: bool = False,
        tick: Rational | None = None,
        contacts: Sequence[tuple[Contact | None, Contact | None]] = (),
        report: EngineReport | None = None,
    ) -> ForbiddenSet:
        """For the package's own use: the intervals are already sorted and disjoint."""
        made = object.__new__(cls)
        causes = tuple(contacts) or ((None, None),) * len(intervals)
        vars(made).update(intervals=tuple(intervals), signed=signed, tick=tick, contacts=causes, report=report)
        return made

    @classmethod
    def from_latencies(cls, latencies: Iterable[int]) -> ForbiddenSet:
        """Forbidden whole differences, with releases on a tick of 1.

        >>> ForbiddenSet.from_latencies([1, 5, 6, 8])
        <ForbiddenSet (0, 2) (4, 7) (7, 9), tick 1>
        """
        given = sorted(latencies) if isinstance(latencies, set | frozenset) else latencies
        intervals = [(0, 1)]
        for number, value in enumerate(listed(given, "latencies", limits.MAX_INTERVALS), 1):
            with located(f"latency {number}"):
                latency = exact_rational(value)
                if latency.denominator != 1 or latency < 0:
                    raise InputError(f"{Real(latency)} is not a whole number of 0 or more")
            if latency:
                intervals.append((latency - 1, latency + 1))
        return cls(intervals, tick=1)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a ForbiddenSet cannot be changed")

    def __iter__(self) -> Iterator[Interval]:
        return iter(self.intervals)

    def __len__(self) -> int:
        return len(self.intervals)

    def __getitem__(self, index: int) -> Interval:
        return self.intervals[index]

    def find(self, difference: Number) -> int | None:
        """The index of the interval that holds this difference, or None if it is allowed."""
        value = Real(difference) if self.signed else abs(Real(difference))
        index = bisect_left(self.intervals, value, key=lambda interval: interval[0]) - 1
        if index < 0:
            return None if self.signed else 0
        return index if value < self.intervals[index][1] else None

    def __contains__(self, difference: Number) -> bool:
        return self.find(difference) is not None

    def first_allowed(self, difference: Real) -> Real:
        """The least allowed difference at or above this one."""
        index = self.find(difference)
        return difference if index is None else self.intervals[index][1]

    def _changed(self, intervals: Iterable[Interval], tick: Rational | None) -> ForbiddenSet:
        kept = intervals if self.signed else ((max(low, ZERO), high) for low, high in intervals)
        return self.of(merged(kept), signed=self.signed, tick=tick)

    def widened(self, amount: Rational) -> ForbiddenSet:
        """The differences that come within `amount` of a forbidden one."""
        return self._changed(((low - amount, high + amount) for low, high in self), self.tick)

    def on_tick(self, tick: Rational) -> ForbiddenSet:
        """Endpoints moved outward to the tick. The same multiples of the tick are forbidden."""
        ends = ((math.floor(low / tick), math.ceil(high / tick)) for low, high in self)
        return self._changed(((Real(low * tick), Real(high * tick)) for low, high in ends), tick)

    def around(self, lap: Real) -> ForbiddenSet:
        """For carriers that circulate: a lead of d is also a lag of lap − d."""
        inside = [(low, min(high, lap)) for low, high in self if low < lap]
        return self._changed([*inside, *((lap - high, lap - low) for low, high in inside)], self.tick)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ForbiddenSet):
            return NotImplemented
        return (self.signed, self.tick, self.intervals) == (other.signed, other.tick, other.intervals)

    def __hash__(self) -> int:
        return hash(self.intervals)

    def __repr__(self) -> str:
        shown = [f"({low:.6g}, {high:.6g})" for low, high in self.intervals[:6]] + ["…"] * (len(self) > 6)
        tick = f", tick {Real(self.tick)}" if self.tick else ""
        return f"<ForbiddenSet {' '.join(shown) or 'empty'}{tick}>"


# For threads s ≤ t, the forbidden values of (release on t) − (release on s). One thread has only (0, 0).
PairSets: TypeAlias = dict[tuple[int, int], ForbiddenSet]


def _interval(pair: Any) -> Interval:
    ends = listed(pair, "its ends", 1000)
    if len(ends) != 2:
        raise InputError(f"it has {len(ends)} ends, not 2")
    low, high = Real(ends[0]), Real(ends[1])
    if low < 0 or high <= low:
        raise InputError(f"({low}, {high}) must have 0 ≤ start < end")
    return low, high
