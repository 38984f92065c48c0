"""`solve` and its siblings. They join the stages, and do nothing else."""

import math
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any

from exactbeads.checker import certificates, verifier
from exactbeads.checker.trees import FalseProofError
from exactbeads.geometry import Engine, forbidden_sets
from exactbeads.model.certificate import Certificate
from exactbeads.model.errors import InputError, InternalError
from exactbeads.model.forbidden import ForbiddenSet, PairSets
from exactbeads.model.problem import Conditions, Goal, Problem
from exactbeads.model.result import CheckResult, Progress, Result, Verdict
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.values import positive
from exactbeads.reals import Number
from exactbeads.search import Session, search
from exactbeads.search.session import Clock, Stop

DEFAULT_TIME_LIMIT = 30


def as_problem(problem: Any) -> Problem:
    if isinstance(problem, Thread | Junction) or (isinstance(problem, ForbiddenSet) and not problem.signed):
        return problem
    if isinstance(problem, list | tuple) and problem and all(isinstance(item, Thread) for item in problem):
        return Junction(problem)
    raise InputError(
        f"the problem must be a Thread, several of them, or one thread's ForbiddenSet, not a {type(problem).__name__}; "
        "use exactbeads.read for a file"
    )


def solve(
    problem: Problem | Sequence[Thread],
    *,
    period: int | None = None,
    beads: int | None = None,
    window: Number | None = None,
    loop: bool = False,
    mix: Sequence[int] | None = None,
    gap: Number | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    tick: Number | None = None,
    jitter: Number | None = None,
    engine: Engine = "auto",
    cross_check: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    limit = math.inf if time_limit in (None, math.inf) else float(positive(time_limit, "time limit", or_zero=True))
    clock, problem = Clock(limit), as_problem(problem)
    goal = Goal.of(problem, period=period, beads=beads, window=window, loop=loop, mix=mix)
    conditions = Conditions.of(problem, tick, jitter, loop)
    slack = 0 if gap is None else positive(gap, "gap", or_zero=True)
    sets = forbidden_sets(problem, engine, cross_check)
    session = Session(sets, goal, conditions, clock, slack, progress)
    try:
        stopped = search(session)
        value, bound = session.value, session.facts.bound()
        certificate = Certificate(problem, conditions, goal, value, bound, value == bound, session.best, sets, tuple(session.steps))
        certificates.check_schedule(certificate)
        certificates.check_bound(certificate, session.facts)
    except FalseProofError as broken:
        raise InternalError(f"the checker refused the solver's own result: {broken}") from broken
    return Result(certificate, stopped, verified=True)
