"""From a forbidden set to a box of gaps that holds an optimum, and the slabs that meet it."""

import heapq
from collections.abc import Iterator

from exactbeads.arrangement import size
from exactbeads.arrangement.parts import Slab
from exactbeads.model.forbidden import ForbiddenSet, Interval
from exactbeads.reals import Real


def ceiling(top: Real, bottom: Real) -> int:
    return -(-top // bottom)


def least_uniform_gap(spans: ForbiddenSet) -> Real:
    """Theorem 2: sweep upward from b0 through the intervals (a/k, b/k), to the first gap that none covers."""
    size.require(len(spans), size.MAX_SLABS, "slabs")
    gap, tick = spans[0][1], Real(spans.tick or 0)
    ahead: list[tuple[Real, Real, int]] = []

    def queue(index: int) -> None:
        low, high = spans[index]
        if beads := ceiling(high, gap) - 1:
            heapq.heappush(ahead, (low / beads, high / beads, index))

    for index in range(1, len(spans)):
        queue(index)
    passed = 0
    while ahead and ahead[0][0] < gap:
        _, end, index = heapq.heappop(ahead)
        gap = max(gap, tick * ceiling(end, tick) if tick else end)
        queue(index)
        passed += 1  # each is a slab that meets the box
        size.require(passed, size.MAX_SLABS, "slabs")
    return gap


def box_for(spans: ForbiddenSet, period: int) -> Interval:
    """Bounds on each gap of an optimal schedule.

    No gap is below b0. The cycle is no longer than p uniform gaps, and a gap above max B could be shortened.
    """
    shortest, reach = spans[0][1], spans[-1][1]
    longest = min(reach, period * least_uniform_gap(spans) - (period - 1) * shortest)
    if longest == shortest:
        # A point is no box. This widens it by so little that each interval adds few slabs.
        longest += shortest / ceiling(reach, shortest)
    return shortest, longest


def slab(period: int, first: int, last: int, interval: Interval) -> Slab:
    """Where the release of bead `last` less that of bead `first` is in the interval."""
    cycles, rest = divmod(last - first, period)
    normal = tuple(cycles + ((axis - first) % period < rest) for axis in range(period))
    return Slab(normal, *interval, (first, last))


def slabs_meeting(spans: ForbiddenSet, period: int, box: Interval) -> Iterator[Slab]:
    """Every slab that meets or touches the box, once."""
    shortest, longest = box
    # A sum of n gaps ranges over [n · shortest, n · longest].
    lengths = [range(max(1, ceiling(low, longest)), high // shortest + 1) for low, high in spans]
    whole_cycles = sum((run.stop - 1) // period - (run.start - 1) // period for run in lengths)
    total = period * sum(run.stop - run.start for run in lengths) - (period - 1) * whole_cycles
    size.require(total, size.MAX_SLABS, "slabs")
    size.require(lengths[-1].stop - 1, size.MAX_IN_FLIGHT, "beads in flight")
    for interval, run in zip(spans, lengths):
        for length in run:
            for first in range(period if length % period else 1):
                yield slab(period, first, first + length, interval)
