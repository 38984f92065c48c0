"""One run of the search: its deadline, its best schedule, and its proof so far.

Bounds rise only through the checker's own rules, so the proof is checked as it is made. A schedule or step is
put in place by one assignment, so that an interrupt at any moment leaves a sound result.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from exactbeads import compiler
from exactbeads.checker.rules import Facts
from exactbeads.model.certificate import BatchStep, CycleStep, PrefixStep, Step
from exactbeads.model.forbidden import PairSets
from exactbeads.model.problem import Conditions, Goal
from exactbeads.model.result import Progress
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Rational, Real
from exactbeads.search.scene import Scene
from exactbeads.workers import Pool

T = TypeVar("T")

# Kernels run interpreted for this long before numba is loaded. Both ways give the same results.
_INTERPRETED_SECONDS = 0.25


class Stop(Exception):
    """The time limit has passed."""


class Clock:
    def __init__(self, limit: float) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + limit

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def poll(self) -> None:
        if time.monotonic() > self.deadline:
            raise Stop


class Pace:
    """How much work to ask of one kernel call, so that it comes back within a few hundredths of a second."""

    def __init__(self, first: int, most: int) -> None:
        self.amount, self._most = first, most

    @contextmanager
    def timing(self) -> Iterator[int]:
        started = time.monotonic()
        yield self.amount
        quick = time.monotonic() - started < 0.01
        self.amount = min(self._most, self.amount * 2) if quick else max(1, self.amount * 3 // 4)


class Session:
    _held: tuple[Schedule, Real]

    def __init__(
        self,
        sets: PairSets,
        goal: Goal,
        conditions: Conditions,
        clock: Clock,
        gap: Rational = 0,
        progress: Callable[[Progress], None] | None = None,
        pool: Pool | None = None,
    ) -> None:
        self.goal, self.conditions, self.gap, self.pool = goal, conditions, gap, pool
        self.scene = Scene(conditions.applied(sets), conditions.tick)
        self.facts = Facts(self.scene.sets, goal, conditions)
        self.steps: list[Step] = []
        self.widths: set[Step] = set()
        self.span_sizes: dict[int, tuple[Real, int]] = {}  # spans.py rounds each span once
        # Makes an exact schedule of the latest float find, which would cost too much for every one of them.
        self.pending: Callable[[], object] | None = None
        self._clock, self._progress, self._reported = clock, progress, 0.0
        self._interpreted, self._winding_up = 0.0, False

    def offer(self, schedule: Schedule | None) -> None:
        """Keep a feasible schedule if it is better, or as good with a shorter period."""
        if schedule is None:
            return
        value = self.goal.value_of(schedule)
        if not hasattr(self, "_held") or (
            value > self.value if self.goal.counts_beads else (value, schedule.beads) < (self.value, self.best.beads)
        ):
            self._held = schedule, value

    def restate(self, schedule: Schedule) -> None:
        """Replace the best schedule by another way of writing it."""
        self._held = schedule, self.goal.value_of(schedule)

    @property
    def best(self) -> Schedule:
        return self._held[0]

    @property
    def value(self) -> Real:
        return self._held[1]

    @property
    def has_time(self) -> bool:
        return self._clock.left > 0

    @property
    def tokens(self) -> int:
        """The size of the proof's trees."""
        return sum(len(step.tree.tokens) for step in self.steps if isinstance(step, BatchStep | CycleStep))

    @property
    def optimal(self) -> bool:
        return self.value == self.facts.bound()

    @property
    def done(self) -> bool:
        small, large = sorted((self.value, self.facts.bound()))
        return bool(large <= small * (1 + self.gap))

    def prove(self, step: Step) -> None:
        """Add a step, which the checker must accept."""
        self.steps.append(step)
        self.facts.apply(step, self.poll)

    def record(self, step: BatchStep | CycleStep | PrefixStep) -> None:
        """Add a tree that the checker has just replayed without finding an open leaf."""
        self.steps.append(step)
        self.facts.record(step)
        if isinstance(step, PrefixStep):
            self.steps = [old for old in self.steps if old is step or not isinstance(old, PrefixStep)]

    def poll(self) -> None:
        if self._winding_up:
            return
        self._clock.poll()
        if self._progress and (now := time.monotonic()) > self._reported + 0.2:
            self._reported = now
            self._progress(Progress(self.value, self.facts.bound(), now - self._clock.started))

    def run(self, kernel: Callable[..., T], *arguments: Any, heavy: bool | None = None) -> T:
        """Call a kernel on floats. `heavy` says, where that is known, whether it is worth compiling for."""
        self.poll()
        patient = self._interpreted < _INTERPRETED_SECONDS if heavy is None else not heavy
        if compiler.is_loaded(kernel) or not (patient or self._winding_up):
            return compiler.compiled(kernel, arguments, self.poll)(*arguments)  # type: ignore[no-any-return]
        started = time.monotonic()
        result = kernel(*arguments)
        self._interpreted += time.monotonic() - started
        return result

    def run_exactly(self, kernel: Callable[..., T], *arguments: Any) -> T:
        self.poll()
        return kernel(*arguments)

    def flush(self) -> None:
        if self.pending:
            self.pending()
            self.pending = None

    def wind_up(self) -> None:
        self._winding_up = True
        self.flush()
