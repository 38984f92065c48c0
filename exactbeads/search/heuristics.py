"""Drive the packing kernels, and hand their best cycle on as an exact schedule."""

import math
from array import array
from collections.abc import Callable, Sequence

from exactbeads.model import limits
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Real
from exactbeads.search import packing
from exactbeads.search.packing import COUNT, CYCLE, MEAN, WORK, Bench
from exactbeads.search.realise import empty_pattern, floored, realise, shortest_period
from exactbeads.search.scene import integers, numbers
from exactbeads.search.session import Pace, Session

_LIGHT_WORK = 100_000  # done interpreted in well under the time that compiling takes
_MAX_EDGES = 2_000_000


class Packer:
    """Looks for cycles with a mean gap under `mean`. With a `period`, only for cycles of that period."""

    def __init__(
        self, session: Session, mean: Real, keep: Callable[[Schedule | None], object], period: int = 0
    ) -> None:
        self.session, self._keep, self._period = session, keep, period
        scene, self._packing = session.scene, Pace(2000, 1 << 22)
        self.rows, arcs = scene.rows, 2 * len(scene.rows.low)
        self._reach, least = self.rows.high[-1], scene.to_float(session.facts.means[0])
        self.most = period or max(1, min(limits.MAX_PERIOD, int(12 * self._reach / least), _MAX_EDGES // arcs))
        self.pattern = empty_pattern(scene, self.most)
        state = array("d", [scene.to_float(mean), 0, 0, 0, 0])
        self.bench = Bench(
            state, numbers(self.most), numbers(self.most), integers(2), numbers(arcs), numbers(arcs), integers(arcs)
        )
        self.eps = scene.eps(self.most * state[MEAN])

    def lower(self, mean: Real) -> None:
        self.bench.state[MEAN] = min(self.bench.state[MEAN], self.session.scene.to_float(mean))

    def pack(self, work: float) -> None:
        state = self.bench.state
        until, before = state[WORK] + work, state[MEAN]
        heavy = False if work <= _LIGHT_WORK else None
        shortest = max(high - low for low, high in zip(self.rows.low, self.rows.high))
        longest = max(shortest, min(self.most * state[MEAN], math.inf if self._period else 6 * self._reach))
        while state[WORK] < until:
            with self._packing.timing() as amount:
                goal = min(until, state[WORK] + amount)
                self._run(packing.pack_circles, shortest, longest, self._period, self.eps, goal, heavy=heavy)
        if state[MEAN] < before and not self._period:
            # A long find is often several bursts, of which one alone does better.
            line = [*self.bench.best[: int(state[COUNT])], state[CYCLE]]
            self.cut(line, sorted(range(1, len(line)), key=lambda k: line[k - 1] - line[k])[:6])
        self.session.flush()

    def cut(self, line: Sequence[float], stops: Sequence[int]) -> None:
        times, pace = array("d", line), Pace(1, 256)
        for stop in stops:
            done, most = 0, min(stop, self.most)
            while done < most:
                with pace.timing() as amount:
                    self._run(packing.cut_cycles, times, stop, done + 1, done := min(most, done + amount), self.eps)
        self.session.flush()

    def greedy(self, count: int) -> Sequence[float]:
        times, rows = numbers(count), self.rows
        low, high, arcs = rows.low, rows.high, len(rows.low)
        packing.pack_line(low, high, arcs, integers(arcs), times, 1, count, math.inf, 0.0, self.eps)
        return times  # type: ignore[no-any-return]

    def _run(self, kernel: Callable[..., None], *arguments: object, heavy: bool | None = None) -> None:
        state, before = self.bench.state, self.bench.state[MEAN]
        self.session.run(kernel, self.rows, self.bench, self.pattern, *arguments, heavy=heavy)
        if state[MEAN] < before:
            times, cycle = self.bench.best[: int(state[COUNT])], state[CYCLE]
            self.session.pending = lambda: self._keep(self._exact(times, cycle))

    def _exact(self, times: Sequence[float], cycle: float) -> Schedule | None:
        scene = self.session.scene
        if scene.tick and self._period:
            repeats = self._period // len(times)
            times, cycle = [time + k * cycle for k in range(repeats) for time in times], cycle * repeats
        schedule = realise(self.session, times, cycle, on_tick=bool(self._period))
        return shortest_period(schedule and floored(scene, schedule))
