"""Is a schedule feasible? If not, which two beads collide, when and where?"""

from dataclasses import replace
from itertools import chain
from operator import mul

from gmpy2 import isqrt, mpq

from exactbeads.checker.clashes import Clash, clashes
from exactbeads.checker.collisions import Encounter, collision_sets
from exactbeads.model.errors import InputError
from exactbeads.model.forbidden import PairSets
from exactbeads.model.problem import Conditions, Problem, threads_of
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import Collision, Verdict
from exactbeads.reals import Rational, Real, sqrt
from exactbeads.reals.rational import rational_text


def verify(
    problem: Problem, schedule: Schedule, conditions: Conditions, sets: PairSets | None = None, locate: bool = True
) -> Verdict:
    """`sets`, if given, must be what collision_sets(problem) returned. `locate` adds the collision."""
    schedule, sets = fitted(problem, schedule, conditions), sets or collision_sets(problem)
    # The tick is tested apart, so that a clash here is a real collision.
    clash = next(clashes(replace(conditions, tick=None).applied(sets), schedule), None)
    if clash is not None and not locate:
        return Verdict(False)
    if clash is not None:
        collision = describe(problem, sets, conditions, clash)
        return Verdict(False, collision, f"{collision.named(len(sets) > 1)} collide")
    if conditions.tick:
        for time in chain(*schedule.lanes, [schedule.cycle_time or Real(0)]):
            exact = time.as_rational()
            if exact is None or exact % conditions.tick:
                shown, tick = str(time) if exact is None else rational_text(exact), rational_text(conditions.tick)
                return Verdict(False, None, f"the time {shown} is not on the tick of {tick}")
    return Verdict(True)


def fitted(problem: Problem, schedule: Schedule, conditions: Conditions) -> Schedule:
    """The schedule, if it has the problem's shape. On a loop, its offsets within one lap."""
    given, lanes, lap = len(schedule.lanes), len(threads_of(problem)) or 1, conditions.lap
    if given != lanes:
        raise InputError(
            f"the schedule has releases for {given} thread{'s' * (given > 1)}, and the problem has {lanes}"
        )
    if lap is None:
        return schedule
    if schedule.cycle_time is not None and schedule.cycle_time != lap:
        raise InputError(
            f"the schedule repeats every {schedule.cycle_time:.20g}, which is not exactly the lap of {lap:.20g}; "
            "on a loop, give only the carriers' offsets, as releases"
        )
    return Schedule(releases=[time % lap for time in schedule.lanes[0]])


def describe(problem: Problem, sets: PairSets, conditions: Conditions, clash: Clash) -> Collision:
    """The collision behind a clash with the sets as the conditions change them."""
    threads, beads, (early, late), _ = clash
    spans, lap, margin = sets[threads], conditions.lap, 2 * conditions.jitter
    if lap is not None and late - early not in spans.widened(margin):
        beads, early, late = beads[::-1], late, early + lap
    difference, shift = late - early, mpq(0)
    if difference not in spans:
        low, high = next((low, high) for low, high in spans if low - margin < difference < high + margin)
        shift = _between(max(low - difference, Real(-margin)), min(high - difference, Real(margin)))
    collision = Collision(beads, threads, (early, late), spans[spans.find(difference + shift) or 0], shift=shift)
    routes = threads_of(problem)
    if not routes:
        return collision
    encounter = Encounter(routes[threads[0]], routes[threads[1]] if threads[0] != threads[1] else None)
    legs = next(encounter.legs_colliding_at(difference + shift))
    return _closest_moment(collision, encounter, *legs)


def _between(low: Real, high: Real) -> Rational:
    bits = 0
    while (step := mpq((low * (1 << bits)) // 1 + 1, 1 << bits)) >= high:
        bits += 1
    return step


def _closest_moment(collision: Collision, encounter: Encounter, i: int, j: int) -> Collision:
    """Propose a moment on these legs at rising precision, until the distance there proves the collision."""
    one, two = encounter.first.motion, encounter.second.motion
    w, u, v = encounter.exact_vectors(i, j)
    p, q = one.clock.step(i), two.clock.step(j)
    lead = collision.difference + collision.shift - one.clock[i] + two.clock[j]  # αp − βq
    exact: list[Rational] = [value.as_rational() for value in (p, q, lead)]
    digits = 50
    while True:
        unit = mpq(1, 10**digits)
        rate, delay = (x * 10**digits // q * unit for x in (p, lead))  # β = α·rate − delay
        if None not in exact:
            rate, delay = exact[0] / exact[1], exact[2] / exact[1]
        if rate:
            start, drift = [x + delay * y for x, y in zip(w, v)], [x - rate * y for x, y in zip(u, v)]
            first, last = max(mpq(0), delay / rate), min(mpq(1), (1 + delay) / rate)
            speed = sum(map(mul, drift, drift))
            alpha = -sum(map(mul, start, drift)) / speed if speed else (first + last) / 2
            inset = (last - first) / 10 ** (digits // 4)  # a bead has left by the very end of its thread
            alpha = min(max(alpha, first + inset), last - inset)
            beta, error = alpha * rate - delay, 0 if None not in exact else 2 * unit
            squares = (
                sum((x + alpha * y - end * z) ** 2 for x, y, z in zip(w, u, v)) for end in (beta - error, beta + error)
            )
            # The squared distance is convex in β, and the true β is between the two ends.
            if 0 <= alpha < 1 and error <= beta < 1 - error and max(squares) < encounter.separation**2:
                break
        digits *= 2
    here = [x + alpha * y for x, y in zip(one.vertices.row(i), u)]
    there = [x + beta * y for x, y in zip(two.vertices.row(j), v)]
    square = sum((x - y) ** 2 for x, y in zip(here, there)) / encounter.separation**2
    distance = sqrt(square) if not error else Real(isqrt(square / unit**2 // 1) * unit)
    return replace(
        collision,
        time=collision.releases[0] + one.clock[i] + p * alpha,
        positions=(tuple(map(Real, here)), tuple(map(Real, there))),
        distance=distance * encounter.separation,
        exact=not error,
    )
