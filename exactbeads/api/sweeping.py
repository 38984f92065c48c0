"""`sweep`: one `solve` for each of several separations."""

import math
import threading
from collections.abc import Sequence
from typing import Any

from exactbeads.api.solving import DEFAULT_TIME_LIMIT, check, seconds, solve
from exactbeads.model import limits
from exactbeads.model.errors import InputError, InternalError
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.problem import Conditions, Problem, as_problem
from exactbeads.model.result import Progress, Result
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.values import listed, positive
from exactbeads.reals import Number
from exactbeads.search.session import Clock
from exactbeads.workers import Pool, Task, open_pool


def sweep(
    problem: Problem | Sequence[Thread],
    separation: Sequence[Number],
    *,
    time_limit: Number | None = DEFAULT_TIME_LIMIT,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Any = None,
    **options: Any,
) -> list[Result]:
    """`solve` for each separation, with its options. The rows share the time limit; Ctrl-C keeps those begun.

    >>> [str(result.mean_gap) for result in sweep(Thread([(0, 0), (9, 0), (9, 9)]), [1, 2])]
    ['√2', '2√2']
    """
    clock, problem = Clock(seconds(time_limit)), as_problem(problem)
    if isinstance(problem, ForbiddenSet):
        raise InputError("a sweep needs a route: given intervals have no separation to vary")
    if "certificate" in options:
        raise InputError("each row of a sweep has its own certificate; save them with write_certificate")
    values = [positive(value, "separation") for value in listed(separation, "separations", limits.MAX_SWEEP)]
    rows = [
        problem.replace(separation=x) if isinstance(problem, Thread) else Junction(problem.threads, x) for x in values
    ]
    results: list[Result] = []
    with open_pool(workers, scheduler, executor) as pool:
        try:
            if pool:
                _spread(rows, clock, pool, options, results)
            while len(results) < len(rows) and not (results and results[-1].stopped == "interrupt"):
                results.append(solve(rows[len(results)], time_limit=clock.left / (len(rows) - len(results)), **options))
        except KeyboardInterrupt:
            if not results:
                raise
    return results


def solve_row(problem: Problem, options: dict[str, Any]) -> Result:
    return solve(problem, **options)


def _spread(rows: Sequence[Problem], clock: Clock, pool: Pool, options: dict[str, Any], results: list[Result]) -> None:
    interrupted = threading.Event()

    def watch(_: Progress) -> None:
        if interrupted.is_set():  # only the main thread hears Ctrl-C
            raise KeyboardInterrupt

    share = clock.left / max(1, math.ceil(len(rows) / pool.size))
    options = {**options, "time_limit": share, "progress": watch if pool.in_process else None}
    tasks = [Task(pool, solve_row, row, options) for row in rows]
    try:
        for row, task in zip(rows, tasks):
            try:
                result = task.result()
            except KeyboardInterrupt:
                if not pool.in_process:
                    raise
                interrupted.set()
                result = task.result()
            asked = Conditions.of(row, options.get("tick"), options.get("jitter"), options.get("loop", False))
            if not pool.in_process and not (check(result.certificate, row) and result.certificate.conditions == asked):
                raise InternalError("the checker refused a worker's result")
            results.append(result)
            if result.stopped == "interrupt":
                return
    finally:
        interrupted.set()
        for task in tasks:
            task.cancel()
