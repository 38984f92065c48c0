"""The game's rules in whole numbers, so that the browser's verdict on a release is exact.

Releases are multiples of a tick. A multiple d lies in an open interval (a, b) exactly when
floor(a / tick) < d < ceil(b / tick), and those two integers are worked out here, from the exact ends.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactbeads.model.errors import LimitError
from exactbeads.model.forbidden import Interval
from exactbeads.reals import Rational, Real
from exactbeads.reals.rational import decimal_places
from exactbeads.reals.text import exponent10
from exactbeads.views.subject import Subject

MAX_GAPS = 10**9
_MAX_TICKS = 10**12  # in one passage; JavaScript's numbers count exactly to 9,000 times that
_LAST_TICK = 2**51


def _tick(subject: Subject, reach: Real) -> Rational:
    least_gap = min(spans[0][1] for (s, t), spans in subject.sets.items() if s == t)
    if reach > least_gap * MAX_GAPS:
        raise LimitError(f"a passage lasts over {MAX_GAPS:,} times the least gap, which is past the page's limit")
    tick = subject.conditions.tick or mpq(10) ** (exponent10(least_gap) - 6)
    while reach > tick * _MAX_TICKS:
        tick *= 10
    return tick


def _blocked(intervals: Iterable[Interval], tick: Rational) -> list[list[int]]:
    """The first and the last forbidden multiple, 0 or more, in each interval that has one."""
    ends = ((max(0, math.floor(low / tick) + 1), math.ceil(high / tick) - 1) for low, high in intervals)
    return [[int(first), int(last)] for first, last in ends if first <= last]


def game_rules(subject: Subject) -> dict[str, Any]:
    """blocked[s][t] lists how many ticks a release on t may not come after one on s."""
    conditions, goal = subject.conditions, subject.result and subject.result.certificate.goal
    tick = _tick(subject, max(subject.lifetimes) + 2 * conditions.jitter)
    blocked: list[list[Any]] = [[[] for _ in range(subject.lanes)] for _ in range(subject.lanes)]
    for (s, t), spans in replace(conditions, tick=None).applied(subject.sets).items():
        if s == t:  # 0 collides too
            blocked[s][s] = _blocked([(Real(-tick), spans[0][1]), *spans.intervals[1:]], tick)
        else:
            blocked[s][t] = _blocked(spans, tick)
            blocked[t][s] = _blocked(((-high, -low) for low, high in reversed(spans.intervals)), tick)
    last = _LAST_TICK
    if conditions.lap is not None:
        last = math.ceil(conditions.lap / tick) - 1
    elif goal and goal.window is not None:
        last = min(last, math.floor(goal.window / tick))
    places = decimal_places(tick)
    top, bottom = (tick.numerator, tick.denominator) if places is None else ((tick * 10**places).numerator, 1)
    return {
        "tick": subject.unit.count(tick),
        "exactTick": {"top": str(top), "bottom": str(bottom), "places": places or 0},
        "waitsForTick": conditions.tick is not None,
        "jitter": subject.unit.count(conditions.jitter),
        "blocked": blocked,
        "lastTick": int(last),
        "mostBeads": goal.counts[0] if goal and goal.kind == "beads" else None,
        "lap": None if conditions.lap is None else subject.unit.count(conditions.lap),
    }
