"""A schedule to judge, with what every part of the judgement needs."""

from dataclasses import replace

from exactbeads.checker import verifier
from exactbeads.checker.clashes import Timeline
from exactbeads.checker.collisions import collision_sets
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.problem import Conditions, Problem
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import Verdict


class Case:
    """`collisions` are the problem's own sets. `sets` are what differences must avoid, the tick aside."""

    def __init__(self, problem: Problem, schedule: Schedule, conditions: Conditions) -> None:
        self.problem, self.conditions = problem, conditions
        self.schedule = verifier.fitted(problem, schedule, conditions)
        self.collisions = collision_sets(problem)
        self.sets = replace(conditions, tick=None).applied(self.collisions)
        if conditions.lap is not None and self.sets[0, 0][-1][1] == conditions.lap:
            # A carrier that is nearly a lap ahead cannot escape by drawing further ahead.
            *others, (low, _) = self.sets[0, 0]
            self.sets = {(0, 0): ForbiddenSet.of([*others, (low, 4 * conditions.lap)])}
        self.timeline = Timeline(self.sets, self.schedule)

    def strict_verdict(self, schedule: Schedule) -> Verdict:
        return verifier.verify(self.problem, schedule, self.conditions, self.collisions)
