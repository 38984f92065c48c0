"""Is a schedule feasible? If not, which two beads collide?"""

from dataclasses import replace
from itertools import chain

from exactbeads.checker.clashes import clashes
from exactbeads.checker.collisions import collision_sets
from exactbeads.model.errors import InputError
from exactbeads.model.forbidden import PairSets
from exactbeads.model.problem import Conditions, Problem, threads_of
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import BeadPair, Verdict
from exactbeads.reals import Real
from exactbeads.reals.rational import rational_text


def verify(problem: Problem, schedule: Schedule, conditions: Conditions, sets: PairSets | None = None) -> Verdict:
    """`sets`, if given, must be what collision_sets(problem) returned."""
    schedule, sets = fitted(problem, schedule, conditions), sets or collision_sets(problem)
    # The tick is tested apart, so that a clash here is a real collision.
    if clash := next(clashes(replace(conditions, tick=None).applied(sets), schedule), None):
        pair = BeadPair(clash.beads, clash.threads, clash.releases, clash.interval)
        return Verdict(False, reason=f"{pair.named(len(sets) > 1)} collide", clashes=1)
    if conditions.tick:
        for time in chain(*schedule.lanes, [schedule.cycle_time or Real(0)]):
            exact = time.as_rational()
            if exact is None or exact % conditions.tick:
                shown, tick = str(time) if exact is None else rational_text(exact), rational_text(conditions.tick)
                return Verdict(False, None, f"the time {shown} is not on the tick of {tick}")
    return Verdict(True)


def fitted(problem: Problem, schedule: Schedule, conditions: Conditions) -> Schedule:
    """The schedule, if it has the problem's shape. On a loop, its offsets within one lap."""
    given, lanes, lap = len(schedule.lanes), len(threads_of(problem)) or 1, conditions.lap
    if given != lanes:
        raise InputError(
            f"the schedule has releases for {given} thread{'s' * (given > 1)}, and the problem has {lanes}"
        )
    if lap is None:
        return schedule
    if schedule.cycle_time is not None and schedule.cycle_time != lap:
        raise InputError(
            f"the schedule repeats every {schedule.cycle_time:.20g}, which is not exactly the lap of {lap:.20g}; "
            "on a loop, give only the carriers' offsets, as releases"
        )
    return Schedule(releases=[time % lap for time in schedule.lanes[0]])
