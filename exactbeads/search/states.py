"""All schedules on a grid of time: search the states that stay ahead of the best pace.

A state is the set of coming ticks that earlier beads block. Its lead is how far ahead of the pace it
can be reached. A cycle that gains lead is a better schedule; with none, the leads stop growing and their
table is the proof. Unlike the tree, this always ends, and it visits a small part of the whole state graph.
"""

import math
from heapq import heappop, heappush

from exactbeads.checker.rules import MAX_STATE_WORK
from exactbeads.model.certificate import StatesStep
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Real
from exactbeads.search.realise import shortest_period
from exactbeads.search.session import Session

_MAX_TICKS = 512
_MAX_STATES = 1_500_000


class StateSearch:
    def __init__(self, session: Session, grid: Real) -> None:
        self.session, self.grid, self.fresh = session, grid, 1
        for low, high in session.scene.sets[0, 0]:
            self.fresh |= (1 << high // grid) - (2 << low // grid)
        self._restart()

    @classmethod
    def on_common_grid(cls, session: Session) -> "StateSearch | None":
        ends = [end for span in session.scene.sets[0, 0] for end in span]
        if len(ends) > 2 * _MAX_TICKS or any((end * 720720 * 10**9) // 1 != end * 720720 * 10**9 for end in ends):
            return None
        whole = [end * 720720 * 10**9 // 1 for end in ends]
        step = math.gcd(*whole)
        return cls(session, Real(step) / (720720 * 10**9)) if whole[-1] <= _MAX_TICKS * step else None

    def _restart(self) -> None:
        self.pace = self.session.value
        self.leads, self.heap = {self.fresh: 0}, [(0, self.fresh)]
        self.came: dict[int, tuple[int, int]] = {}

    def advance(self, budget: int) -> bool:
        """Expand so many states. False once the table is too large to go on."""
        most = min(_MAX_STATES, MAX_STATE_WORK // self.fresh.bit_length())
        while budget > 0 and not self.session.done and len(self.leads) < most:
            if self.pace != self.session.value:
                self._restart()
            self.session.poll()
            if gaps := self._expand(512):
                self.session.offer(shortest_period(Schedule([self.grid * gap for gap in gaps])))
            elif not self.heap:
                self.session.prove(StatesStep(0, self.grid, self.pace, sorted(self.leads.items())))
            budget -= 512
        return len(self.leads) < most

    def _expand(self, count: int) -> list[int]:
        """The gaps of a better cycle, if one turns up."""
        pace = (self.pace / self.grid).as_rational()
        gain, cost = int(pace.numerator), int(pace.denominator)  # type: ignore[union-attr]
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
