"""How far a schedule is from the best of its class."""

from exactbeads.checker.trees import FalseProofError
from exactbeads.judging.case import Case
from exactbeads.model.errors import InputError, InternalError, located
from exactbeads.model.problem import Goal, Problem
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import Optimality
from exactbeads.search import Session, search
from exactbeads.search.session import Clock


def rivals(problem: Problem, schedule: Schedule, loop: bool, period: int | None) -> Goal:
    """The class of schedules to compare this one with."""
    repeats, several = schedule.cycle_time is not None, len(schedule.lanes) > 1
    with located("optimality"):
        if period is not None:
            goal = Goal.of(problem, period=period, loop=loop)
            if not repeats or period % schedule.beads:
                raise InputError(f"this schedule does not have the period {period}")
            return goal
        if several and not repeats:
            raise InputError("for several threads only a schedule with a cycle time can be compared")
        if several:
            return Goal.of(problem, mix=list(map(len, schedule.lanes)))
        return Goal.of(problem, loop=loop, beads=None if repeats or loop else schedule.beads)


def compared(case: Case, feasible: bool, goal: Goal, clock: Clock) -> Optimality:
    """The bound comes from the checker's rules, and the best schedule has been through the verifier."""
    session = Session(case.collisions, goal, case.conditions, clock)
    try:
        stopped = search(session)
    except FalseProofError as broken:
        raise InternalError(f"the checker refused the solver's own proof: {broken}") from broken
    value, best, bound = goal.value_of(case.schedule), session.value, session.facts.bound()
    if feasible:
        best = max(best, value) if goal.counts_beads else min(best, value)
    if not case.strict_verdict(session.best) or (best > bound if goal.counts_beads else best < bound):
        raise InternalError("the verifier and the search disagree on the best schedule")
    return Optimality(goal, value, best, bound, feasible and value == bound, stopped)
