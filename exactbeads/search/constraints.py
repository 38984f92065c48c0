"""Kernel: difference constraints r[dst] − r[src] + wind·x ≥ cost, by Bellman-Ford.

Like every kernel it runs interpreted or compiled on floats, with a tolerance `eps`, and interpreted on Reals
with eps = 0. What floats find is only a proposal.
"""

from typing import Any, NamedTuple

FEASIBLE, STALLED = 0, -1


class Graph(NamedTuple):
    src: Any
    dst: Any
    wind: Any
    cost: Any
    link: Any  # the next edge from the same bead, or −1
    head: Any  # each bead's latest edge, or −1
    dirty: Any  # the beads whose edges must be looked at again
    cycle: Any  # the edges of the cycle last found, in order


def add_edge(graph: Graph, edge: int, src: int, dst: int, wind: int, cost: Any) -> None:
    graph.src[edge], graph.dst[edge], graph.wind[edge], graph.cost[edge] = src, dst, wind, cost
    graph.link[edge], graph.head[src] = graph.head[src], edge


def restart(graph: Graph, beads: int, r: Any, parent: Any, at: int, zero: Any) -> None:
    for bead in range(beads):
        r[at + bead], parent[at + bead], graph.dirty[bead] = zero, -1, 1


def settle(graph: Graph, beads: int, r: Any, parent: Any, at: int, x: Any, eps: Any) -> int:
    """Raise r[at:] to the earliest releases. Returns FEASIBLE, STALLED, or the length of a cycle that fails."""
    lowest = 0
    for _ in range(2 * beads + 8):
        first, lowest = lowest, beads
        for u in range(first, beads):
            if not graph.dirty[u]:
                continue
            graph.dirty[u] = 0
            edge = graph.head[u]
            while edge >= 0:
                v, wind = graph.dst[edge], graph.wind[edge]
                time = r[at + u] + (graph.cost[edge] - x * wind if wind else graph.cost[edge])
                if time > r[at + v] + eps:
                    r[at + v], parent[at + v], graph.dirty[v] = time, edge, 1
                    if v <= u:  # every cycle has an edge that does not go forward
                        lowest = min(lowest, v)
                        length = _cycle_through(graph, beads, parent, at, v)
                        if length:
                            return length
                edge = graph.link[edge]
        if lowest == beads:
            return FEASIBLE
    return STALLED


def _cycle_through(graph: Graph, beads: int, parent: Any, at: int, start: int) -> int:
    bead, length = start, 0
    while length < beads and parent[at + bead] >= 0:
        graph.cycle[length] = parent[at + bead]
        bead, length = graph.src[parent[at + bead]], length + 1
        if bead == start:
            for k in range(length // 2):
                graph.cycle[k], graph.cycle[length - 1 - k] = graph.cycle[length - 1 - k], graph.cycle[k]
            return length
    return 0


def cycle_turns(graph: Graph, length: int) -> int:
    turns = 0
    for k in range(length):
        turns += graph.wind[graph.cycle[k]]
    return turns


def cycle_floor(graph: Graph, length: int, whole: int, eps: Any) -> Any:
    """The least x that a cycle with positive turns allows. If `whole` is set, x · whole must be an integer."""
    total = eps * 0
    for k in range(length):
        total = total + graph.cost[graph.cycle[k]]
    x = total / cycle_turns(graph, length)
    return (eps * 0 - (eps - x * whole) // 1) / whole if whole else x
