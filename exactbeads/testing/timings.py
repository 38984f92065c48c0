"""Strategies for forbidden sets, and for schedules that are built to fit them or just miss."""

import math
from collections.abc import Sequence
from typing import Any, Literal

from gmpy2 import mpq
from hypothesis import strategies as st

from exactbeads import geometry
from exactbeads.checker.clashes import clashes
from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.forbidden import ForbiddenSet, PairSets
from exactbeads.model.problem import Conditions, Problem, as_problem, threads_of
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Thread
from exactbeads.model.values import whole
from exactbeads.reals import ZERO, Rational, Real, sqrt
from exactbeads.reals.text import exponent10

_CYCLE_TRIES = 40


def forbidden_sets(
    *, min_intervals: int = 1, max_intervals: int | None = None, irrational: bool = False, tick: bool = False
) -> st.SearchStrategy[ForbiddenSet]:
    """Sets of short intervals, which often touch. They shrink towards the single interval (0, 1).

    `max_intervals` defaults to 3 more than `min_intervals`. Endpoints are short decimals; with `irrational`
    they may hold square roots; with `tick` they are whole, and releases are on a tick of 1.
    """
    fewest = whole(min_intervals, "min_intervals", limits.MAX_INTERVALS)
    most = fewest + 3 if max_intervals is None else whole(max_intervals, "max_intervals", limits.MAX_INTERVALS, fewest)
    if irrational and tick:
        raise InputError("irrational and tick do not combine: endpoints on a tick are whole")
    units = [Real(1)] if tick else [Real(1), Real("0.5"), Real("0.3"), *[sqrt(2), sqrt(3) / 2] * irrational]

    def lengths(least: int, greatest: int) -> st.SearchStrategy[Real]:
        return st.builds(Real.__mul__, st.sampled_from(units), st.integers(least, greatest))

    def laid_out(pieces: list[tuple[Real, Real]]) -> ForbiddenSet:
        intervals = [(ZERO, pieces[0][1])]
        for space, width in pieces[1:]:
            intervals.append((intervals[-1][1] + space, intervals[-1][1] + space + width))
        return ForbiddenSet(intervals, tick=1 if tick else None)

    return st.lists(st.tuples(lengths(0, 6), lengths(1, 4)), min_size=fewest, max_size=most).map(laid_out)


def schedules(
    problem: Problem | Sequence[Thread],
    *,
    kind: Literal["feasible", "tight", "barely-infeasible"] = "feasible",
    max_beads: int = 6,
    repeating: bool | None = None,
) -> st.SearchStrategy[Schedule]:
    """Schedules of 2 beads or more for this problem: batches, `repeating` ones, or by default both.

    "feasible" ones have short decimal times. "tight" ones are feasible, with a release difference exactly at
    the end of a forbidden interval. "barely-infeasible" ones are tight ones with a bead moved a hair (on a
    tick, one tick) into that interval.
    """
    if kind not in ("feasible", "tight", "barely-infeasible"):
        raise InputError(f"kind must be feasible, tight or barely-infeasible, not {quoted(kind)}")
    problem, most = as_problem(problem), whole(max_beads, "max_beads", limits.MAX_PERIOD, 2)
    sets, tick = geometry.forbidden_sets(problem), Conditions.of(problem).tick
    unit = tick or mpq(10) ** exponent10(sets[0, 0][0][1])
    grid = tick or (unit / 10 if kind == "feasible" else None)
    if grid:
        sets = {pair: _on_grid(spans, grid) for pair, spans in sets.items()}
    narrowest = min(high - low for spans in sets.values() for low, high in spans)
    lanes = len(threads_of(problem)) or 1
    moves = st.tuples(st.integers(0, lanes - 1), st.integers(0, 30).map(unit.__mul__))

    @st.composite
    def drawn(draw: Any) -> Schedule:
        plan = draw(st.lists(moves, min_size=1, max_size=most - 1))
        # With no wait behind a bead on its own thread, the last bead is pushed to the end of an interval.
        plan.append(draw(moves) if kind == "feasible" else (plan[-1][0], 0))
        releases: list[list[Real]] = [[] for _ in range(lanes)]
        time = Real(-plan[0][1])
        for lane, wait in plan:
            time = _first_free(sets, releases, lane, time + wait)
            releases[lane].append(time)
        repeats = draw(st.booleans()) if repeating is None else repeating
        cycle = _first_cycle(sets, releases, time + unit + draw(moves)[1], grid) if repeats else None
        if kind == "barely-infeasible":
            releases[lane][-1] -= tick or mpq(10) ** (exponent10(narrowest) - draw(st.integers(6, 30)))
        return Schedule(releases=releases, cycle_time=cycle)

    return drawn()


def _on_grid(spans: ForbiddenSet, grid: Rational) -> ForbiddenSet:
    """Without the intervals that hold no point of the grid; a thread's first one stands for 0 too."""
    kept = [(low, high) for low, high in spans.on_tick(grid) if high - low > grid or not (low or spans.signed)]
    return ForbiddenSet.of(kept, signed=spans.signed)


def _first_free(sets: PairSets, releases: list[list[Real]], lane: int, time: Real) -> Real:
    """The earliest release on this lane, from `time` on, that clashes with none so far."""
    while True:
        before = time
        for other, times in enumerate(releases):
            spans = sets[min(lane, other), max(lane, other)]
            for earlier in times:
                if (index := spans.find(time - earlier if other <= lane else earlier - time)) is not None:
                    time = earlier + spans[index][1] if other <= lane else earlier - spans[index][0]
        if time == before:
            return time


def _first_cycle(sets: PairSets, releases: list[list[Real]], least: Real, grid: Rational | None) -> Real:
    """A short cycle time from `least` on; or, failing that, one so long that no two cycles meet."""
    cycle = least
    for _ in range(_CYCLE_TRIES):
        clash = next(clashes(sets, Schedule(releases=releases, cycle_time=cycle)), None)
        if clash is None:
            return cycle
        first, second = (bead // len(releases[lane]) for bead, lane in zip(clash.beads, clash.threads))
        if first == second:
            break
        (low, high), difference = clash.interval, clash.releases[1] - clash.releases[0]
        rising = second > first or clash.threads[0] == clash.threads[1]
        cycle += (high - difference if rising else difference - low) / abs(second - first)
        cycle = Real(math.ceil(cycle / grid) * grid) if grid else cycle
    return least + max(abs(end) for spans in sets.values() for interval in spans for end in interval)
