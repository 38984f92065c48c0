"""Hold a user's function against exact arithmetic, and report the simplest input on which it fails."""

import json
import shlex
from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import Any, NamedTuple

from hypothesis import Phase, find, settings
from hypothesis import strategies as st
from hypothesis.errors import HypothesisException, NoSuchExample

from exactbeads.api.verifying import verify, verify_intervals
from exactbeads.formats.problem_json import problem_to_json
from exactbeads.formats.schedules import schedule_text
from exactbeads.model.errors import InputError, LimitError
from exactbeads.model.problem import Problem, as_problem
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.values import positive, whole
from exactbeads.model.verdict import Verdict
from exactbeads.reals import Number, Rational, Real
from exactbeads.reals.codec import encode
from exactbeads.reals.rational import rational_text
from exactbeads.testing.degenerate import degenerate_threads
from exactbeads.testing.routes import threads


class CounterexampleError(AssertionError):
    """`problem` is the shrunk input, and `json` its text, which the command line reads."""

    def __init__(self, message: str, problem: Problem, json: str) -> None:
        super().__init__(message, problem, json)
        self.problem, self.json = problem, json

    def __str__(self) -> str:
        return str(self.args[0])


class _Fault(NamedTuple):
    """What is wrong; and the answer's text and the options with which `verify` shows it."""

    complaint: str
    answer: str | None = None
    options: str = ""
    cause: Exception | None = None


def assert_intervals(
    function: Callable[[Any], Any],
    problems: st.SearchStrategy[Any] | None = None,
    *,
    tolerance: Number | None = None,
    max_examples: int = 300,
    seed: int = 0,
) -> None:
    """`function(problem)` must return the open forbidden intervals; if not, this raises CounterexampleError.

    Wrong stretches no longer than `tolerance` pass.
    `problems` defaults to ordinary and degenerate threads in the plane, at a speed of 1.
    """
    limit = None if tolerance is None else positive(tolerance, "tolerance", or_zero=True)

    def fault(problem: Problem, claim: Any) -> _Fault | None:
        claim = {pair: list(x) for pair, x in claim.items()} if isinstance(claim, Mapping) else claim
        verdict = verify_intervals(problem, claim, tolerance=limit)
        if verdict or verdict.within_tolerance:
            return None
        worst = verdict.findings[0]
        outcome = "collide" if worst.collision else "are safe"
        complaint = f"{worst.kind.replace('-', ' ')} by {worst.size:.3g}: beads {worst.witness:.20g} apart {outcome}"
        return _Fault(f"an interval is {complaint}", _claim_text(claim), "--intervals answer.json")

    _hunt(function, fault, problems, max_examples, seed)


def assert_solver(
    solver: Callable[[Any], Schedule | Result],
    problems: st.SearchStrategy[Any] | None = None,
    *,
    tolerance: Number | None = None,
    gap: Number | None = None,
    period: int | None = None,
    time_limit: Number = 5,
    max_examples: int = 300,
    seed: int = 0,
) -> None:
    """`solver(problem)` must return a feasible Schedule; if not, this raises CounterexampleError.

    With `tolerance`, moves of at most so much may be needed to make it feasible. With `gap`, it also fails if a
    verified schedule (of that `period`, if given) beats it by more than that share. `time_limit` is for each
    example's searches. `problems` defaults as for `assert_intervals`.
    """
    limit = None if tolerance is None else positive(tolerance, "tolerance", or_zero=True)
    share = None if gap is None else positive(gap, "gap", or_zero=True)
    if period is not None and share is None:
        raise InputError("period names the schedules that gap compares with; give gap too")
    options = "answer.json" + ("" if limit is None else f" --tolerance {rational_text(limit)}")
    options += " --optimality" * (share is not None) + f" --period {period}" * (period is not None)

    def fault(problem: Problem, answer: Any) -> _Fault | None:
        schedule = answer.schedule if isinstance(answer, Result) else answer
        verdict = verify(
            problem, schedule, tolerance=limit, optimality=share is not None, period=period, time_limit=time_limit
        )
        complaint = _complaint(verdict, share)
        return None if complaint is None else _Fault(complaint, schedule_text(schedule).replace("\n", ""), options)

    _hunt(solver, fault, problems, max_examples, seed)


def _complaint(verdict: Verdict, gap: Rational | None) -> str | None:
    if not verdict and not verdict.within_tolerance:
        depth = verdict.collision.depth if verdict.collision else None
        undecided = verdict.tolerance is not None and verdict.within_tolerance is None
        return (
            f"{verdict.reason}"
            + ("" if depth is None else f", {depth:.3g} inside a forbidden interval")
            + ", and no repair within the tolerance was found in time" * undecided
        )
    found = verdict.optimality
    if found is not None and gap is not None and found.value > found.best * (1 + gap):
        return f"its {found.goal.measure} is {found.value:.17g}, but {found.best:.17g} is feasible"
    return None


def _claim_text(claim: Any) -> str:
    def pairs(intervals: Any) -> list[list[Any]]:
        return [[end if isinstance(end, Real) else str(end) for end in interval] for interval in intervals]

    each = {f"{s},{t}": pairs(x) for (s, t), x in claim.items()} if isinstance(claim, Mapping) else pairs(claim)
    return json.dumps(encode({"intervals": each}, decimals=False))


def _hunt(
    function: Callable[[Any], Any],
    judge: Callable[[Problem, Any], _Fault | None],
    problems: st.SearchStrategy[Any] | None,
    max_examples: int,
    seed: int,
) -> None:
    if not callable(function) or not isinstance(problems, st.SearchStrategy | None):
        raise InputError("expected a function of one problem, and then a Hypothesis strategy for problems")
    if problems is None:
        problems = threads() | degenerate_threads().filter(lambda thread: thread.times is None)
    # Hypothesis ends by running the simplest failure again, so that is the last one here.
    failures: list[tuple[Problem, _Fault]] = []

    def fails(given: Any) -> bool:
        problem = as_problem(given)
        fault = _fault_of(function, judge, given, problem)
        if fault:
            failures[:] = [(problem, fault)]
        return fault is not None

    examples = whole(max_examples, "max_examples", 10**9)
    phases = Phase.generate, Phase.shrink
    effort = settings(max_examples=examples, phases=phases, deadline=None, database=None, derandomize=False)
    try:
        find(problems, fails, settings=effort, random=Random(seed))
    except NoSuchExample:
        return
    problem, fault = failures[0]
    text = json.dumps(encode(problem_to_json(problem), decimals=False))
    lines = [f"{fault.complaint}.", f"  echo {shlex.quote(text)} > input.json"]
    if fault.answer is not None:
        lines += [
            f"  echo {shlex.quote(fault.answer)} > answer.json",
            f"  exactbeads verify input.json {fault.options}",
        ]
    raise CounterexampleError("\n".join(lines), problem, text) from fault.cause


def _fault_of(
    function: Callable[[Any], Any], judge: Callable[[Problem, Any], _Fault | None], given: Any, problem: Problem
) -> _Fault | None:
    try:
        answer = function(given)
        answer = list(answer) if isinstance(answer, Iterator) else answer  # a generator fails only when read
    except HypothesisException:  # assume() skips an input
        raise
    except Exception as error:
        return _Fault(f"it raised {type(error).__name__}: {error}", cause=error)
    try:
        return judge(problem, answer)
    except LimitError:
        raise
    except InputError as error:
        return _Fault(f"its answer cannot be judged: {error}")
