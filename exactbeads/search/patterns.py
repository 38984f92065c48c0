"""Kernel: keep a schedule's pattern, that is, which side of each interval each pair is on, and tighten it."""

from typing import Any, NamedTuple

from exactbeads.search.constraints import FEASIBLE, Graph, add_edge, cycle_floor, cycle_turns, restart, settle
from exactbeads.search.tree import Rows


class Pattern(NamedTuple):
    graph: Graph
    ends: Any  # for each edge, 2·row for an interval's low end and 2·row + 1 for its high end
    r: Any
    parent: Any
    why: Any  # the length of the cycle that sets x, then its edges


def read_pattern(pattern: Pattern, rows: Rows, starts: Any, times: Any, cycle: float) -> int:
    """Constrain each bead's two neighbours around each interval. `cycle` is 0 for a batch. Returns the count."""
    graph, edges = pattern.graph, 0
    for bead in range(starts[len(starts) - 1]):
        graph.head[bead] = -1
    for row in range(len(rows.low)):
        first, stop = starts[rows.second[row]], starts[rows.second[row] + 1]
        for i in range(starts[rows.first[row]], starts[rows.first[row] + 1] if first < stop else 0):
            target = times[i] + (rows.low[row] + rows.high[row]) / 2
            k = int((target - times[first]) // cycle) if cycle else 0
            j, high = first, stop
            while j < high:
                middle = (j + high) // 2
                if times[middle] + k * cycle > target:
                    high = middle
                else:
                    j = middle + 1
            if cycle or j < stop:
                add_edge(graph, edges, i, j if j < stop else first, k if j < stop else k + 1, rows.high[row])
                pattern.ends[edges], edges = 2 * row + 1, edges + 1
            before, k = (j - 1, k) if j > first else (stop - 1, k - 1)
            if (cycle or j > first) and (before != i or k):
                add_edge(graph, edges, before, i, -k, -rows.low[row])
                pattern.ends[edges], edges = 2 * row, edges + 1
    return edges


def tighten(pattern: Pattern, beads: int, x: Any, whole: int, eps: Any) -> Any:
    """The least cycle time from x up that the constraints allow, with its releases in r; or −1."""
    graph, pattern.why[0] = pattern.graph, 0
    for _ in range(100 + 4 * beads):
        restart(graph, beads, pattern.r, pattern.parent, 0, eps * 0)
        length = settle(graph, beads, pattern.r, pattern.parent, 0, x, eps)
        if length == FEASIBLE:
            return x
        if length < 0 or cycle_turns(graph, length) <= 0:
            break
        x, pattern.why[0] = cycle_floor(graph, length, whole, eps), length
        for k in range(length):
            pattern.why[1 + k] = graph.cycle[k]
    return eps * 0 - 1
