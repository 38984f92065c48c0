"""Is there a feasible schedule near the given one? A yes is a schedule that the verifier accepts.

Distances are tried from small to large, so that a repair moves little. At each, a grid of decimals is tried
first, with the intervals rounded outward. A no needs the search on exact numbers to fail at the full distance.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, pairwise
from operator import gt, sub, truediv
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactbeads.judging.case import Case
from exactbeads.judging.demands import Demands, Neighbourhood
from exactbeads.judging.fitting import Fitting, Range
from exactbeads.model.errors import InternalError
from exactbeads.model.schedule import Schedule, plain_rationals
from exactbeads.model.verdict import Collision
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.rational import decimal_places
from exactbeads.reals.text import exponent10
from exactbeads.search.session import Clock, Stop

Poll: TypeAlias = Callable[[], None]

# Past these numbers of beads fewer distances are tried; past the first, exact numbers only at the last distance.
_SMALL, _LARGE = 300, 20_000
_SPARE_BRANCHES = 2_000  # before a distance that is not the last is passed over


class Repair(NamedTuple):
    """`exists` is None if the search gave up."""

    exists: bool | None
    schedule: Schedule | None = None
    largest_move: Real | None = None


class _TooHard(Exception):
    """This distance has had its share of branches."""


def repaired(case: Case, collision: Collision | None, tolerance: Rational | None, clock: Clock) -> Repair:
    """For a schedule that is not feasible. With no tolerance, any distance will do."""
    near = Neighbourhood(case)
    beads, earliest = len(near.releases), min(lane[0] for lane in near.given.times if lane)
    with suppress(Stop):
        for distance, last in _distances(case, collision, tolerance):
            # A release before 0 is a last resort, unless the given schedule has one too.
            guarded = 0 <= earliest < distance
            if guarded or not last:
                with suppress(_TooHard):
                    poll = _impatient(clock, _SPARE_BRANCHES + 4 * beads)
                    if (found := _within(near, distance, guarded, beads <= _SMALL, poll)).exists:
                        return found
            if last:
                return _within(near, distance, False, True, clock.poll)
            clock.poll()
    return Repair(None)


def _distances(case: Case, collision: Collision | None, limit: Rational | None) -> Iterator[tuple[Rational, bool]]:
    """Each with whether it is the last."""
    lap, lanes, beads = case.conditions.lap, case.schedule.lanes, case.schedule.beads
    if lap is not None:  # half a lap either way reaches every offset
        enough = _round_up(lap / 10) * 5
        limit = enough if limit is None else min(limit, enough)
    if collision is None or collision.depth is None:
        least = Real(case.conditions.tick or limit or 1) / 10
    else:
        turns = sub(*(bead // len(lanes[thread]) for bead, thread in zip(collision.beads, collision.threads)))
        least = collision.depth / (2 + abs(turns))
    distance = _round_up(least)
    while limit is None or distance < limit:
        yield distance, False
        distance *= 2 if beads <= _SMALL else 3 if beads <= _LARGE else 100
    yield limit, True


def _round_up(value: Real) -> Rational:
    """To two digits."""
    unit = mpq(10) ** (exponent10(value) - 1)
    return math.ceil(value / unit) * unit


def _impatient(clock: Clock, branches: int) -> Poll:
    taken = count()

    def poll() -> None:
        clock.poll()
        if next(taken) > branches:
            raise _TooHard

    return poll


def _within(near: Neighbourhood, distance: Rational, guarded: bool, exactly: bool, poll: Poll) -> Repair:
    """`guarded` keeps releases at 0 or later. Without `exactly`, a failure on the grid leaves the answer open."""
    demands, tick = near.demands(distance), near.case.conditions.tick
    if demands.impossible:
        return Repair(False)
    given: list[Any] = plain_rationals(near.releases) or near.releases
    lows = [max(time - distance, 0) if guarded else time - distance for time in given]
    releases, cycle = Range(lows, given, [time + distance for time in given]), Range(ZERO, ZERO, ZERO)
    if (cycles := near.cycle_range(distance)) is not None:
        cycle = Range(cycles[0], max(cycles[0], cycles[1] - distance), cycles[1])
    found = _on_grid(demands, releases, cycle, tick or _decimal_step(near, distance), poll)
    if found is None and not tick:  # on a tick the grid is the whole truth
        if not exactly:
            return Repair(None)
        found = Fitting(demands, demands.costs, releases, cycle, truediv, poll).solve()
    if found is None:
        return Repair(False)
    schedule = _schedule(near, *found)
    moves = [max(map(abs, map(sub, found[0], given))), abs(found[1] - (near.timeline.cycle or ZERO))]
    if near.case.strict_verdict(schedule) and max(moves) <= distance:
        return Repair(True, schedule, Real(max(moves)))
    if demands.complete:
        raise InternalError("the verifier refused a repaired schedule")
    raise Stop  # a longer distance would make still more demands


def _decimal_step(near: Neighbourhood, distance: Rational) -> Rational:
    """So fine that rounding at every bead uses little of the distance, and that given decimals can stay."""
    smallest = min(Real(distance), near.case.sets[0, 0][0][1]) if distance else Real(1)
    places = 3 - exponent10(smallest / len(near.releases))
    own = None if near.given.error else decimal_places(mpq(1, near.given.scale))
    return mpq(10) ** -max(places, own or 0)


def _on_grid(
    demands: Demands, releases: Range, cycle: Range, step: Rational, poll: Poll
) -> tuple[list[Any], Any] | None:
    def in_steps(low: Any, wanted: Any, high: Any) -> tuple[int, int, int]:
        first, last = -int(-low // step), int(high // step)
        return first, min(max(first, int((wanted + half) // step)), last), last

    half, costs = step / 2, [-(-cost // step) for cost in demands.costs]
    whole = Range(*map(list, zip(*map(in_steps, *releases))))
    if any(map(gt, whole.low, whole.high)):
        return None
    found = Fitting(demands, costs, whole, Range(*in_steps(*cycle)), lambda x, y: -(-x // y), poll).solve()
    return found and ([time * step for time in found[0]], found[1] * step)


def _schedule(near: Neighbourhood, releases: list[Any], cycle: Any) -> Schedule:
    """With each bead back in its place in the given schedule."""
    lanes = []
    for (start, stop), order in zip(pairwise(near.starts), near.given.order):
        lane = releases[start:stop]
        for bead, time in zip(order, releases[start:stop]):
            lane[bead] = time
        lanes.append(lane)
    return Schedule(releases=lanes, cycle_time=None if near.timeline.cycle is None else cycle)
