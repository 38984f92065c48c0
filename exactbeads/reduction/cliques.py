"""The reduction from maximum clique (the paper's section 5.1).

Each node has a mark, and an apex that is joined to every node has the mark 0. Two releases are safe only if their
difference is within SLACK of the difference between the marks of two joined nodes, or is past the window.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import combinations, islice, pairwise
from typing import Any

from exactbeads.model import limits
from exactbeads.model.errors import InputError, InternalError
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Thread
from exactbeads.reals import Number, Real
from exactbeads.reduction.gadgets import thread_forbidding
from exactbeads.reduction.marks import marks

MAX_NODES = 100  # the marks grow like N⁵, and finding them takes seconds here
SCALE = 10  # makes the smallest gadget wider than a bead
SLACK = 1  # the paper's ε; three of them are below SCALE, so differences that add up round to ones that add up


@dataclass(frozen=True, repr=False)
class Reduction:
    """The most beads that `thread` takes within `window` is one more than the size of a maximum clique.

    `marks` has a release time for each node: those of a clique, and 0, make a feasible batch.
    """

    thread: Thread
    window: Real
    marks: dict[Hashable, int] = field(hash=False)
    _joined: dict[int, tuple[int, int]] = field(hash=False)  # from each safe difference to its two marks

    def clique(self, batch: Result | Schedule | Iterable[Number]) -> list[Any]:
        """The clique that a feasible batch within the window stands for, in the graph's order of nodes.

        A batch of k beads gives at least k − 1 nodes, so a largest batch gives a maximum clique.
        """
        releases = sorted(_releases(batch))
        if (span := releases[-1] - releases[0]) > self.window:
            raise InputError(f"the batch spans {span}, but only one within the window of {self.window} is a clique")
        chosen: set[int] = set()
        for early, late in combinations(releases, 2):
            nearest = SCALE * round((late - early) / SCALE)
            if nearest not in self._joined or abs(late - early - nearest) > SLACK:
                raise InputError(f"the beads released at {early} and {late} collide on this graph's thread")
            chosen.update(self._joined[nearest])
        joined = all(late - early in self._joined for early, late in combinations(sorted(chosen), 2))
        if len(releases) > 1 and not (joined and len(chosen) == len(releases)):
            raise InternalError("a feasible batch did not decode to a clique")
        return [node for node, mark in self.marks.items() if mark in chosen]

    def __repr__(self) -> str:
        return f"<Reduction: {len(self.marks)} nodes, a thread of {self.thread.edges:,} edges, window {self.window}>"


def reduce(graph: Any) -> Reduction:
    """The thread for a networkx graph, with 3 + 7N + 7M edges. Loops, repeats and directions of edges are ignored.

    >>> import networkx
    >>> reduction = reduce(networkx.Graph([("a", "b"), ("b", "c")]))
    >>> reduction, reduction.marks
    (<Reduction: 3 nodes, a thread of 38 edges, window 211>, {'a': 20, 'b': 50, 'c': 210})
    >>> reduction.clique([0, 50, 210])
    ['b', 'c']
    """
    import networkx

    if not isinstance(graph, networkx.Graph):
        raise InputError(f"expected a networkx graph, not a {type(graph).__name__}; networkx.Graph(edges) makes one")
    limits.within(len(graph), MAX_NODES, "nodes")
    *times, beyond = (SCALE * mark for mark in islice(marks(), len(graph) + 1))
    mark_of = dict(zip(graph, times))
    pairs = [(0, time) for time in times]
    pairs += [(mark_of[node], mark_of[other]) for node in graph for other in graph[node]]
    joined = {abs(one - two): (min(one, two), max(one, two)) for one, two in pairs if one != two}
    ends = [0, *(centre + side for centre in sorted(joined) for side in (-SLACK, SLACK)), beyond]
    thread = thread_forbidding(list(pairwise(ends))[::2])
    return Reduction(thread, Real(max(times, default=0) + SLACK), mark_of, joined)


def _releases(batch: Result | Schedule | Iterable[Number]) -> tuple[Real, ...]:
    schedule = batch.schedule if isinstance(batch, Result) else batch
    schedule = schedule if isinstance(schedule, Schedule) else Schedule(releases=schedule)
    if schedule.cycle_time is not None or len(schedule.lanes) > 1:
        raise InputError("expected one batch of releases, as `solve --window` gives, not a repeating schedule or a mix")
    return schedule.lanes[0]
