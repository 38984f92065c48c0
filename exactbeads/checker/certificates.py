"""Recheck a certificate from the coordinates up, in one pass."""

from exactbeads.checker.collisions import collision_sets
from exactbeads.checker.rules import Facts
from exactbeads.checker.trees import FalseProofError, require
from exactbeads.checker.verifier import verify
from exactbeads.model.certificate import Certificate
from exactbeads.model.problem import Conditions, Problem
from exactbeads.model.result import CheckResult


def check(certificate: Certificate, problem: Problem | None = None) -> CheckResult:
    try:
        require(problem is None or problem == certificate.problem, "it is about another problem")
        check_schedule(certificate)
        sets = certificate.conditions.applied(certificate.forbidden)
        facts = Facts(sets, certificate.goal, certificate.conditions)
        for number, step in enumerate(certificate.proof, 1):
            try:
                facts.apply(step)
            except FalseProofError as broken:
                raise FalseProofError(f"step {number}: {broken}") from None
        check_bound(certificate, facts)
    except FalseProofError as broken:
        return CheckResult(False, certificate.claim, str(broken))
    return CheckResult(True, certificate.claim)


def check_schedule(certificate: Certificate) -> None:
    """The stated intervals are the problem's, and the schedule is feasible, in the class, and of the value."""
    problem, conditions, goal = certificate.problem, certificate.conditions, certificate.goal
    schedule, cycle = certificate.schedule, certificate.schedule.cycle_time
    fitting = Conditions.of(problem, conditions.tick, conditions.jitter, goal.kind == "loop")
    require(conditions == fitting, "the conditions are not those of the problem")
    require(certificate.forbidden == collision_sets(problem), "the forbidden intervals are not the problem's")
    lanes = sum(s == t for s, t in certificate.forbidden)
    sizes = tuple(map(len, schedule.lanes))
    require(len(sizes) == lanes and (lanes == 1 or goal.kind == "mix"), "the schedule has other threads")
    require((cycle is None) == (goal.kind in ("beads", "window", "loop")), "the schedule is of another kind")
    if goal.kind == "period":
        require(goal.counts[0] % sizes[0] == 0, "the schedule has another period")
    elif goal.kind in ("beads", "mix"):
        require(goal.counts == sizes, "the schedule has another number of beads")
    elif goal.kind == "window":
        require(goal.window is not None and schedule.span <= goal.window, "the batch is wider than the window")
    require(goal.value_of(schedule) == certificate.value, "the schedule does not have the value claimed")
    verdict = verify(problem, schedule, conditions, certificate.forbidden)
    require(verdict.feasible, f"the schedule is not feasible: {verdict.reason}")


def check_bound(certificate: Certificate, facts: Facts) -> None:
    proved, claimed = facts.bound(), certificate.bound
    at_most = certificate.goal.counts_beads
    require(proved <= claimed if at_most else proved >= claimed, "the proof does not reach the bound claimed")
    require(certificate.optimal == (claimed == certificate.value), "optimal is claimed, or denied, wrongly")
