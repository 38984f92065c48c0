"""`forbidden`, `solve`, `sweep` and `check`."""

import math
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, overload

from exactbeads.checker import certificates
from exactbeads.checker.trees import FalseProofError
from exactbeads.formats.certificate_json import read_certificate, write_certificate
from exactbeads.formats.files import Source, check_writable
from exactbeads.geometry import Engine, forbidden_sets
from exactbeads.model.certificate import Certificate
from exactbeads.model.errors import InputError, InternalError
from exactbeads.model.forbidden import ForbiddenSet, PairSets
from exactbeads.model.problem import Conditions, Goal, Problem, as_problem, threads_of
from exactbeads.model.result import CheckResult, Progress, Result
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.values import positive
from exactbeads.reals import Number
from exactbeads.search import Session, search
from exactbeads.search.session import Clock, Stop
from exactbeads.workers import Pool, open_pool

DEFAULT_TIME_LIMIT = 30
_QUICK_EXACT_EDGES = 3000


@overload
def forbidden(problem: Thread | ForbiddenSet, *, engine: Engine = ..., cross_check: bool = ...) -> ForbiddenSet: ...
@overload
def forbidden(problem: Junction | Sequence[Thread], *, engine: Engine = ..., cross_check: bool = ...) -> PairSets: ...
def forbidden(problem: Any, *, engine: Engine = "auto", cross_check: bool = False) -> ForbiddenSet | PairSets:
    """The release differences at which two beads collide. For several threads, a set for each pair (s, t).

    >>> for low, high in forbidden(Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)])):
    ...     print(low, "to", high)
    0 to √2
    20 - √2 to 20 + √2
    """
    problem = as_problem(problem)
    sets = forbidden_sets(problem, engine, cross_check)
    return sets if isinstance(problem, Junction) else sets[0, 0] if isinstance(problem, Thread) else problem


def solve(
    problem: Problem | Sequence[Thread],
    *,
    period: int | None = None,
    beads: int | None = None,
    window: Number | None = None,
    loop: bool = False,
    mix: Sequence[int] | None = None,
    gap: Number | None = None,
    time_limit: Number | None = DEFAULT_TIME_LIMIT,
    tick: Number | None = None,
    jitter: Number | None = None,
    engine: Engine = "auto",
    cross_check: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Any = None,
    certificate: Source | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best schedule, verified, with a proved bound.

    The class of schedules is all of them, unless one of `period`, `beads`, `window`, `loop` or `mix` is given.
    The search ends when value and bound meet, or are within the share `gap` of each other, or after
    `time_limit` seconds (None for no limit), or at Ctrl-C. `certificate` names a file to write.
    `workers` spreads long work over threads; `scheduler` (an address) or `executor` over a Dask cluster.

    >>> result = solve(Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)]), period=2)
    >>> print(result.mean_gap, result.optimal)
    5/2 + √2/4 True
    """
    clock, problem = Clock(seconds(time_limit)), as_problem(problem)
    goal = Goal.of(problem, period=period, beads=beads, window=window, loop=loop, mix=mix)
    conditions = Conditions.of(problem, tick, jitter, loop)
    slack = 0 if gap is None else positive(gap, "gap", or_zero=True)
    if certificate is not None:
        check_writable(certificate)
    try:
        with open_pool(workers, scheduler, executor) as pool:
            sets = _sets_in_time(problem, engine, cross_check, clock, pool)
            session = Session(sets, goal, conditions, clock, slack, progress, pool)
            stopped = search(session)
        value, bound, proof = session.value, session.facts.bound(), tuple(session.steps)
        made = Certificate(problem, conditions, goal, value, bound, value == bound, session.best, sets, proof)
        certificates.check_schedule(made)
        certificates.check_bound(made, session.facts)
    except FalseProofError as broken:
        raise InternalError(f"the checker refused the solver's own result: {broken}") from broken
    if certificate is not None:
        write_certificate(made, certificate)
    return Result(made, stopped, verified=True)


def seconds(time_limit: Number | None) -> float:
    if time_limit is None or time_limit in (math.inf, "inf", "none"):
        return math.inf
    return float(min(positive(time_limit, "time limit", or_zero=True), 10**12))


def _sets_in_time(problem: Problem, engine: Engine, cross_check: bool, clock: Clock, pool: Pool | None) -> PairSets:
    """No schedule can be given without the sets. A near deadline can only cut short the wait for the compiler."""
    if engine == "auto" and sum(thread.edges for thread in threads_of(problem)) <= _QUICK_EXACT_EDGES:
        try:
            return forbidden_sets(problem, engine, cross_check, Clock(clock.left / 3).poll, pool)
        except Stop:
            engine = "exact"
    return forbidden_sets(problem, engine, cross_check, pool=pool)


def check(
    certificate: Certificate | Source | dict[str, Any], problem: Problem | Sequence[Thread] | None = None
) -> CheckResult:
    """Recheck a certificate, a certificate file, or its parsed JSON. With `problem`, also that it is about that.

    A false proof gives a result that is not `valid`; a file that cannot be read raises.

    >>> check(solve(ForbiddenSet.from_latencies([1, 5, 6, 8])).certificate).claim
    'a mean gap of 3.5 is feasible, and optimal among all schedules on a tick of 1'
    """
    if not isinstance(certificate, Certificate):
        if not isinstance(certificate, str | PathLike | dict):
            raise InputError(f"expected a certificate or its file, not a {type(certificate).__name__}")
        certificate = read_certificate(certificate)
    return certificates.check(certificate, None if problem is None else as_problem(problem))
