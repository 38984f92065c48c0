"""Ticks, jitter, loops, timetables and sweeps."""

import csv
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import least_whole_cycle, most_within
from support import CROSSING, certified

import exactbeads as eb
from exactbeads import sqrt, testing
from exactbeads.model.problem import Conditions, Goal
from exactbeads.search import search
from exactbeads.search.session import Clock, Session

small_threads = testing.threads(extent=2, places=0, max_edges=4)


@given(small_threads, st.sampled_from([1, Fraction(3, 4), 2]), st.integers(1, 3))
def test_ticks_against_brute_force(thread, tick, period):
    ticks = range(1, thread.duration // tick + 1)
    clashing = {k for k in ticks if not eb.verify(thread, eb.Schedule(releases=[0, k * tick]))}
    result = certified(thread, period=period, tick=tick)
    assert result.optimal and all(gap % tick == 0 for gap in result.gaps)
    assert result.cycle_time == tick * least_whole_cycle({(0, 0): clashing}, [period])


def test_all_schedules_on_a_tick():
    result = certified(eb.Thread(CROSSING), tick="0.5")
    assert result.optimal and result.mean_gap > certified(eb.Thread(CROSSING)).mean_gap
    assert not eb.verify(eb.Thread(CROSSING), eb.Schedule(["30.1"]), tick="0.5").feasible


@given(small_threads, st.sampled_from([Fraction(1, 10), Fraction(1, 2)]))
def test_jitter_holds_at_the_extremes_and_no_further(thread, jitter):
    releases = certified(thread, beads=3, jitter=jitter).releases

    def always_safe(slip):
        shifts = product((-slip, 0, slip), repeat=3)
        return all(
            eb.verify(thread, eb.Schedule(releases=[r + s for r, s in zip(releases, shift)])) for shift in shifts
        )

    assert always_safe(jitter)
    assert not always_safe(jitter + Fraction(1, 10**12))


@given(st.sets(st.integers(1, 9), min_size=1, max_size=4), st.integers(10, 20))
def test_loops_against_brute_force(forbidden, lap):
    """With whole endpoints and a whole lap, whole offsets lose nothing."""
    sets = {(0, 0): eb.ForbiddenSet.from_latencies(forbidden)}
    session = Session(sets, Goal("loop"), Conditions(lap=eb.Real(lap)), Clock(float("inf")))
    assert search(session) is None
    assert session.value == most_within(forbidden | {lap - x for x in forbidden}, lap - 1)


@given(testing.threads(extent=3, places=0, max_edges=5, closed=True))
def test_carriers_circulate_and_no_period_fits_one_more(thread):
    result, lap = certified(thread, loop=True), thread.duration
    assert result.optimal
    assert eb.verify(thread, eb.Schedule(releases=result.releases, cycle_time=lap)).feasible
    count = len(result.releases) + 1
    assert not eb.verify(thread, eb.Schedule([lap / count])).feasible


def test_the_seam_is_a_corner_like_any_other():
    # Its one sharp corner needs a gap of 13/5, wherever the lap of 40 starts.
    wedge = [(0, 0), (12, 5), (16, 2), (16, -2), (12, -5)]
    counts = {len(certified(eb.Thread(wedge[k:] + wedge[:k], closed=True), loop=True).releases) for k in range(5)}
    assert counts == {15}


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (eb.Thread(CROSSING), {"loop": True}, "ends where it starts"),
        (eb.Thread(CROSSING, closed=True), {"loop": True, "tick": 1}, "does not combine"),
        (eb.Thread(CROSSING, closed=True), {"loop": True, "period": 2}, "do not combine"),
        (eb.ForbiddenSet([(0, 1)]), {"loop": True}, "one closed thread"),
        (eb.ForbiddenSet.from_latencies([2]), {"tick": "0.5"}, "multiple"),
        (eb.ForbiddenSet.from_latencies([2]), {"jitter": "0.1"}, "does not combine"),
        (eb.Thread(CROSSING), {"tick": 0}, "tick must be above 0"),
        (eb.Thread(CROSSING), {"jitter": -1}, "jitter must be 0 or more"),
    ],
)
def test_options_that_do_not_combine_say_so(problem, options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.solve(problem, **options)


@pytest.mark.parametrize("example", ["coaster", "junction"])
def test_a_timetable_is_feasible_as_written(cli, example):
    assert cli("solve", f"example:{example}", "--timetable", "day.csv", "--horizon", 600).status == 0
    rows = list(csv.DictReader(Path("day.csv").read_text().splitlines()))
    lanes = [[row["release"] for row in rows if row.get("thread", "0") == lane] for lane in "01"]
    assert 580 < float(rows[-1]["release"]) <= 600
    assert eb.verify(eb.read(f"example:{example}"), eb.Schedule(releases=list(filter(None, lanes)))).feasible


def test_a_timetable_needs_its_horizon(cli):
    outcome = cli("solve", "example:hammer", "--timetable", "day.csv")
    assert (outcome.status, "--horizon" in outcome.err, Path("day.csv").exists()) == (2, True, False)


def test_sweep(cli):
    assert [row.mean_gap for row in eb.sweep(eb.Thread(CROSSING[:3]), [1, "1.5"])] == [sqrt(2), sqrt("4.5")]
    rows = cli("sweep", "example:hammer", "--separation", "0.5,1", "--json").json["rows"]
    assert [(row["separation"]["exact"], row["optimal"]) for row in rows] == [("1/2", True), ("1", True)]
    assert cli("sweep", "example:hammer", "--separation", "1,x").status == 2
