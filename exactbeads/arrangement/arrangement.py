"""Arrangement: the slabs of forbidden gaps for one period, their vertices, the free cells and the optimum."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, Any, overload

from exactbeads.arrangement import size
from exactbeads.arrangement.parts import FreeCell, Hyperplane, Location, Slab, Vertex
from exactbeads.arrangement.planes import hyperplane
from exactbeads.arrangement.slabs import box_for, ceiling, slab, slabs_meeting
from exactbeads.checker import verifier
from exactbeads.checker.collisions import collision_sets
from exactbeads.geometry import Engine, forbidden_sets
from exactbeads.model.errors import InputError, InternalError
from exactbeads.model.forbidden import ForbiddenSet, Interval
from exactbeads.model.problem import Conditions, as_problem, threads_of
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Thread
from exactbeads.model.values import whole
from exactbeads.reals import ZERO, Number, Real

if TYPE_CHECKING:
    from exactbeads.arrangement.skeleton import Skeleton


class Arrangement:
    """The paper's arrangement in the space of gaps (t1, ..., tp), clipped to a box that holds an optimum.

    Each gap ranges over `box`. `optimum` is the best schedule of this period, and has been through the verifier.
    Its gaps are those of `optimal_vertex`, unless the problem has a tick: vertices need not be on the tick, and
    `optimum` is then the best point of a free cell that is.

    >>> crossing = Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)])
    >>> arrangement = Arrangement(crossing, period=2)
    >>> print(arrangement.mean_gap, arrangement.locate(["2.9", "2.9"]).status)
    5/2 + √2/4 forbidden
    """

    period: int
    forbidden: ForbiddenSet
    box: Interval
    slabs: tuple[Slab, ...]
    hyperplanes: tuple[Hyperplane, ...]
    vertices: Sequence[Vertex]
    optimal_vertex: Vertex
    optimum: Schedule

    def __init__(
        self, problem: Thread | ForbiddenSet, period: int, *, engine: Engine = "auto", cross_check: bool = False
    ) -> None:
        from exactbeads.arrangement.cells import Cells
        from exactbeads.arrangement.skeleton import Skeleton

        given = as_problem(problem)
        if len(threads_of(given)) > 1:
            raise InputError("an arrangement is for one thread; for several, use `solve --mix`")
        self.period = whole(period, "period", sys.maxsize)
        size.require(self.period, size.MAX_PERIOD, "dimensions")
        conditions, sets = Conditions.of(given), forbidden_sets(given, engine, cross_check)
        self.forbidden = conditions.applied(sets)[0, 0]
        self.box = box_for(self.forbidden, self.period)
        self.slabs = tuple(slabs_meeting(self.forbidden, self.period, self.box))
        sides = (hyperplane(slab.normal, end) for slab in self.slabs for end in (slab.low, slab.high))
        self._skeleton = Skeleton(sides, self.box, self.period)
        self._cells = Cells(self._skeleton, self.slabs)
        free = [vertex for members in self._cells.members for vertex in members]
        self.hyperplanes = self._skeleton.hyperplanes
        self.vertices = self._vertices = _Vertices(self._skeleton, frozenset(free))
        self.optimal_vertex = min(self._vertices.at(free), key=lambda vertex: (_cycle(vertex), vertex.gaps))
        self.optimum = (
            self._best_on_tick(Real(conditions.tick)) if conditions.tick else Schedule(self.optimal_vertex.gaps)
        )
        if sets != (confirmed := collision_sets(given)):
            raise InternalError(f"the geometry and the checker disagree: {sets[0, 0]} against {confirmed[0, 0]}")
        if not (verdict := verifier.verify(given, self.optimum, conditions, confirmed)):
            raise InternalError(f"the verifier refused the arrangement's optimum: {verdict.reason}")

    @property
    def gaps(self) -> tuple[Real, ...]:
        return self.optimum.gaps

    @property
    def mean_gap(self) -> Real:
        return self.optimum.mean_gap

    @cached_property
    def free_cells(self) -> tuple[FreeCell, ...]:
        """Those of lower dimension too, down to single points."""
        corners = iter(self._vertices.at([vertex for members in self._cells.members for vertex in members]))
        return tuple(
            FreeCell(self._cells.dimension(members), tuple(next(corners) for _ in members))
            for members in self._cells.members
        )

    def _best_on_tick(self, tick: Real) -> Schedule:
        """A cell bounds differences by whole ticks. Once the cycle is on the tick, rounding down stays in the cell."""
        schedules = []
        for cell in self.free_cells:
            first, last = min(cell.vertices, key=_cycle), max(cell.vertices, key=_cycle)
            cycle = tick * ceiling(_cycle(first), tick)
            if cycle <= _cycle(last):
                share = (cycle - _cycle(first)) / (_cycle(last) - _cycle(first) or 1)
                gaps = [start + share * (end - start) for start, end in zip(first.gaps, last.gaps)]
                releases = [time - time % tick for time in accumulate(gaps[:-1], initial=ZERO)]
                schedules.append(Schedule(releases=releases, cycle_time=cycle))
        return min(schedules, key=lambda schedule: (schedule.mean_gap, schedule.gaps))

    def locate(self, schedule: Schedule | Result | Iterable[Number]) -> Location:
        """Where a repeating schedule, or its gaps, lies. Its period must divide the arrangement's."""
        gaps = self._point(schedule)
        inside: list[Slab] = []
        touching: list[Slab] = []
        releases = list(accumulate(gaps * 2, initial=ZERO))
        cycle = releases[self.period]
        for first in range(self.period):
            for last in range(first + 1, first + self.period + (first == 0)):
                difference = releases[last] - releases[first]
                for low, high in self.forbidden:
                    laps = range(max(0, ceiling(low - difference, cycle)), (high - difference) // cycle + 1)
                    size.require(len(inside) + laps.stop - laps.start, size.MAX_SLABS, "slabs at one point")
                    for lap in laps:
                        found = inside if low < difference + lap * cycle < high else touching
                        found.append(slab(self.period, first, last + lap * self.period, (low, high)))
        cell = self.free_cells[self._cells.holding(gaps)] if not inside and max(gaps) <= self.box[1] else None
        return Location(_by_beads(inside), _by_beads(touching), cell)

    def _point(self, given: Schedule | Result | Iterable[Number]) -> tuple[Real, ...]:
        schedule = given.schedule if isinstance(given, Result) else given
        schedule = schedule if isinstance(schedule, Schedule) else Schedule(schedule)
        if schedule.cycle_time is None or len(schedule.lanes) > 1 or self.period % schedule.beads:
            raise InputError(f"expected a repeating schedule of one thread, whose period divides {self.period}")
        gaps = Schedule(schedule.gaps).gaps  # refuses two releases at the same time
        if (tick := self.forbidden.tick) and any(gap % tick for gap in gaps):
            raise InputError(f"this problem has a tick of {Real(tick)}; each gap must be a multiple of that")
        return gaps * (self.period // schedule.beads)

    def to_networkx(self) -> Any:
        """The graph of vertices and edges. A node is a vertex's index, and has its `gaps`, `hyperplanes` and `free`.

        An edge has the `hyperplanes` that hold it.
        """
        import networkx

        from exactbeads.arrangement.edges import edges

        graph, vertices = networkx.Graph(), list(self.vertices)
        for vertex in vertices:
            graph.add_node(vertex.index, gaps=vertex.gaps, hyperplanes=vertex.hyperplanes, free=vertex.free)
        for first, second, planes in edges(vertices, self.hyperplanes):
            graph.add_edge(first, second, hyperplanes=planes)
        return graph

    def __repr__(self) -> str:
        counts = f"{len(self.slabs):,} slabs, {len(self.vertices):,} vertices"
        return f"<Arrangement: period {self.period}, {counts}, least mean gap {self.mean_gap:.9g}>"


def _cycle(vertex: Vertex) -> Real:
    return sum(vertex.gaps, ZERO)


def _by_beads(slabs: Iterable[Slab]) -> tuple[Slab, ...]:
    return tuple(sorted(slabs, key=lambda slab: slab.beads))


class _Vertices(Sequence[Vertex]):
    """There may be millions, so each is made only when asked for."""

    _AT_ONCE = 4096

    def __init__(self, skeleton: Skeleton, free: frozenset[int]) -> None:
        self._skeleton, self._free = skeleton, free

    def at(self, indices: Sequence[int]) -> list[Vertex]:
        return [
            Vertex(index, gaps, self._skeleton.planes_through(index), index in self._free)
            for index, gaps in zip(indices, self._skeleton.coordinates(indices))
        ]

    def __len__(self) -> int:
        return len(self._skeleton)

    @overload
    def __getitem__(self, index: int) -> Vertex: ...
    @overload
    def __getitem__(self, index: slice) -> list[Vertex]: ...
    def __getitem__(self, index: int | slice) -> Vertex | list[Vertex]:
        chosen = range(len(self))[index]
        return self.at(chosen) if isinstance(chosen, range) else self.at([chosen])[0]

    def __iter__(self) -> Iterator[Vertex]:
        for start in range(0, len(self), self._AT_ONCE):
            yield from self[start : start + self._AT_ONCE]

    def __repr__(self) -> str:
        return f"<{len(self):,} vertices>"
