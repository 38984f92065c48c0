"""Finite batches: the least span of N beads, the most beads in a window, and the most carriers on a loop.

All three climb the same ladder. The least span of each smaller batch, once proved, bounds every run of that
many beads inside a larger one.
"""

import math
from array import array
from collections.abc import Sequence
from itertools import accumulate, cycle, islice

from gmpy2 import mpq

from exactbeads.model import limits
from exactbeads.model.certificate import BatchStep
from exactbeads.model.errors import LimitError
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Real
from exactbeads.search import packing, shaking
from exactbeads.search.cliques import prove_clique
from exactbeads.search.cycles import best_uniform
from exactbeads.search.explore import NO_TREE, Exploration
from exactbeads.search.heuristics import Packer
from exactbeads.search.realise import realise
from exactbeads.search.scene import integers, numbers
from exactbeads.search.session import Pace, Session, Stop
from exactbeads.search.spans import prove_spans, prove_widths

_MAX_TREE_GAPS = 1000
_MAX_TIGHTENED = 3000


def _window(session: Session) -> Real | None:
    lap = session.conditions.lap
    return session.goal.window if lap is None else max(ZERO, lap - session.facts.spans[0][1])


def _within_limit(count: int) -> None:
    if count > limits.MAX_BEADS:
        raise LimitError(f"more than {limits.MAX_BEADS:,} beads fit, which is the limit; ask for a repeating schedule")


