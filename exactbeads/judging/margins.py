"""The deepest clash or the narrowest escape, and the number of clashes, without listing the pairs."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, repeat
from operator import sub
from typing import NamedTuple

from exactbeads.checker.clashes import Clash, Timeline
from exactbeads.judging.case import Case
from exactbeads.judging.witness import describe
from exactbeads.model.errors import InternalError
from exactbeads.model.forbidden import ForbiddenSet, Interval
from exactbeads.model.verdict import BeadPair, Verdict
from exactbeads.reals import Real

# A clash is called a rounding slip if it is at most this share of the least allowed gap deep.
# Six printed decimals, or a MILP solver's feasibility tolerance, stay below it. It decides no verdict.
SLIP_SHARE = Real("1e-5")


class Approach(NamedTuple):
    """How far the pair's difference is inside its interval; if it is outside, minus the distance."""

    depth: Real
    pair: Clash


def measured(case: Case) -> Verdict:
    """The checker's verdict, with the margin, or with the clashes."""
    verdict = case.strict_verdict(case.schedule)
    approaches = list(_approaches(case))
    worst = max(approaches, key=lambda approach: approach.depth, default=None)
    collides = worst is not None and worst.depth > 0
    if collides != bool(verdict.clashes):
        raise InternalError("the verifier and the measure of the margin disagree")
    if worst is not None and collides:
        return _with_clashes(case, worst, [approach.pair for approach in approaches if approach.depth > 0])
    # Latencies say nothing of the times between ticks.
    if worst is None or not verdict or (isinstance(case.problem, ForbiddenSet) and case.problem.tick):
        return verdict
    threads, beads, releases, (low, high) = worst.pair
    interval = low, min(high, case.conditions.lap or high)
    return replace(verdict, margin=-worst.depth / 2, tightest=BeadPair(beads, threads, releases, interval))


def _with_clashes(case: Case, worst: Approach, deepest: list[Clash]) -> Verdict:
    runs = (case.timeline.runs(*pair.threads, *pair.interval) for pair in deepest)
    count = sum(stop - start for run in runs for start, stop in run)
    lap, thread = case.conditions.lap, worst.pair.threads[0]
    depth = None if lap is not None and case.sets[0, 0][0][1] > lap else worst.depth
    collision = replace(describe(case.problem, case.collisions, case.conditions, worst.pair), depth=depth)
    slip = depth is not None and depth <= case.sets[thread, thread][0][1] * SLIP_SHARE
    return Verdict(False, collision, f"{collision.named(len(case.sets) > 1)} collide", count, slip)


def _approaches(case: Case) -> Iterator[Approach]:
    """For each interval, the pair whose difference is nearest to its middle."""
    for (s, t), spans in case.sets.items():
        if case.schedule.lanes[s] and case.schedule.lanes[t]:
            for interval in spans:
                if found := list(_around_middle(case.timeline, s, t, interval)):
                    yield max(found, key=lambda approach: approach.depth)


def _around_middle(timeline: Timeline, s: int, t: int, interval: Interval) -> Iterator[Approach]:
    low, high = interval
    first = s == t and not low  # it is the right half of an interval about 0
    if first:
        sides: list[tuple[Sequence[int], bool]] = [(range(1, len(timeline.times[s]) + 1), True)]
    else:
        above = list(timeline.places(s, t, (low + high) / 2, False))
        sides = [(above, True), (list(map(sub, above, repeat(1))), False)]
    for places, least in sides:
        for i in _extremes(timeline, s, t, places, least):
            if s != t or places[i] > i:
                pair = timeline.pair(s, t, i, places[i], interval)
                difference = pair.releases[1] - pair.releases[0]
                yield Approach(high - difference if least else difference - low, pair)


def _extremes(timeline: Timeline, s: int, t: int, places: Sequence[int], least: bool) -> Iterator[int]:
    """For each cycle that the places reach, the bead whose place follows it by the least, or by the most."""
    count, pick = len(timeline.times[t]), min if least else max
    for turn in range(1) if timeline.cycle is None else range(places[0] // count, places[-1] // count + 1):
        start, stop = (bisect_left(places, k * count) for k in (turn, turn + 1))
        partners = list(map(sub, places[start:stop], repeat(turn * count)))
        lags = list(map(sub, map(timeline.floors[t].__getitem__, partners), timeline.floors[s][start:stop]))
        if lags and not timeline.error:
            yield start + lags.index(pick(lags))
        elif lags:
            extreme = pick(lags)
            near = compress(range(start, stop), (abs(lag - extreme) <= 2 * timeline.error for lag in lags))
            yield pick((timeline.times[t][partners[i - start]] - timeline.times[s][i], i) for i in near)[1]
