"""Schedule: when each bead starts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise, repeat
from typing import Any

from gmpy2 import mpq

from exactbeads.model import limits
from exactbeads.model.errors import InputError, located
from exactbeads.model.grid import decimal_column
from exactbeads.model.values import is_list, listed
from exactbeads.reals import ZERO, Number, Rational, Real

_FEW = 100


@dataclass(frozen=True, init=False, repr=False)
class Schedule:
    """Gaps that repeat for ever, a finite batch of `releases`, or `releases` that repeat each `cycle_time`.

    For several threads, `releases` is a list for each thread. `lanes` always has that shape.

    >>> Schedule(["2.9", "3.1"]).mean_gap
    <Real 3>
    >>> Schedule(releases=[0, 2, 7]).span
    <Real 7>
    """

    lanes: tuple[tuple[Real, ...], ...]
    cycle_time: Real | None

    def __init__(
        self,
        gaps: Iterable[Number] | None = None,
        *,
        releases: Iterable[Number] | Iterable[Iterable[Number]] | None = None,
        cycle_time: Number | None = None,
    ) -> None:
        if (gaps is None) == (releases is None) or (gaps is not None and cycle_time is not None):
            raise InputError("a schedule needs either gaps, or releases with or without a cycle time")
        cycle = None
        if gaps is not None:
            items = listed(gaps, "gaps", limits.MAX_RELEASES)
            if items and all(map(is_list, items)):
                raise InputError("gaps do not say how threads lie to each other; give releases and a cycle time")
            steps = _reals(items, "gap")
            for number, gap in enumerate(steps, 1):
                if gap.sign() <= 0:
                    raise InputError(f"gap {number} must be above 0, not {gap:.15g}")
            *times, cycle = accumulate(steps, initial=ZERO)
            lanes = [tuple(times)]
        else:
            items = listed(releases, "releases", limits.MAX_RELEASES)
            if items and all(map(is_list, items)):
                lanes = [_reals(item, f"thread {lane}, release") for lane, item in enumerate(items)]
            else:
                lanes = [_reals(items, "release")]
        if cycle_time is not None:
            with located("cycle time"):
                cycle = Real(cycle_time)
            if cycle <= 0:
                raise InputError(f"the cycle time must be above 0, not {cycle:.15g}")
        if not any(lanes):
            raise InputError("the schedule is empty")
        object.__setattr__(self, "lanes", tuple(lanes))
        object.__setattr__(self, "cycle_time", cycle)

    @property
    def beads(self) -> int:
        """The number of beads in the batch, or in one cycle."""
        return sum(map(len, self.lanes))

    @property
    def releases(self) -> Any:
        """The release times: one tuple, or for several threads a tuple for each."""
        return self.lanes[0] if len(self.lanes) == 1 else self.lanes

    @cached_property
    def gaps(self) -> tuple[Real, ...]:
        """The times from each release to the next, on whichever thread, and round the cycle if any."""
        times, cycle = sorted(time for lane in self.lanes for time in lane), self.cycle_time
        if cycle is not None:
            if times[-1] - times[0] >= cycle:
                times = sorted(times[0] + (time - times[0]) % cycle for time in times)
            times.append(times[0] + cycle)
        return tuple(later - earlier for earlier, later in pairwise(times))

    @property
    def span(self) -> Real:
        """From the first release to the last."""
        times = [time for lane in self.lanes for time in lane]
        values = plain_rationals(times) or times
        return Real(max(values) - min(values))

    @property
    def mean_gap(self) -> Real:
        if self.cycle_time is not None:
            return self.cycle_time / self.beads
        return self.span / max(1, self.beads - 1)

    def __repr__(self) -> str:
        if self.cycle_time is None:
            return f"<Schedule: a batch of {self.beads:,} in {self.span:.9g}>"
        return f"<Schedule: {self.beads:,} every {self.cycle_time:.9g}>"


def plain_rationals(times: Iterable[Real]) -> list[Rational] | None:
    """The times as mpq, which are far quicker in bulk, unless one of them is written with a root."""
    values = [time._plain for time in times]
    return None if type(None) in set(map(type, values)) else values


def _reals(values: Any, name: str) -> tuple[Real, ...]:
    items = listed(values, f"{name}s", limits.MAX_RELEASES)
    if len(items) > _FEW and (decimals := _decimals(items)) is not None:
        items = decimals
    reals = []
    for number, value in enumerate(items, 1):
        try:
            reals.append(Real(value))
        except InputError:
            with located(f"{name} {number}"):
                raise
    return tuple(reals)


def _decimals(items: list[Any]) -> list[Rational] | None:
    """Floats and decimal text, read in bulk."""
    kinds = set(map(type, items))
    if not kinds <= {str, float, int} or any(type(item) is int and item.bit_length() > 200 for item in items):
        return None
    grid = decimal_column("\n".join(map(str, items)))
    if grid is None or len(grid) != len(items):
        return None
    return list(map(mpq, grid.columns[0], repeat(grid.denominator)))
