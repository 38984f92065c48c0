"""Releases within given ranges that meet a set of demands: branch on the choices, Bellman-Ford on the rest.

The numbers are all integers (a grid) or all exact, so when every branch fails, that is a proof.
The cycle time starts where it was given, and moves only as far as some failed path or cycle of edges forces.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from exactbeads.judging.demands import Demands, Edge

_POLL_STEPS = 1 << 12


class Range(NamedTuple):
    """Bounds and a preferred value: single numbers for the cycle time, and lists for the releases."""

    low: Any
    wanted: Any
    high: Any


class _Conflict(NamedTuple):
    """Edges that overshoot by `excess`, and by `turns` less for each unit added to the cycle time."""

    excess: Any
    turns: int


class _System:
    """The least releases from `lows` on that satisfy the edges, kept up to date and able to step back."""

    def __init__(self, edges: Iterable[Edge], costs: Sequence[Any], lows: list[Any], highs: list[Any]) -> None:
        self.costs, self.lows, self.highs = costs, lows, highs
        self.leaving: dict[int, list[Edge]] = defaultdict(list)
        for edge in edges:
            self.leaving[edge[0]].append(edge)
        self.times = list(lows)
        self.causes: list[Edge | None] = [None] * len(lows)
        self.trail: list[tuple[int, Any, Edge | None]] | None = None

    def set(self, bead: int, time: Any, cause: Edge | None) -> None:
        if self.trail is not None:
            self.trail.append((bead, self.times[bead], self.causes[bead]))
        self.times[bead], self.causes[bead] = time, cause

    def undo(self, length: int) -> None:
        while self.trail and len(self.trail) > length:
            bead, self.times[bead], self.causes[bead] = self.trail.pop()

    def length(self, edge: Edge, cycle: Any) -> Any:
        return self.costs[edge[3]] - cycle * edge[2] if edge[2] else self.costs[edge[3]]

    def settle(self, beads: Iterable[int], cycle: Any, poll: Callable[[], None]) -> _Conflict | None:
        queue, times = deque(beads), self.times
        waiting, steps, next_look = set(queue), 0, 8
        while queue:
            waiting.remove(bead := queue.popleft())
            for edge in self.leaving.get(bead, ()):
                later, time = edge[1], times[bead] + self.length(edge, cycle)
                steps += 1
                if not steps % _POLL_STEPS:
                    poll()
                if time > times[later]:
                    self.set(later, time, edge)
                    if time > self.highs[later] or steps >= next_look:
                        next_look = 2 * steps  # a cycle that gains 1e-16 a round must not run up to the bound
                        if conflict := self._conflict(later, cycle):
                            return conflict
                    if later not in waiting:
                        waiting.add(later)
                        queue.append(later)
        return None

    def _conflict(self, last: int, cycle: Any) -> _Conflict | None:
        """The cycle of causes behind this bead; or else their path, if it pushes the bead out of its range."""
        path: list[Edge] = []
        bead, seen = last, {}
        while bead not in seen and (cause := self.causes[bead]) is not None:
            seen[bead] = len(path)
            path.append(cause)
            bead = cause[0]
        if bead in seen:
            path, ends = path[seen[bead] :], 0
        elif self.times[last] > self.highs[last]:
            ends = self.lows[bead] - self.highs[last]
        else:
            return None
        return _Conflict(sum((self.length(edge, cycle) for edge in path), ends), sum(edge[2] for edge in path))


class Fitting:
    """`over(a, b)` is a / b, rounded up on a grid. `poll` is called at each branch and in long loops, and may raise."""

    def __init__(
        self,
        demands: Demands,
        costs: Sequence[Any],
        releases: Range,
        cycle: Range,
        over: Callable[[Any, int], Any],
        poll: Callable[[], None],
    ) -> None:
        self.demands, self.releases, self.cycle, self.over, self.poll = demands, releases, cycle, over, poll
        self.system = _System(demands.edges, costs, releases.low, releases.high)

    def solve(self) -> tuple[list[Any], Any] | None:
        """The releases and the cycle time, or None if there are none."""
        if self.cycle.low > self.cycle.high or not self._settle(range(len(self.releases.low))):
            return None
        for choices in _independent(self.demands, self.cycle.low != self.cycle.high):
            self.system.trail = []
            if not self._choose(choices):
                return None
        return self._near_wanted(), self.cycle.wanted

    def _settle(self, beads: Iterable[int]) -> bool:
        system = self.system
        while conflict := system.settle(beads, self.cycle.wanted, self.poll):
            (low, cycle, high), (excess, turns) = self.cycle, conflict
            if turns > 0:
                low = cycle = cycle + self.over(excess, turns)
            elif turns < 0:
                high = cycle = cycle - self.over(excess, -turns)
            if not turns or low > high:
                return False
            self.cycle, beads = Range(low, cycle, high), range(len(system.times))
            for bead in beads:
                system.set(bead, system.lows[bead], None)
            self.poll()
        return True

    def _sides(self, choice: Edge) -> list[tuple[Any, Edge]]:
        """The choice's two edges, each with how much it now lacks; the nearer one first."""
        i, j, k, cost = choice
        times, edges = self.system.times, (choice, (j, i, -k, cost + 1))
        return sorted((times[e[0]] + self.system.length(e, self.cycle.wanted) - times[e[1]], e) for e in edges)

    def _choose(self, choices: list[Edge]) -> bool:
        """Depth first. It goes round the choices, and ends after a whole round with none broken."""
        system, place, sound = self.system, 0, 0
        branches: list[tuple[int, Range, int, Edge, Edge | None]] = []
        while sound < len(choices):
            place, sound = (place + 1) % len(choices), sound + 1
            if not sound % _POLL_STEPS:
                self.poll()
            other: Edge | None
            (lack, edge), (_, other) = self._sides(choices[place])
            if lack <= 0:
                continue
            sound = 0
            while True:
                self.poll()
                branches.append((len(system.trail or ()), self.cycle, place, edge, other))
                system.leaving[edge[0]].append(edge)
                if self._settle([edge[0]]):
                    break
                other = None
                while other is None:
                    if not branches:
                        return False
                    length, self.cycle, place, edge, other = branches.pop()
                    system.leaving[edge[0]].pop()
                    system.undo(length)
                edge, other = other, None
        return True

    def _near_wanted(self) -> list[Any]:
        """With each choice kept as it is: no bead earlier than wanted unless it must be, nor later than need be."""
        edges = [*self.demands.edges, *(self._sides(choice)[0][1] for choice in self.demands.choices)]
        (lows, wanted, highs), costs, beads = self.releases, self.system.costs, range(len(self.releases.low))
        backward = _System(((j, i, k, c) for i, j, k, c in edges), costs, [-x for x in highs], [-x for x in lows])
        backward.settle(reversed(beads), self.cycle.wanted, self.poll)
        forward = _System(edges, costs, [min(x, -latest) for x, latest in zip(wanted, backward.times)], highs)
        forward.settle(beads, self.cycle.wanted, self.poll)
        return forward.times


def _independent(demands: Demands, share_cycle: bool) -> Iterable[list[Edge]]:
    """The choices in groups that have no bearing on each other, so that failure in one retries no other."""
    if share_cycle or not demands.choices:
        return [demands.choices]
    leaders: dict[int, int] = {}

    def leader(bead: int) -> int:
        while (above := leaders.get(bead, bead)) != bead:
            leaders[bead] = bead = leaders.get(above, above)
        return bead

    for i, j, _, _ in (*demands.edges, *demands.choices):
        leaders[leader(j)] = leader(i)
    groups = defaultdict(list)
    for choice in demands.choices:
        groups[leader(choice[0])].append(choice)
    return groups.values()
