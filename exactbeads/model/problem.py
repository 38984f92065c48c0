"""What is asked: the problem, the conditions that real equipment adds, and the class of schedules."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from exactbeads.model import limits
from exactbeads.model.errors import InputError, located
from exactbeads.model.forbidden import ForbiddenSet, PairSets
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.values import listed, positive, whole
from exactbeads.reals import Rational, Real
from exactbeads.reals.rational import rational_text

Problem: TypeAlias = Thread | Junction | ForbiddenSet
Kind: TypeAlias = Literal["all", "period", "beads", "window", "loop", "mix"]


def as_problem(problem: Any) -> Problem:
    if isinstance(problem, Thread | Junction) or (isinstance(problem, ForbiddenSet) and not problem.signed):
        return problem
    if isinstance(problem, list | tuple) and problem and all(isinstance(item, Thread) for item in problem):
        return Junction(problem)
    raise InputError(
        f"the problem must be a Thread, several of them, or one thread's ForbiddenSet, not a {type(problem).__name__}; "
        "use exactbeads.read for a file"
    )


def threads_of(problem: Problem) -> tuple[Thread, ...]:
    """The problem's threads: none, if its intervals were given directly."""
    return problem.threads if isinstance(problem, Junction) else (problem,) if isinstance(problem, Thread) else ()


@dataclass(frozen=True)
class Conditions:
    """Releases on a `tick`; each up to `jitter` early or late; carriers that circulate in `lap` for ever."""

    tick: Rational | None = None
    jitter: Rational = 0
    lap: Real | None = None

    @classmethod
    def of(cls, problem: Problem, tick: Any = None, jitter: Any = None, loop: bool = False) -> Conditions:
        step = None if tick is None else positive(tick, "tick")
        own = problem.tick if isinstance(problem, ForbiddenSet) else None
        if own and step and (step / own).denominator != 1:
            raise InputError(f"this problem has a tick of {Real(own)}; a tick must be a multiple of that")
        slack = 0 if jitter is None else positive(jitter, "jitter", or_zero=True)
        if own and slack:
            raise InputError("jitter does not combine with latencies, which say nothing of times between ticks")
        if not loop:
            return cls(step or own, slack)
        if not isinstance(problem, Thread):
            raise InputError("a loop needs one closed thread")
        if not problem.closed:
            raise InputError("a loop needs a thread that ends where it starts; --closed adds the last edge")
        if step:
            raise InputError("loop does not combine with tick: carriers on a loop are spaced once, not released")
        return cls(None, slack, problem.duration)

    def __str__(self) -> str:
        tick = f" on a tick of {rational_text(self.tick)}" if self.tick else ""
        return tick + (f" with a jitter of {rational_text(self.jitter)}" if self.jitter else "")

    def applied(self, sets: PairSets) -> PairSets:
        """The sets that release differences must avoid under these conditions."""
        changed = {}
        for pair, spans in sets.items():
            if self.jitter:
                spans = spans.widened(2 * self.jitter)
            if self.lap is not None:
                spans = spans.around(self.lap)
            changed[pair] = spans.on_tick(self.tick) if self.tick else spans
        return changed


@dataclass(frozen=True)
class Goal:
    """The class of schedules to search. `counts` holds the period, the batch size, or the mix."""

    kind: Kind
    counts: tuple[int, ...] = ()
    window: Real | None = None

    @classmethod
    def of(
        cls,
        problem: Problem,
        *,
        period: Any = None,
        beads: Any = None,
        window: Any = None,
        loop: bool = False,
        mix: Any = None,
    ) -> Goal:
        options = {"period": period, "beads": beads, "window": window, "loop": loop or None, "mix": mix}
        asked = [name for name, value in options.items() if value is not None]
        if len(asked) > 1:
            raise InputError(f"{' and '.join(asked)} do not combine; choose one")
        lanes = len(threads_of(problem)) or 1
        if mix is not None or (isinstance(problem, Junction) and not asked):
            given = [1] * lanes if mix is None else listed(mix, "mix", limits.MAX_THREADS)
            counts = tuple(whole(count, "each number of the mix", limits.MAX_PERIOD, 0) for count in given)
            if len(counts) != lanes or not any(counts):
                raise InputError(f"the mix needs one number for each of the {lanes} threads, not all 0")
            limits.within(sum(counts), limits.MAX_PERIOD, "beads in the mix")
            return cls("mix", counts)
        if lanes > 1:
            raise InputError(f"{asked[0]} is for one thread; for several, give a mix such as 2,1")
        if period is not None:
            return cls("period", (whole(period, "period", limits.MAX_PERIOD),))
        if beads is not None:
            return cls("beads", (whole(beads, "beads", limits.MAX_BEADS),))
        if window is not None:
            with located("window"):
                width = Real(window)
            if width < 0:
                raise InputError(f"window must be 0 or more, not {width}")
            return cls("window", window=width)
        return cls("loop" if loop else "all")

    @property
    def counts_beads(self) -> bool:
        """Whether more is better: the value is a number of beads, and the bound an upper one."""
        return self.kind in ("window", "loop")

    @property
    def measure(self) -> str:
        return "count" if self.counts_beads else {"beads": "span", "mix": "cycle time"}.get(self.kind, "mean gap")

    def value_of(self, schedule: Schedule) -> Real:
        if self.counts_beads:
            return Real(schedule.beads)
        if self.kind == "beads":
            return schedule.span
        return schedule.mean_gap * (schedule.beads if self.kind == "mix" else 1)

    def __str__(self) -> str:
        counts = ",".join(map(str, self.counts))
        return {
            "all": "all schedules",
            "period": f"schedules of period {counts}",
            "beads": f"batches of {counts}",
            "window": f"batches within {self.window}",
            "loop": "spacings of carriers on the loop",
            "mix": f"cycles with the mix {counts}",
        }[self.kind]
