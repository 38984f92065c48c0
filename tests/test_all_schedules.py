from fractions import Fraction
from math import gcd

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from oracles import least_mean_cycle
from support import CROSSING, EFFORT, agrees, certified, problem_of, shared_cases

import exactbeads as eb
from exactbeads import sqrt, testing
from exactbeads.model.certificate import CliqueStep
from exactbeads.search import session, states

latencies = st.sets(st.integers(1, 9), min_size=1, max_size=5)
# A hundred beads in flight, so that no search here ends by itself.
CROWDED = eb.ForbiddenSet([(0, "21.2743"), ("2337.004", "2416.701"), ("5782.88", "5797.89")])


@pytest.mark.parametrize("case", shared_cases("latencies"))
def test_known_latencies(case):
    result = certified(problem_of(case))
    assert result.optimal
    assert result.mean_gap == Fraction(case["mean_gap"])
    assert all(gap % 1 == 0 for gap in result.gaps)


@pytest.mark.parametrize("case", shared_cases("routes") + shared_cases("rides"))
def test_real_routes(case):
    result = certified(problem_of(case), gap=None if case["proved"] else "0.01")
    if case["proved"]:
        assert result.optimal and agrees(result.mean_gap, case["best"])
    assert (
        eb.Real(case["lower_bound"]) * (1 - Fraction(1, 10**28))
        <= result.mean_gap
        <= result.lower_bound * Fraction(101, 100)
    )


@pytest.mark.parametrize(("a", "b"), [(a, b) for b in range(2, 12) for a in range(1, b) if gcd(a, b) == 1][::3])
def test_cantor_and_gordons_formula(a, b):
    assert certified(eb.ForbiddenSet.from_latencies([a, b])).mean_gap == Fraction(a + b, (a + b) // 2)


@given(latencies)
@example({2, 4, 5, 7, 9})  # its best clique has a piece of no length
def test_against_the_least_mean_cycle(forbidden):
    result = certified(eb.ForbiddenSet.from_latencies(forbidden))
    assert result.optimal
    assert result.mean_gap == least_mean_cycle(forbidden)


@given(latencies)
def test_the_tree_alone_brackets_the_least_mean_cycle(forbidden):
    spans = eb.ForbiddenSet(
        [(low * sqrt(2), high * sqrt(2)) for low, high in eb.ForbiddenSet.from_latencies(forbidden)]
    )
    result = certified(spans, gap="0.02")
    assert result.lower_bound <= least_mean_cycle(forbidden) * sqrt(2) <= result.mean_gap <= result.lower_bound * 1.02


@settings(max_examples=25 * EFFORT)
@given(testing.forbidden_sets(irrational=True), st.integers(1, 5))
def test_no_period_beats_the_lower_bound(spans, period):
    assert certified(spans, gap="0.05").lower_bound <= certified(spans, period=period).mean_gap


def test_the_crossing_needs_fourteen_gaps_and_always_gets_the_same():
    first, second = certified(eb.Thread(CROSSING)), certified(eb.Thread(CROSSING))
    assert (first.optimal, len(first.gaps), first.mean_gap) == (True, 14, (20 + 14 * sqrt(2)) / 14)
    assert first.gaps == second.gaps


def test_interpreted_and_compiled_kernels_agree(monkeypatch):
    compiled = eb.solve(eb.Thread(CROSSING), period=7, time_limit=None)
    monkeypatch.setattr(session.compiler, "is_loaded", lambda kernel: False)
    monkeypatch.setattr(session, "_INTERPRETED_SECONDS", float("inf"))
    interpreted = eb.solve(eb.Thread(CROSSING), period=7, time_limit=None)
    monkeypatch.setattr(session, "_INTERPRETED_SECONDS", -1)
    assert (
        eb.solve(eb.Thread(CROSSING), period=7, time_limit=None).certificate
        == interpreted.certificate
        == compiled.certificate
    )


@pytest.mark.parametrize(("forbidden", "period"), [([1, 2, 3], 1), ([3], 1), ([2, 4, 6], 2), ([1, 5, 6, 8], 2)])
def test_a_short_period_is_preferred(forbidden, period):
    assert len(certified(eb.ForbiddenSet.from_latencies(forbidden)).gaps) == period


def test_long_patterns_nearly_double_a_crowded_route():
    result = certified(CROWDED, gap="0.01")
    assert (result.stopped, result.optimal) == ("gap", False)
    assert result.mean_gap * 1.8 < certified(CROWDED, period=1).mean_gap


def test_laps_side_by_side_need_the_clique_bound(monkeypatch):
    monkeypatch.setattr(states, "_MAX_TICKS", 0)
    result = certified(eb.ForbiddenSet([(0, 1), (99, 101), (199, 201), (299, 301)]), gap="0.02")
    assert any(isinstance(step, CliqueStep) and len(step.pieces) == 4 for step in result.certificate.proof)
    assert result.lower_bound >= 4


@pytest.mark.parametrize("goal", [{}, {"period": 90}, {"beads": 300}, {"window": 9000}])
@pytest.mark.parametrize("polls", [0, 1, 7, 40, 150])
@pytest.mark.parametrize(("signal", "stopped"), [(session.Stop, "time-limit"), (KeyboardInterrupt, "interrupt")])
def test_stopping_anywhere_leaves_a_sound_result(monkeypatch, goal, polls, signal, stopped):
    left = iter(range(polls))

    def poll(_):
        if next(left, None) is None:
            raise signal

    monkeypatch.setattr(session.Clock, "poll", poll)
    result = eb.solve(CROWDED, **goal)
    assert result.optimal or result.stopped == stopped
    assert eb.check(result.certificate).valid


def test_a_time_limit_of_zero_still_gives_a_verified_schedule():
    result = eb.solve(eb.Thread(CROSSING), time_limit=0)
    assert (result.verified, result.optimal, result.stopped) == (True, False, "time-limit")
    assert (result.mean_gap, result.lower_bound) == ((20 + sqrt(2)) / 7, 2 * sqrt(2))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: eb.ForbiddenSet([(18, 21)]), "must start at 0"),
        (lambda: eb.ForbiddenSet([(0, 1), (5, 4)]), "interval 2"),
        (lambda: eb.ForbiddenSet([(0, 1, 2)]), "3 ends"),
        (lambda: eb.ForbiddenSet.from_latencies([1, 2.5]), "latency 2"),
    ],
)
def test_bad_intervals(make, message):
    with pytest.raises(eb.InputError, match=message):
        make()
