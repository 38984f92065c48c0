"""Find a least cycle time from below, in strides.

A tree's size grows steeply with its cap, and a search under a poor cap can wander for long before it finds a
better schedule. So most of the work goes to trees with a cap a little above the proved bound. Each that closes
raises the bound, and the first that holds a schedule has a cap near the optimum. A small share goes to one tree
under the best known value, which settles easy cases at once and improves the schedule in hard ones.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactbeads.model import limits
from exactbeads.model.certificate import CycleStep
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Real
from exactbeads.search.explore import Exploration
from exactbeads.search.session import Session
from exactbeads.search.walk import Outcome

_FIRST_TRY = 1500  # nodes
_TOP_TOKENS = 2_000_000


class Climb:
    """`step.bound` is a value to get under. "closed" means that the least value, over 1 + `slack`, is proved."""

    def __init__(self, session: Session, step: CycleStep, keep: Callable[[Schedule], object], slack: Any = 0) -> None:
        self.session, self._step, self._keep, self._slack = session, step, keep, slack
        self._ceiling = step.bound / (1 + slack)
        self._top = self._start(self._ceiling)
        self._low: Exploration | None = None
        self._share = mpq(1, 100)
        self.nodes = 0

    def _start(self, cap: Real) -> Exploration:
        return Exploration(self.session, replace(self._step, bound=cap), self._found, self._slack)

    def _found(self, schedule: Schedule) -> None:
        self._keep(schedule)
        self.lower(schedule.mean_gap * schedule.beads)

    def lower(self, value: Real) -> None:
        """A schedule of this value is known."""
        self._ceiling = min(self._ceiling, value / (1 + self._slack))
        for search in filter(None, (self._top, self._low)):
            search.lower(value)

    def advance(self, nodes: int) -> Outcome:
        until = self.nodes + nodes
        if self.session.facts.cycle < self._ceiling:
            self._run(self._top, max(_FIRST_TRY, nodes // 16), _TOP_TOKENS)
        while self.session.facts.cycle < self._ceiling:
            if self.nodes >= until:
                return "paused"
            self._low = self._low or self._start(self._next_cap())
            outcome = self._run(self._low, until - self.nodes, limits.MAX_PROOF_TOKENS - self.session.tokens)
            if outcome == "too large":
                return outcome
            if outcome == "closed":
                self._share = min(self._share * 2, mpq(1, 25)) if self._low.nodes < _FIRST_TRY else mpq(1, 50)
                self._low = None
        return "closed"

    def _run(self, search: Exploration, nodes: int, tokens: int) -> Outcome:
        before = search.nodes
        outcome = search.advance(nodes, tokens, spread=search is self._low)
        self.nodes += search.nodes - before
        return "too large" if outcome == "closed" and not search.prove() else outcome

    def _next_cap(self) -> Real:
        unit = self.session.scene.tick or self.session.scene.scale / 10**9
        return min(self._ceiling, Real((self.session.facts.cycle * (1 + self._share) // unit + 1) * unit))
