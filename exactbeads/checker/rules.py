"""The rules by which a proof's steps raise the lower bounds. docs/certificates.md gives the reasons."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from exactbeads.checker.trees import Frame, Replay, require
from exactbeads.model import certificate as steps
from exactbeads.model import limits
from exactbeads.model.forbidden import PairSets
from exactbeads.model.problem import Conditions, Goal
from exactbeads.reals import ZERO, Real

MAX_GRID_TICKS = 4096
MAX_STATE_WORK = 200_000_000
MAX_CLIQUE_PIECES = 256


class Facts:
    """What is proved so far, about sets that the conditions have already been applied to."""

    def __init__(self, sets: PairSets, goal: Goal, conditions: Conditions) -> None:
        self.sets, self.goal, self.conditions = sets, goal, conditions
        threads = [s for s, t in sets if s == t]
        self.spans = [{0: ZERO, 1: sets[s, s][0][1]} for s in threads]  # the least span of so many gaps
        self.means = [sets[s, s][0][1] for s in threads]  # the least mean gap
        self.counts = goal.counts if goal.kind in ("period", "mix") else ()
        self._cycle = ZERO
        self.state_work = 0

    @property
    def cycle(self) -> Real:
        """The least cycle time of the goal's period or mix."""
        floors = [self._cycle]
        for count, spans, mean in zip(self.counts, self.spans, self.means):
            floors += spans.get(count, ZERO), mean * count
        tick = self.conditions.tick
        return Real(tick * math.ceil(max(floors) / tick)) if tick else max(floors)

    def bound(self) -> Real:
        """The bound for the goal, in the certificate's measure."""
        kind, counts, lap = self.goal.kind, self.goal.counts, self.conditions.lap
        if kind == "all":
            return self.means[0]
        # Repeating a batch after a pause as long as the last forbidden difference gives a schedule.
        pause = self.sets[0, 0][-1][1]
        if kind == "beads":
            return max(self.spans[0].get(counts[0] - 1, ZERO), self.means[0] * counts[0] - pause)
        if self.counts:
            return self.cycle / counts[0] if kind == "period" else self.cycle
        window = (self.goal.window or ZERO) if lap is None else lap - self.spans[0][1]
        most = [gaps for gaps, span in self.spans[0].items() if span > window]
        most += (lap or window + pause) // self.means[0], window // self.spans[0][1] + 1
        return Real(max(1, min(most)))

    def apply(self, step: steps.Step, poll: Callable[[], None] | None = None) -> None:
        require(isinstance(step, steps.CycleStep) or 0 <= step.thread < len(self.spans), "no such thread")
        if isinstance(step, steps.BatchStep | steps.PrefixStep | steps.CycleStep):
            replay = Replay(self.frame(step), step.tree.premises)
            require(not any(replay.open_leaves(step.tree.tokens, step.bound, poll)), "a leaf does not reach the bound")
            replay.finish()
            self.record(step)
        elif isinstance(step, steps.SumStep):
            known = self.spans[step.thread]
            require(all(gaps in known and times > 0 for gaps, times in step.parts), "a part is not known")
            total = sum((known[gaps] * times for gaps, times in step.parts), ZERO)
            gaps = sum(gaps * times for gaps, times in step.parts)
            require(gaps > 0, "a sum has no gaps")
            self._raise_span(step.thread, gaps, total)
        elif isinstance(step, steps.WidthStep):
            self._width(step)
        else:
            mean = self._clique(step) if isinstance(step, steps.CliqueStep) else self._states(step, poll)
            self.means[step.thread] = max(self.means[step.thread], mean)

    def record(self, step: steps.BatchStep | steps.PrefixStep | steps.CycleStep) -> None:
        """Take in the conclusion of a tree that has no open leaf."""
        if isinstance(step, steps.BatchStep):
            self._raise_span(step.thread, step.gaps, step.bound)
        elif isinstance(step, steps.PrefixStep):
            self.means[step.thread] = max(self.means[step.thread], step.bound)
        else:
            self._cycle = max(self._cycle, step.bound)

    def _raise_span(self, thread: int, gaps: int, span: Real) -> None:
        least = max(self.spans[thread].get(gaps, ZERO), span)
        self.spans[thread][gaps] = self.sets[thread, thread].first_allowed(least)

    def frame(self, step: steps.BatchStep | steps.PrefixStep | steps.CycleStep) -> Frame:
        if isinstance(step, steps.CycleStep):
            return self._cycle_frame(step.counts)
        require(0 < step.gaps <= limits.MAX_BEADS, "a tree has no gaps, or too many")
        spans, last, batch = self.spans[step.thread], step.gaps, isinstance(step, steps.BatchStep)

        def premise(i: int, j: int, k: int) -> Real | None:
            if k == 0:
                return spans.get(j - i)
            # x is the span of the batch, or the mean gap of a schedule entered where it is latest.
            return ZERO if j == 0 and ((i, k) == (last, 1) if batch else k == i) else None

        return Frame(self.sets, [step.thread] * (last + 1), premise)

    def _cycle_frame(self, counts: Sequence[int]) -> Frame:
        fits = len(counts) == len(self.counts) and all(0 <= n <= most for n, most in zip(counts, self.counts))
        require(fits and any(counts), "a proof about a cycle does not fit the schedules claimed")
        lanes = [thread for thread, count in enumerate(counts) for _ in range(count)]
        unit, floor = counts[lanes[0]], self.cycle

        def premise(i: int, j: int, k: int) -> Real | None:
            if (i, j, k) == (0, 0, unit):
                return floor
            if lanes[i] == lanes[j] and k % unit == 0:
                return self.spans[lanes[i]].get(j - i + k // unit * counts[lanes[i]])
            if i < unit and j == 0:  # bead 0 is the latest against the mean pace of its thread
                return ZERO if k == i else None
            # The other threads list their beads of the cycle that starts with bead 0.
            return ZERO if (i, k) == (0, 0) or (j, k) == (0, unit) else None

        return Frame(self.sets, lanes, premise, unit, True, self.conditions.tick)

    def _width(self, step: steps.WidthStep) -> None:
        spans = self.sets[step.thread, step.thread]
        require(0 < step.interval < len(spans), "a width is of an interval that is not there")
        (low, high), first = spans[step.interval], spans[0][1]
        width, count = high - low, self.counts[step.thread] if self.counts else 0
        if count:
            self._cycle = max(self._cycle, width + (count - 1) * min(width, 2 * first))
        mean = width
        if width > 2 * first:  # first · (low + high) / (low + first), rounded down
            mean = max(first * ((low + high) * (1 << 64) // (low + first)) / (1 << 64), 2 * first)
        self.means[step.thread] = max(self.means[step.thread], mean)
        require(step.gaps >= 0, "a run has a negative number of gaps")
        if step.gaps:
            thickness = min(first, width / 2)
            pauses = -(-thickness * (step.gaps + 1) // (low + thickness)) - 1
            span = thickness * step.gaps + (high - thickness) * pauses
            self._raise_span(step.thread, step.gaps, span)

    def _clique(self, step: steps.CliqueStep) -> Real:
        spans, pieces = self.sets[step.thread, step.thread], step.pieces
        require(len(pieces) <= MAX_CLIQUE_PIECES, "a clique has too many pieces")
        ends = [end for piece in pieces for end in piece]
        require(all(x <= y for x, y in pairwise(ends)), "the pieces of a clique are not in order")
        for place, (start, stop) in enumerate(pieces):
            for later_start, later_stop in pieces[place:]:
                least, most = max(later_start - stop, ZERO), later_stop - start
                index = spans.find((least + most) / 2)
                inside = index is not None and spans[index][0] <= least and most <= spans[index][1]
                require(inside, "two times in a clique do not collide")
        return sum((stop - start for start, stop in pieces), ZERO)

    def _states(self, step: steps.StatesStep, poll: Callable[[], None] | None) -> Real:
        spans, grid = self.sets[step.thread, step.thread], step.grid
        require(grid > 0 and spans[-1][1] // grid <= MAX_GRID_TICKS, "the grid is too fine")
        pace = (step.bound / grid).as_rational() if grid.as_rational() else None
        require(pace, "the grid and the bound must be rational")
        cost, gain = int(pace.denominator), int(pace.numerator)  # type: ignore[union-attr]
        fresh = 1  # bit g is set if a gap of g ticks is forbidden, with the endpoints moved inward
        for low, high in spans:
            fresh |= sum(1 << gap for gap in range(1 - -low // grid, high // grid))
        require(spans[0][1] >= grid, "the grid is too coarse")
        self.state_work += len(step.states) * fresh.bit_length()
        require(self.state_work <= MAX_STATE_WORK, "the tables of states are too large")
        leads = dict(step.states)
        require(leads.get(fresh, -1) >= 0, "the table lacks the first state")
        for number, (state, lead) in enumerate(leads.items()):
            require(0 <= state < 1 << fresh.bit_length(), "a state is out of range")
            if poll and number % 2048 == 0:
                poll()
            # Longer gaps than the last one tried lead to the first state too, with a smaller lead.
            for gap in range(1, fresh.bit_length() + 1):
                if (ahead := lead + gain - gap * cost) <= 0:
                    break
                if not state >> gap & 1 and leads.get(state >> gap | fresh, -1) < ahead:
                    require(False, "the table of states is not closed")
        return step.bound
