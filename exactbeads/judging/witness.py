"""When and where two clashing beads meet, confirmed by the distance between them. No verdict rests on this."""

from dataclasses import replace
from operator import mul

from gmpy2 import isqrt, mpq

from exactbeads.checker.clashes import Clash
from exactbeads.checker.collisions import Encounter
from exactbeads.model.errors import InternalError
from exactbeads.model.forbidden import PairSets
from exactbeads.model.problem import Conditions, Problem, threads_of
from exactbeads.model.verdict import Collision
from exactbeads.reals import Rational, Real, sqrt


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
    legs = _colliding_legs(encounter, difference + shift)
    return _closest_moment(collision, encounter, *legs)


def _colliding_legs(encounter: Encounter, difference: Real) -> tuple[int, int]:
    ticks = difference // encounter.tick
    stack = [(encounter.first.root, encounter.second.root)]
    while stack:
        for low, high, a, b in encounter.assess([stack.pop()], pruning=False):
            if not low - 1 <= ticks <= high:
                continue
            if a[0] or b[0]:
                stack += reversed(encounter.split(a, b))
            elif (span := encounter.exact_range(a[1], b[1])) and span[0] < difference < span[1]:
                return a[1], b[1]
    raise InternalError("a forbidden difference has no place where the beads meet")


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
