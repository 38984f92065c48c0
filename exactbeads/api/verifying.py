"""`verify` and `verify_intervals`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from exactbeads.api.solving import DEFAULT_TIME_LIMIT, seconds
from exactbeads.judging import intervals as claims
from exactbeads.judging.case import Case
from exactbeads.judging.margins import measured
from exactbeads.judging.optimality import compared, rivals
from exactbeads.judging.repair import Repair, repaired
from exactbeads.model.errors import InputError
from exactbeads.model.problem import Conditions, Problem, as_problem
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Thread
from exactbeads.model.values import positive
from exactbeads.model.verdict import IntervalsVerdict, Verdict
from exactbeads.reals import ZERO, Number
from exactbeads.search.session import Clock


def verify(
    problem: Problem | Sequence[Thread],
    schedule: Schedule | Result,
    *,
    tick: Number | None = None,
    jitter: Number | None = None,
    loop: bool = False,
    tolerance: Number | None = None,
    repair: bool = False,
    optimality: bool = False,
    period: int | None = None,
    time_limit: Number | None = DEFAULT_TIME_LIMIT,
) -> Verdict:
    """Prove from the coordinates that a schedule is feasible, or find two beads that collide.

    The options add to that verdict and never change it. `tolerance` asks whether moving no release, nor the
    cycle time, by more than so much makes it feasible; `repair` returns such a schedule. `optimality` compares
    it with a proved bound, on request among the schedules of one `period`. Those searches end at `time_limit`.

    >>> from exactbeads import Thread
    >>> thread = Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)])
    >>> verify(thread, Schedule(["2.9"]))
    <Verdict: not feasible, beads 0 and 7 collide>
    >>> verify(thread, Schedule(["2.9"]), tolerance="0.2", repair=True).repaired
    <Schedule: 1 every 3.0592>
    """
    clock, problem = Clock(seconds(time_limit)), as_problem(problem)
    schedule = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(schedule, Schedule):
        raise InputError("say what the numbers are: pass Schedule(gaps) or Schedule(releases=...)")
    if period is not None and not optimality:
        raise InputError("period names the schedules that optimality compares with; ask for optimality too")
    limit = None if tolerance is None else positive(tolerance, "tolerance", or_zero=True)
    case = Case(problem, schedule, Conditions.of(problem, tick, jitter, loop))
    goal = rivals(problem, schedule, loop, period) if optimality else None
    verdict = measured(case)
    if repair or limit is not None:
        share = Clock(clock.left / 2) if goal else clock
        found = Repair(True, schedule, ZERO) if verdict else repaired(case, verdict.collision, limit, share)
        within = None if limit is None else found.exists
        verdict = replace(verdict, tolerance=limit, within_tolerance=within, largest_move=found.largest_move)
        if repair:
            verdict = replace(verdict, repaired=found.schedule, repairable=found.exists)
    return replace(verdict, optimality=compared(case, verdict.feasible, goal, clock)) if goal else verdict


def verify_intervals(
    problem: Problem | Sequence[Thread],
    intervals: Iterable[Sequence[Number]] | Mapping[tuple[int, int], Iterable[Sequence[Number]]],
    *,
    tolerance: Number | None = None,
) -> IntervalsVerdict:
    """Judge a claimed list of open forbidden intervals; for several threads, a list for each pair (s, t).

    >>> from exactbeads import Thread
    >>> verify_intervals(Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)]), [(0, 1.5)]).findings
    (<Finding: missing by 2.83 at 20>, <Finding: too-wide by 0.0858 at 1.46>)
    """
    limit = None if tolerance is None else positive(tolerance, "tolerance", or_zero=True)
    return claims.judged(as_problem(problem), intervals, limit)