def begin(session: Session) -> None:
    prove_widths(session, 0)
    if (window := _window(session)) is None:
        session.offer(Schedule(releases=[session.scene.reach * k for k in range(session.goal.counts[0])]))
    else:
        _within_limit(window // session.scene.reach + 1)
        session.offer(Schedule(releases=[0]))


def improve(session: Session) -> None:
    ladder = _Ladder(session)
    if ladder.window is not None and session.facts.bound() > limits.MAX_BEADS:
        _within_limit(ladder.window // best_uniform(session).mean_gap + 1)
    ladder.bound_the_goal()
    ladder.extend([ZERO])
    budget, packer = 2000, None
    while not session.done:
        climbing = ladder.climb(budget)
        if session.done:
            break
        if packer is None:
            prove_clique(session, 0)
            uniform = best_uniform(session)
            ladder.repeat(uniform)
            if session.scene.fits_floats:
                packer = Packer(session, uniform.mean_gap, ladder.repeat)
                ladder.pack_loop(packer)
        if packer:
            packer.pack(budget * 20)
            ladder.shake(budget * (200 if climbing else 2000))
        elif not climbing:
            raise Stop
        budget = min(2 * budget, 4_096_000)


class _Ladder:
    def __init__(self, session: Session) -> None:
        self.session, self.window = session, _window(session)
        self.gaps = 2  # the least span of this many gaps is the next to prove
        self._known: Sequence[Real] = [ZERO, session.facts.spans[0][1]]  # a least batch of one bead fewer
        self._search: Exploration | None = None
        self._stuck = False

    def _most(self) -> int:
        session = self.session
        return session.goal.counts[0] if self.window is None else min(int(session.facts.bound()), limits.MAX_BEADS + 1)

    def _bound(self, gaps: int) -> None:
        prove_spans(self.session, 0, gaps)
        if gaps > 1:
            prove_widths(self.session, 0, gaps)

    def bound_the_goal(self) -> None:
        if self.window is None:
            self._bound(self._most() - 1)
            return
        low, high = self.session.best.beads, self._most()
        while low < high and not self.session.done:  # the fewest gaps that cannot fit
            self._bound(middle := (low + high) // 2)
            low, high = (low, min(middle, self._most())) if self._most() <= middle else (middle + 1, high)

    def _greedy(self, start: Sequence[Real], most: int, end: Real | None) -> list[Real]:
        spans = self.session.scene.sets[0, 0]
        low, high = zip(*spans)
        times, count, oldest = list(start), len(start), integers(len(spans))
        last = end if end is not None else start[-1] + self.session.scene.reach * most
        while count < most:
            stop = min(most, count + 256)
            times += [ZERO] * (stop - len(times))
            count = packing.pack_line(low, high, len(spans), oldest, times, count, stop, last, ZERO, ZERO)
            if count < stop:
                break
            if count < most:
                self.session.poll()
        return times[:count]

    def extend(self, start: Sequence[Real]) -> None:
        """Offer a feasible batch, cut or greedily extended to the goal."""
        most = self._most()
        fitting = [time for time in start[:most] if self.window is None or time <= self.window]
        releases = self._greedy(fitting, most, self.window)
        _within_limit(len(releases))
        self.session.offer(Schedule(releases=releases))

    def repeat(self, schedule: Schedule | None) -> None:
        """Offer the densest stretch of a repeating schedule."""
        if schedule is None:
            return
        session, gaps, count = self.session, schedule.gaps, min(self._most(), self.session.best.beads + 1)
        times = list(accumulate(islice(cycle(gaps), len(gaps) + self._most()), initial=ZERO))
        first = min(range(len(gaps)), key=lambda k: times[k + count - 1] - times[k])
        releases = [time - times[first] for time in times[first : first + self._most()]]
        if session.scene.fits_floats and len(releases) <= _MAX_TIGHTENED:
            self._tightened([session.scene.to_float(time) for time in releases])
        else:
            self.extend(releases)

    def _tightened(self, times: Sequence[float]) -> None:
        if batch := realise(self.session, times, 0.0):
            self.extend(batch.releases)

    def pack_loop(self, packer: Packer) -> None:
        """A pattern that fits a whole number of times into the lap."""
        session, lap = self.session, self.session.conditions.lap
        if lap is None or self._most() > _MAX_TIGHTENED:
            return
        bench, rows, times = packer.bench, packer.rows, numbers(self._most() + 1)
        for repeats in range(self._most(), 1, -1):
            session.poll()
            period = session.scene.to_float(lap) / repeats
            if arcs := packing.fold(rows, bench, period, packer.eps):
                end = period - rows.high[0]
                count = packing.pack_line(
                    bench.low, bench.high, arcs, bench.oldest, times, 1, len(times), end, 0.0, packer.eps
                )
                if count * repeats > session.best.beads:
                    self._tightened([time + k * period for k in range(repeats) for time in times[:count]])

    def shake(self, work: int) -> None:
        session, scene, most = self.session, self.session.scene, self._most()
        if session.done or most > _MAX_TIGHTENED:
            return
        start = [scene.to_float(time) for time in session.best.releases]
        buffers = tuple(array("d", start) + numbers(most - len(start)) for _ in range(3))
        state, pace = array("d", [len(start), work, 0, len(start), start[-1]]), Pace(2000, 1 << 24)
        end = math.inf if self.window is None else scene.to_float(self.window)
        lap, oldest = scene.to_float(session.conditions.lap or ZERO), integers(len(scene.rows.low))
        eps = scene.eps(start[-1])

        def keep() -> None:
            self._tightened(buffers[2][: int(state[shaking.BEST_COUNT])])

        session.pending = keep
        while state[shaking.WORK] < work:
            with pace.timing() as amount:
                goal = min(float(work), state[shaking.WORK] + amount)
                session.run(shaking.shake_batch, scene.rows, state, buffers, oldest, end, lap, eps, goal)
        session.flush()

    def _keep(self, batch: Schedule) -> None:
        self._candidate = batch.releases
        if len(batch.releases) >= self.session.best.beads:
            self.extend(batch.releases)

    def climb(self, budget: int) -> bool:
        """Prove the least spans of ever larger batches. False once no more can be."""
        session = self.session
        while budget > 0 and not session.done and not self._stuck:
            if self._search is None and not self._open_rung():
                budget -= 20 + self.gaps
                continue
            search = self._search
            if search is None:
                break
            before = search.nodes
            outcome = search.advance(budget, limits.MAX_PROOF_TOKENS - session.tokens)
            if outcome == "paused":
                break
            budget -= search.nodes - before + 10 * self.gaps
            self._stuck = outcome != "closed" or not search.prove()
            self._close_rung()
        self.extend(self._known)
        self.bound_the_goal()
        return not self._stuck

    def _open_rung(self) -> bool:
        """Start the search for the next least span, unless the bounds already meet."""
        session, gaps = self.session, self.gaps
        self._bound(gaps)
        self._candidate = self._greedy(self._known, gaps + 1, None)
        if (best := session.best.releases) and len(best) > gaps and best[gaps] < self._candidate[-1]:
            self._candidate = best[: gaps + 1]
        cap = self._candidate[-1]
        if self.window is not None and cap > self.window:
            cap = min(cap, self.window + session.scene.reach * mpq(1, 1 << 30))
        last = gaps == self._most() - 1 and self.window is None
        slack = session.gap if last else 0
        if cap <= session.facts.spans[0].get(gaps, ZERO):
            self._close_rung()
            return False
        self._search = Exploration(session, BatchStep(0, gaps, cap / (1 + slack), NO_TREE), self._keep, slack)
        return True

    def _close_rung(self) -> None:
        self._known, self._search, self.gaps = self._candidate, None, self.gaps + 1
        if len(self._known) >= self.session.best.beads:
            self.extend(self._known)
        self._stuck |= self.gaps > _MAX_TREE_GAPS
