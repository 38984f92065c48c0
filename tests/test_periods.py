from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import least_whole_cycle
from support import CROSSING, agrees, certified, problem_of, shared_cases

import exactbeads as eb
from exactbeads import sqrt, testing
from exactbeads.search import explain, scene

latencies = st.sets(st.integers(1, 12), min_size=1, max_size=6)


@pytest.mark.parametrize("case", shared_cases("threads") + shared_cases("routes"))
def test_known_optima(case):
    problem = problem_of(case)
    for period, expected in case["mean_gap"].items():
        result = certified(problem, period=int(period))
        assert (result.optimal, result.stopped, len(result.gaps)) == (True, None, int(period))
        assert agrees(result.mean_gap, expected)


def test_the_uniform_optimum_is_a_right_endpoint_over_k():
    result = certified(eb.Thread(CROSSING), period=1)
    assert result.mean_gap == result.lower_bound == (20 + sqrt(2)) / 7
    assert result.throughput == pytest.approx(7 / (20 + 2**0.5))


def test_bursts_beat_a_uniform_gap_on_the_hammer():
    hammer = eb.read("example:hammer")
    assert certified(hammer, period=14).mean_gap * 10 < certified(hammer, period=1).mean_gap


def test_an_optimum_on_the_point_between_two_intervals():
    assert certified(eb.ForbiddenSet([(0, "1.1"), ("2.2", "3.3"), ("3.3", "4.4")]), period=2).mean_gap == 1.1


@given(latencies, st.integers(1, 4))
def test_against_trying_every_whole_schedule(forbidden, period):
    result = certified(eb.ForbiddenSet.from_latencies(forbidden), period=period)
    assert result.optimal
    assert result.cycle_time == least_whole_cycle({(0, 0): forbidden}, [period])


@given(testing.degenerate_threads() | testing.forbidden_sets(irrational=True), st.integers(1, 3))
def test_a_doubled_period_is_never_worse(problem, period):
    single, double = certified(problem, period=period), certified(problem, period=2 * period)
    assert single.optimal and double.optimal
    assert double.mean_gap <= single.mean_gap


def nudged(spans, nudges):
    """Ties broken by far less than floats can see."""
    hairs = (Fraction(nudge, 10**25) for nudge in nudges * 20)
    return eb.ForbiddenSet([(low and low + next(hairs), high + next(hairs)) for low, high in spans])


@given(
    testing.forbidden_sets(),
    st.lists(st.integers(-1, 1), min_size=1, max_size=5),
    st.sampled_from([{"period": 2}, {"period": 3}, {"period": 4}, {"beads": 5}]),
)
def test_floats_with_exact_repair_equal_an_exact_search(spans, nudges, goal):
    problem = nudged(spans, nudges)
    repaired = certified(problem, **goal)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scene, "_FLOAT_RANGE", 0)
        exact = certified(problem, **goal)
    assert repaired.optimal and exact.optimal
    assert repaired.lower_bound == exact.lower_bound


@pytest.mark.parametrize("size", [10**9, 10**40])
@pytest.mark.parametrize("period", [1, 3])
def test_a_very_long_thread_takes_a_short_proof(size, period):
    result = certified(eb.Thread([(0, 0), (size, 0), (size, size), (size // 2, size), (size // 2, -5)]), period=period)
    assert result.optimal
    assert 0 < result.mean_gap - 2 * sqrt(2) < Fraction(20, size)
    assert len(result.certificate.proof[-1].tree.tokens) < 1000


@given(testing.degenerate_threads(), st.sampled_from([{"period": 1}, {"period": 3}, {"beads": 4}]))
def test_decimals_for_people_are_feasible(thread, goal):
    result = eb.solve(thread, time_limit=None, **goal)
    rounded = explain.in_decimals(result.certificate)
    assert all(gap.as_rational() is not None for gap in rounded.gaps)
    assert eb.verify(thread, rounded).feasible


def test_an_isolated_irrational_optimum_gets_another_decimal_schedule():
    spans = eb.ForbiddenSet([(0, sqrt(2)), (sqrt(2), 2 * sqrt(2))])
    result = eb.solve(spans, beads=3)
    assert result.span == 2 * sqrt(2)
    assert explain.in_decimals(result.certificate).span > 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": 0}, "at least 1"),
        ({"period": 2.5}, "whole number"),
        ({"period": 10**9}, "limit"),
        ({"period": 2, "beads": 3}, "period and beads do not combine"),
        ({"gap": -1}, "gap must be"),
        ({"time_limit": "soon"}, "time limit"),
        ({"engine": "quick"}, "auto, exact or fast"),
        ({"workers": 0}, "workers"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.solve(eb.Thread(CROSSING), **options)
