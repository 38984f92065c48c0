"""What a view shows: a problem, perhaps a schedule, and the facts about them, each worked out when first needed."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from exactbeads.api.verifying import verify
from exactbeads.geometry import forbidden_sets
from exactbeads.model import limits
from exactbeads.model.errors import InputError
from exactbeads.model.forbidden import Contact, ForbiddenSet, Interval, PairSets
from exactbeads.model.problem import Conditions, Goal, Problem, as_problem, threads_of
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Thread
from exactbeads.model.verdict import Verdict
from exactbeads.reals import Number, Real
from exactbeads.search.cycles import best_uniform
from exactbeads.search.session import Clock, Session, Stop
from exactbeads.views.nearness import near_cells, runs
from exactbeads.views.palette import interval_colour
from exactbeads.views.stage import Floats, Stage, Unit
from exactbeads.views.traffic import Traffic
from exactbeads.views.words import headline, rounded

MAX_INTERVALS = 20_000
_UNIFORM_SECONDS = 2
_STRETCH_LEVELS = 14


@dataclass(frozen=True)
class Band:
    """One forbidden interval. Bands count from 1 through all pairs of threads."""

    number: int
    threads: tuple[int, int]
    interval: Interval
    contacts: tuple[Contact | None, Contact | None]
    low: float
    high: float
    colour: str

    @property
    def text(self) -> str:
        return f"({rounded(self.interval[0], 5)}, {rounded(self.interval[1], 5)})"


class Stretch(NamedTuple):
    """The part of a thread between two ages of a bead."""

    thread: int
    start: float
    end: float


class Subject:
    def __init__(
        self,
        problem: Problem,
        schedule: Schedule | None = None,
        conditions: Conditions | None = None,
        *,
        result: Result | None = None,
        sets: PairSets | None = None,
        verdict: Verdict | None = None,
    ) -> None:
        """`sets` and `verdict` save work, if the caller has them already."""
        self.problem, self.schedule, self.result = problem, schedule, result
        self.conditions = conditions or Conditions.of(problem)
        self.threads = threads_of(problem)
        self.lanes = len(self.threads) or 1
        self._sets, self._verdict = sets, Verdict(True) if result is not None and result.verified else verdict

    @cached_property
    def sets(self) -> PairSets:
        sets = self._sets or forbidden_sets(self.problem)
        limits.within(sum(map(len, sets.values())), MAX_INTERVALS, "forbidden intervals to draw")
        return sets

    @cached_property
    def verdict(self) -> Verdict | None:
        if self.schedule is None or self._verdict is not None:
            return self._verdict
        tick, jitter, lap = self.conditions.tick, self.conditions.jitter, self.conditions.lap
        return verify(self.problem, self.schedule, tick=tick, jitter=jitter, loop=lap is not None)

    @cached_property
    def lifetimes(self) -> list[Real]:
        """For each thread, how long a bead matters."""
        if isinstance(self.problem, ForbiddenSet):
            return [self.problem[-1][1]]
        return [thread.duration for thread in self.threads]

    @cached_property
    def unit(self) -> Unit:
        """Of time."""
        return Unit.fitting(max(self.lifetimes))

    @cached_property
    def durations(self) -> list[float]:
        return list(map(self.unit.count, self.lifetimes))

    @cached_property
    def stage(self) -> Stage:
        if not self.threads:
            raise InputError("this problem has no route to draw: its forbidden intervals were given directly")
        return Stage(self.threads, self.unit)

    @cached_property
    def traffic(self) -> Traffic | None:
        if self.schedule is None:
            return None
        if (given := len(self.schedule.lanes)) != self.lanes:
            raise InputError(f"the schedule has releases for {given} thread(s), but there are {self.lanes}")
        traffic = Traffic.of(self.schedule, self.conditions.lap, max(self.lifetimes), self.unit)
        traffic.check_size(self.durations)
        return traffic

    @cached_property
    def bands(self) -> dict[tuple[int, int], list[Band]]:
        """For each pair of threads that has any."""
        numbers, crossings, bands = count(1), count(), dict[tuple[int, int], list[Band]]()
        for pair, spans in self.sets.items():
            for index, (interval, contacts) in enumerate(zip(spans, spans.contacts)):
                colour = interval_colour(None if index == 0 and not spans.signed else next(crossings))
                low, high = map(self.unit.count, interval)
                bands.setdefault(pair, []).append(Band(next(numbers), pair, interval, contacts, low, high, colour))
        return bands

    @property
    def all_bands(self) -> list[Band]:
        return [band for row in self.bands.values() for band in row]

    def nearest_band(self, pair: tuple[int, int], differences: Floats) -> Any:
        """For each difference, the index of the pair's band that holds it or is nearest."""
        row = self.bands[pair]
        return np.searchsorted([(a.high + b.low) / 2 for a, b in zip(row, row[1:])], differences)  # noqa: RUF007

    @cached_property
    def stretches(self) -> dict[int, list[Stretch]]:
        """By band number, where its collisions happen. A thread's first band has none: it applies everywhere."""
        found: dict[int, list[Stretch]] = {}
        levels = max(8, _STRETCH_LEVELS - len(self.bands).bit_length())
        for (s, t), row in self.bands.items() if self.threads else ():
            if s == t and len(row) == 1:
                continue
            first, second = self.stage.tracks[s], self.stage.tracks[t]
            beyond = row[1].low if s == t else -np.inf
            cells = near_cells(first, second, self.stage.separation, levels, beyond)
            here, there = cells.ages(first, second)
            owners = np.maximum(self.nearest_band((s, t), here - there), int(s == t))
            for owner in np.unique(owners):
                found[row[owner].number] = [
                    Stretch(thread, start * track.duration / cells.steps, stop * track.duration / cells.steps)
                    for thread, track, steps in ((s, first, cells.first), (t, second, cells.second))
                    for start, stop in runs(steps[owners == owner])
                ]
        return found

    @cached_property
    def uniform(self) -> Real | None:
        """The best uniform gap. None where there is no such thing, or it takes long to find."""
        if self.lanes == 1 and self.conditions.lap is None:
            with suppress(Stop):
                return best_uniform(Session(self.sets, Goal("all"), self.conditions, Clock(_UNIFORM_SECONDS))).mean_gap
        return None

    @property
    def headline(self) -> str:
        if self.result is not None:
            return headline(self.result)
        if self.verdict is None:
            return ""
        return f"Proved feasible{self.conditions}" if self.verdict else f"Not feasible: {self.verdict.reason}"


Drawable: TypeAlias = Problem | Sequence[Thread] | Result | Subject


def subject_of(
    shown: Drawable,
    schedule: Schedule | None = None,
    *,
    tick: Number | None = None,
    jitter: Number | None = None,
    loop: bool = False,
) -> Subject:
    if isinstance(shown, Result | Subject):
        if schedule is not None or tick is not None or jitter is not None or loop:
            raise InputError("a result has its own schedule and conditions; to draw others, pass the problem")
        if isinstance(shown, Subject):
            return shown
        made = shown.certificate
        return Subject(made.problem, made.schedule, made.conditions, result=shown, sets=made.forbidden)
    if schedule is not None and not isinstance(schedule, Schedule):
        raise InputError(f"the schedule must be a Schedule, not a {type(schedule).__name__}")
    problem = as_problem(shown)
    return Subject(problem, schedule, Conditions.of(problem, tick, jitter, loop))
