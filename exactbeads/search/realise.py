"""From a float schedule to an exact one: the tightest with the same pattern."""

import math
from array import array
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from exactbeads.checker.clashes import clashes
from exactbeads.model.schedule import Schedule
from exactbeads.model.values import exact_rational
from exactbeads.reals import ZERO, Real
from exactbeads.search.patterns import Pattern, read_pattern, tighten
from exactbeads.search.scene import Scene, empty_graph, integers, numbers
from exactbeads.search.session import Session

_HEAVY_BEADS = 250


def empty_pattern(scene: Scene, beads: int) -> Pattern:
    edges = 2 * beads * len(scene.rows.low)
    return Pattern(empty_graph(beads, edges), integers(edges), numbers(beads), integers(beads), integers(beads + 1))


def realise(
    session: Session,
    times: Sequence[float],
    cycle: float,
    counts: Sequence[int] | None = None,
    floor: Real = ZERO,
    on_tick: bool = True,
    scene: Scene | None = None,
) -> Schedule | None:
    """`cycle` is 0 for a batch; a cycle time is at least `floor`. None if the pattern is not truly feasible."""
    scene = scene or session.scene
    beads, starts = len(times), array("q", accumulate(counts or [len(times)], initial=0))
    pattern, whole = empty_pattern(scene, beads), int(bool(scene.tick and on_tick))
    edges = read_pattern(pattern, scene.rows, starts, times, cycle)
    eps = scene.eps(max(cycle, *times))
    if session.run(tighten, pattern, beads, scene.to_float(floor), whole, eps, heavy=beads > _HEAVY_BEADS) < 0:
        return None
    graph = pattern.graph

    def cost(edge: int) -> Real:
        end: Real = scene.ends[pattern.ends[edge]]
        return end if pattern.ends[edge] % 2 else -end

    x, why = floor / scene.scale, pattern.why[1 : 1 + pattern.why[0]]
    if why:
        x = max(x, sum(map(cost, why), ZERO) / sum(graph.wind[edge] for edge in why))
    x = Real(math.ceil(x)) if whole else x
    releases = _along_parents(pattern, beads, lambda edge: cost(edge) - x * graph.wind[edge])
    schedule = scheduled(scene, releases, x if cycle else None, starts)
    if next(clashes(scene.sets, schedule), None) is None:
        return schedule
    # Floats took a near tie for a tie.
    exact = pattern._replace(graph=graph._replace(cost=list(map(cost, range(edges)))), r=numbers(beads, True))
    if beads > _HEAVY_BEADS or (x := tighten(exact, beads, x, whole, ZERO)) < 0:
        return None
    schedule = scheduled(scene, exact.r, x if cycle else None, starts)
    return schedule if next(clashes(scene.sets, schedule), None) is None else None


def _along_parents(pattern: Pattern, beads: int, weight: Any) -> list[Real]:
    releases: dict[int, Real] = {}
    for bead in range(beads):
        path: list[int] = []
        while bead not in releases and pattern.parent[bead] >= 0 and len(path) < beads:
            path.append(pattern.parent[bead])
            bead = pattern.graph.src[path[-1]]
        time = releases.setdefault(bead, ZERO)
        for edge in reversed(path):
            time = releases[pattern.graph.dst[edge]] = time + weight(edge)
    return [releases[bead] for bead in range(beads)]


def scheduled(scene: Scene, releases: Sequence[Real], cycle: Real | None, starts: Sequence[int]) -> Schedule:
    """The schedule for releases in the scene's scale: from 0, and in order within one cycle."""
    times = [(time - releases[0]) * scene.scale for time in releases]
    if cycle is not None:
        cycle *= scene.scale
        times = [time if 0 <= time < cycle else time % cycle for time in times]
    return Schedule(releases=[sorted(times[a:b]) for a, b in pairwise(starts)], cycle_time=cycle)


def floored(scene: Scene, schedule: Schedule) -> Schedule:
    """On the tick. Endpoints are whole ticks, so flooring keeps every difference on its side of them.

    A cycle that is not a whole number of ticks is first repeated until it is.
    """
    tick, cycle, lanes = scene.tick, schedule.cycle_time, schedule.lanes
    if not tick:
        return schedule
    if cycle is not None and (repeats := int(exact_rational(cycle / tick).denominator)) > 1:
        lanes = tuple(tuple(time + cycle * k for k in range(repeats) for time in lane) for lane in lanes)
        cycle *= repeats
    return Schedule(releases=[[time // tick * tick for time in lane] for lane in lanes], cycle_time=cycle)


def shortest_period(schedule: Schedule | None) -> Schedule | None:
    """One thread's repeating schedule, without repeats inside its cycle and with its longest gap last."""
    if schedule is None:
        return None
    gaps, count = schedule.gaps, schedule.beads
    period = next(p for p in range(1, count + 1) if count % p == 0 and gaps[p:] == gaps[: count - p])
    last = max(reversed(range(period)), key=gaps.__getitem__)
    return Schedule(gaps[last + 1 : period] + gaps[: last + 1])
