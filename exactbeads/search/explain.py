"""What people want to know of a result: decimals to copy, the uniform gap it beats, and what limits it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from exactbeads.checker.clashes import clashes
from exactbeads.checker.verifier import verify
from exactbeads.model.certificate import Certificate
from exactbeads.model.forbidden import Contact, ForbiddenSet
from exactbeads.model.problem import Goal
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.text import exponent10
from exactbeads.search import search
from exactbeads.search.cycles import best_uniform
from exactbeads.search.realise import realise
from exactbeads.search.session import Clock, Session, Stop

_SECONDS = 0.5  # these are extras, so none may hold up the answer for long
_MAX_TIGHTENED = 2000


def _session(certificate: Certificate, goal: Goal, tick: Rational | None) -> Session:
    return Session(certificate.forbidden, goal, replace(certificate.conditions, tick=tick), Clock(_SECONDS))


def uniform_gap(certificate: Certificate) -> Real | None:
    session = _session(certificate, Goal("all"), certificate.conditions.tick)
    with suppress(Stop):
        return best_uniform(session).mean_gap
    return None


def in_decimals(certificate: Certificate) -> Schedule | None:
    """A verified schedule near the certified one, with short rational times. None if none is found."""
    problem, conditions, window = certificate.problem, certificate.conditions, certificate.goal.window
    for schedule in _roundings(certificate):
        if schedule is None or (window is not None and schedule.span > window):
            continue
        if verify(problem, schedule, conditions, certificate.forbidden):
            return schedule
    return None


def _roundings(certificate: Certificate) -> Iterator[Schedule | None]:
    schedule, cycle = certificate.schedule, certificate.schedule.cycle_time
    times = [time for lane in schedule.lanes for time in lane]
    least_gap = min(spans[0][1] for (s, t), spans in certificate.forbidden.items() if s == t)
    tick = mpq(10) ** (exponent10(least_gap) - 6)
    if certificate.conditions.tick or all(time % tick == 0 for time in (*times, cycle or ZERO)):
        yield schedule
    for fine in (tick, tick / 1000):
        session = _session(certificate, certificate.goal, fine)
        session.wind_up()
        if session.scene.fits_floats and len(times) <= _MAX_TIGHTENED:
            floats = list(map(session.scene.to_float, times))
            counts = list(map(len, schedule.lanes))
            yield realise(session, floats, session.scene.to_float(cycle or ZERO), counts, cycle or ZERO)
    for digits in (0, 3, 9, 18, 30) if len(schedule.lanes) == 1 else ():
        fine = tick / 10**digits
        gaps = [Real(math.ceil(gap / fine) * fine) for gap in schedule.gaps]
        yield Schedule(gaps) if cycle else Schedule(releases=Schedule([*gaps, 1]).releases)
    if all(time.as_rational() is not None for time in (*times, cycle or ZERO)):
        yield schedule
    # The optimum sits on an isolated irrational point. The best decimal schedule has another pattern.
    if certificate.conditions.lap is None:
        session = _session(certificate, certificate.goal, tick)
        if search(session) == "interrupt":
            raise KeyboardInterrupt
        yield session.best


class Limit(NamedTuple):
    """Some two releases differ by just this endpoint of a forbidden interval."""

    threads: tuple[int, int]
    difference: Real
    side: int  # 0 for the interval's start, 1 for its end
    contact: Contact | None


def limiting_contacts(certificate: Certificate) -> list[Limit]:
    conditions, sets = certificate.conditions, certificate.forbidden
    tiny = sets[0, 0][0][1] / (1 << 60)
    play = tiny + 2 * conditions.jitter + (conditions.tick or 0)
    ends, probes = [], {}
    for pair, spans in sets.items():
        near = []
        for interval, contacts in zip(spans, spans.contacts):
            for side, (end, contact) in enumerate(zip(interval, contacts)):
                near.append((end - tiny, end + play) if side else (end - play, end + tiny))
                ends.append((near[-1][0], Limit(pair, end, side, contact)))
        probes[pair] = ForbiddenSet.of([(ZERO, tiny), *near[1:]] if pair[0] == pair[1] else near)
    schedule = certificate.schedule
    if conditions.lap is not None:
        schedule = Schedule(releases=schedule.lanes, cycle_time=conditions.lap)
    touched = {id(clash.interval[0]) for clash in clashes(probes, schedule)}
    return [limit for start, limit in ends if id(start) in touched]
