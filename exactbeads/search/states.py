"""All schedules on a grid of time: search the states that stay ahead of the best pace.

A state is the set of coming ticks that earlier beads block. Its lead is how far ahead of the pace it
can be reached. A cycle that gains lead is a better schedule; with none, the leads stop growing and their
table is the proof. Unlike the tree, this always ends, and it visits a small part of the whole state graph.
"""

from functools import partial
from heapq import heappop, heappush

from gmpy2 import gcd, lcm, mpq

from exactbeads.checker.rules import MAX_STATE_WORK
from exactbeads.model.certificate import StatesStep
from exactbeads.model.schedule import Schedule
from exactbeads.model.values import exact_rational
from exactbeads.reals import Rational, Real
from exactbeads.search.realise import shortest_period
from exactbeads.search.session import Session

_MAX_TICKS = 512
_MAX_STATES = 1_500_000


class StateSearch:
    def __init__(self, session: Session, grid: Real) -> None:
        self.session, self.grid, self.fresh = session, grid, 1
        for low, high in session.scene.sets[0, 0]:
            self.fresh |= (1 << high // grid) - (2 << low // grid)
        self._restart(exact_rational(session.value / grid))

    @classmethod
    def on_common_grid(cls, session: Session) -> "StateSearch | None":
        """None unless every endpoint is a multiple of one rational, and the last not too large a one."""
        spans, grid = session.scene.sets[0, 0], mpq(0)
        for end in (end for span in spans for end in span):
            if (exact := end.as_rational()) is None:
                return None
            grid = mpq(gcd(grid.numerator, exact.numerator), lcm(grid.denominator, exact.denominator))
            if exact > grid * _MAX_TICKS:
                return None
        return cls(session, Real(grid))

    def _restart(self, pace: Rational) -> None:
        self.pace = pace  # in ticks of the grid
        self.leads, self.heap = {self.fresh: 0}, [(0, self.fresh)]
        self.came: dict[int, tuple[int, int]] = {}

    def advance(self, budget: int) -> bool:
        """Expand so many states. False once the table is too large to go on."""
        session, most = self.session, min(_MAX_STATES, MAX_STATE_WORK // self.fresh.bit_length())
        if (best := exact_rational(session.value / self.grid)) < self.pace:
            self._restart(best)
        enough = session.facts.bound() * (1 + session.gap) / self.grid
        while self.heap and budget > 0 and len(self.leads) < most and enough < self.pace:
            session.poll()
            if gaps := self._expand(256):
                self._restart(mpq(sum(gaps), len(gaps)))
                session.pending = partial(self._offer, gaps)
            budget -= 64 if gaps else 256
        session.flush()
        if not self.heap:
            session.prove(StatesStep(0, self.grid, self.grid * self.pace, sorted(self.leads.items())))
        return len(self.leads) < most

    def _offer(self, gaps: list[int]) -> None:
        self.session.offer(shortest_period(Schedule([self.grid * gap for gap in gaps])))

    def _expand(self, count: int) -> list[int]:
        """The gaps of a better cycle, if one turns up."""
        gain, cost = int(self.pace.numerator), int(self.pace.denominator)
        leads, heap, came, fresh = self.leads, self.heap, self.came, self.fresh
        longest = fresh.bit_length()
        while heap and count:
            lead, state = heappop(heap)
            if -lead != leads[state]:
                continue
            count, reach = count - 1, gain - lead
            for gap in range(1, min(longest, (reach - 1) // cost) + 1):
                if state >> gap & 1:
                    continue
                after, ahead = state >> gap | fresh, reach - gap * cost
                known = leads.get(after, -1)
                if known < ahead:
                    if known >= 0 and (cycle := self._way(after, state)) is not None:
                        return [*cycle, gap]
                    leads[after], came[after] = ahead, (state, gap)
                    heappush(heap, (-ahead, after))
        return []

    def _way(self, start: int, state: int) -> list[int] | None:
        gaps = []
        while state != start:
            if state not in self.came:
                return None
            state, gap = self.came[state]
            gaps.append(gap)
        return gaps[::-1]
