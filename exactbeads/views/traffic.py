"""A schedule in floats: which beads are under way, how their releases differ, and when two come closest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from exactbeads.model import limits
from exactbeads.model.errors import LimitError
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Real
from exactbeads.views.stage import Floats, Track, Unit

MAX_RELEASES = 1_000_000
MAX_PASSAGES = 10**9
MAX_UNDER_WAY = 50_000
_MAX_DIFFERENCES = 1_000_000


class Differences(NamedTuple):
    """Distinct values of (release on t) − (release on s), each with one release on s that has it."""

    values: Floats
    releases: Floats
    complete: bool


@dataclass(frozen=True)
class Traffic:
    """Each release repeats every `cycle`, if there is one. Times count from `origin`."""

    lanes: list[Floats]
    cycle: float | None
    origin: Real

    @classmethod
    def of(cls, schedule: Schedule, lap: Real | None, reach: Real, unit: Unit) -> "Traffic":
        limits.within(schedule.beads, MAX_RELEASES, "releases to draw")
        if lap is not None:  # a lap early, so that every carrier is out at time 0
            offsets = [unit.count(time % lap - lap) for time in schedule.lanes[0]]
            return cls([np.array(offsets)], unit.count(lap), ZERO)
        first = min(time for lane in schedule.lanes for time in lane)
        if max(schedule.span, schedule.cycle_time or ZERO) > reach * MAX_PASSAGES:
            raise LimitError(f"the schedule lasts over {MAX_PASSAGES:,} passages of a bead, which is too long to draw")
        origin = ZERO if 0 <= first <= reach else first
        lanes = [np.array([unit.count(time - origin) for time in lane]) for lane in schedule.lanes]
        return cls(lanes, None if schedule.cycle_time is None else unit.count(schedule.cycle_time), origin)

    @property
    def last(self) -> float:
        return float(np.concatenate(self.lanes).max())

    def check_size(self, durations: Sequence[float]) -> None:
        """Refuse a schedule with more beads under way at once than can be drawn."""
        most = 0.0
        for lane, duration in zip(self.lanes, durations):
            if self.cycle is not None:
                most += len(lane) * duration / max(self.cycle, 1e-200)
            elif len(lane):
                ordered = np.sort(lane)
                most += (np.searchsorted(ordered, ordered + duration) - np.arange(len(lane))).max()
        limits.within(int(most), MAX_UNDER_WAY, "beads to draw at once")

    def ages(self, thread: int, time: float, duration: float) -> Floats:
        """How long each bead now on a thread has been on it."""
        ages = time - self.lanes[thread]
        if self.cycle is not None:
            repeats = np.arange(math.ceil(duration / self.cycle)) * self.cycle
            every = (ages % self.cycle)[:, None] + repeats
            ages = every[every <= ages[:, None] + self.cycle / 2]
        return ages[(ages >= 0) & (ages < duration)]

    def differences(self, s: int, t: int, low: float, high: float) -> Differences:
        """Those within [low, high]. Of a very long schedule, those of its first beads."""
        early, late = np.sort(self.lanes[s]), np.sort(self.lanes[t])
        if self.cycle is not None:
            turns = np.arange(math.floor(low / self.cycle) - 1, math.ceil(high / self.cycle) + 2) * self.cycle
            early, late = early % self.cycle, np.sort((late % self.cycle + turns[:, None]).ravel())
        starts, stops = np.searchsorted(late, early + low), np.searchsorted(late, early + high, side="right")
        taken = max(1, int(np.searchsorted(np.cumsum(stops - starts), _MAX_DIFFERENCES)))
        counts = (stops - starts)[:taken]
        releases = np.repeat(early[:taken], counts)
        partners = np.arange(counts.sum()) + np.repeat(starts[:taken] - (np.cumsum(counts) - counts), counts)
        values = late[partners] - releases
        rounding = (high - low) * 1e-11
        _, distinct = np.unique(np.round(values / rounding), return_index=True)
        if s == t:
            distinct = distinct[values[distinct] > rounding]
        return Differences(values[distinct], releases[distinct], taken >= len(early))


def closest_approach(first: Track, second: Track, difference: float) -> tuple[float, float]:
    """The least distance of two beads released so far apart, and the first one's age then. Infinite if never."""
    start, end = max(0.0, difference), min(first.duration, second.duration + difference)
    if end - start <= 1e-11 * first.duration:
        return math.inf, start
    ages = np.unique(np.clip(np.concatenate([first.times, second.times + difference]), start, end))
    apart = first.at(ages) - second.at(ages - difference)
    drift = np.diff(apart, axis=0)
    shares = np.clip(-(apart[:-1] * drift).sum(axis=1) / np.maximum((drift * drift).sum(axis=1), 1e-300), 0, 1)
    distances = np.linalg.norm(apart[:-1] + shares[:, None] * drift, axis=1)
    best = int(distances.argmin())
    age = ages[best] + shares[best] * (ages[best + 1] - ages[best])
    inset = (end - start) * 1e-9  # so that both beads are on their threads, however the sums round
    return float(distances[best]), float(np.clip(age, start + inset, end - inset))
