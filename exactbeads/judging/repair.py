"""Is there a feasible schedule near the given one? A yes is a schedule that the verifier accepts.

Distances are tried from small to large, so that a repair moves little. At each, a grid of decimals is tried
first, with the intervals rounded outward. A no needs the search on exact numbers to fail at the full distance.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, pairwise
from operator import sub, truediv
from typing import Any, NamedTuple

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

_SMALL = 300  # beads; larger schedules try fewer distances, and exact numbers only at the last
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
    with suppress(Stop):
        for distance, last in _distances(case, collision, tolerance):
            with suppress(_TooHard):
                poll = clock.poll if last else _impatient(clock, _SPARE_BRANCHES + 4 * len(near.releases))
                found = _within(near, distance, last or len(near.releases) <= _SMALL, poll)
                if found.exists or last:
                    return found
            clock.poll()
    return Repair(None)


def _distances(case: Case, collision: Collision | None, limit: Rational | None) -> Iterator[tuple[Rational, bool]]:
    """Each with whether it is the last."""
    lap, lanes = case.conditions.lap, case.schedule.lanes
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
        distance *= 2 if case.schedule.beads <= _SMALL else 100
    yield limit, True


def _round_up(value: Real) -> Rational:
    """To two digits."""
    unit = mpq(10) ** (exponent10(value) - 1)
    return math.ceil(value / unit) * unit


def _impatient(clock: Clock, branches: int) -> Callable[[], None]:
    taken = count()

    def poll() -> None:
        clock.poll()
        if next(taken) > branches:
            raise _TooHard

    return poll


def _within(near: Neighbourhood, distance: Rational, exactly: bool, poll: Callable[[], None]) -> Repair:
    """Without `exactly`, a failure on the grid leaves the answer open."""
    demands, tick = near.demands(distance), near.case.conditions.tick
    if demands.impossible:
        return Repair(False)
    given = plain_rationals(near.releases) or near.releases
    found = _on_grid(near, given, demands, distance, tick or _decimal_step(near, distance), poll)
    if found is None and not tick:  # on a tick the grid is the whole truth
        if not exactly:
            return Repair(None)
        found = _exactly(near, given, demands, distance, poll)
    if found is None:
        return Repair(False)
    releases, cycle = found
    schedule = _schedule(near, releases, cycle)
    moves = [max(map(abs, map(sub, releases, given))), abs(cycle - (near.timeline.cycle or ZERO))]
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
    near: Neighbourhood,
    given: list[Any],
    demands: Demands,
    distance: Rational,
    step: Rational,
    poll: Callable[[], None],
) -> tuple[list[Any], Any] | None:
    lows = [-int((distance - time) // step) for time in given]
    highs = [int((time + distance) // step) for time in given]
    if any(map(int.__gt__, lows, highs)):
        return None
    releases, cycle = Range(lows, [(low + high) // 2 for low, high in zip(lows, highs)], highs), Range(0, 0, 0)
    if (cycles := near.cycle_range(distance)) is not None:
        low, high = -(-cycles[0] // step), cycles[1] // step
        cycle = Range(low, min(max(low, round((cycles[1] - distance) / step)), high), high)
    costs = [-(-cost // step) for cost in demands.costs]
    found = Fitting(demands, costs, releases, cycle, lambda top, bottom: -(-top // bottom), poll).solve()
    return found and ([time * step for time in found[0]], found[1] * step)


def _exactly(
    near: Neighbourhood, given: list[Any], demands: Demands, distance: Rational, poll: Callable[[], None]
) -> tuple[list[Any], Any] | None:
    releases = Range([time - distance for time in given], given, [time + distance for time in given])
    low, high = near.cycle_range(distance) or (ZERO, ZERO)
    cycle = Range(low, max(low, high - distance), high)
    return Fitting(demands, demands.costs, releases, cycle, truediv, poll).solve()


def _schedule(near: Neighbourhood, releases: list[Any], cycle: Any) -> Schedule:
    """With each bead back in its place in the given schedule."""
    lanes = []
    for (start, stop), order in zip(pairwise(near.starts), near.given.order):
        lane = releases[start:stop]
        for bead, time in zip(order, releases[start:stop]):
            lane[bead] = time
        lanes.append(lane)
    return Schedule(releases=lanes, cycle_time=None if near.timeline.cycle is None else cycle)
