"""`verify`."""

from collections.abc import Sequence

from exactbeads.checker import verifier
from exactbeads.model.errors import InputError
from exactbeads.model.problem import Conditions, Problem, as_problem
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Thread
from exactbeads.model.verdict import Verdict
from exactbeads.reals import Number


def verify(
    problem: Problem | Sequence[Thread],
    schedule: Schedule | Result,
    *,
    tick: Number | None = None,
    jitter: Number | None = None,
    loop: bool = False,
) -> Verdict:
    """Prove from the coordinates that a schedule is feasible, or find two beads that collide.

    >>> from exactbeads import Thread
    >>> verdict = verify(Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)]), Schedule(["2.9"]))
    >>> verdict.feasible, verdict.collision.beads
    (False, (0, 7))
    """
    problem = as_problem(problem)
    schedule = schedule.schedule if isinstance(schedule, Result) else schedule
    if not isinstance(schedule, Schedule):
        raise InputError("say what the numbers are: pass Schedule(gaps) or Schedule(releases=...)")
    return verifier.verify(problem, schedule, Conditions.of(problem, tick, jitter, loop))
