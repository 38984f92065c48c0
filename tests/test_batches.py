import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import most_within
from support import CROSSING, certified

import exactbeads as eb
from exactbeads import sqrt, testing

latencies = st.sets(st.integers(1, 14), min_size=2, max_size=7)


@given(latencies, st.integers(0, 20))
def test_windows_against_brute_force(forbidden, window):
    result = certified(eb.ForbiddenSet.from_latencies(forbidden), window=window)
    assert result.optimal and result.span <= window
    assert len(result.releases) == result.upper_bound == most_within(forbidden, window)


@given(latencies, st.integers(2, 6))
def test_spans_against_brute_force(forbidden, beads):
    result = certified(eb.ForbiddenSet.from_latencies(forbidden), beads=beads)
    assert result.optimal and result.releases[0] == 0
    assert most_within(forbidden, int(result.span) - 1) < beads == len(result.releases)


@given(testing.forbidden_sets(irrational=True), st.integers(2, 7))
def test_a_window_holds_a_batch_from_just_its_least_span(spans, beads):
    span = certified(spans, beads=beads).span
    assert certified(spans, window=span).upper_bound == beads
    assert certified(spans, window=span - eb.Real("1e-30")).upper_bound == beads - 1


def test_the_smallest_batches():
    assert certified(eb.Thread(CROSSING), beads=1).releases == certified(eb.Thread(CROSSING), window=0).releases == (0,)
    assert certified(eb.Thread(CROSSING), beads=2).span == sqrt(2)


def test_hundreds_of_beads_in_bursts():
    result = certified(eb.ForbiddenSet([(0, 1), (40, 50)]), beads=500)
    assert (result.optimal, result.span) == (True, 12 * 90 + 7)


@pytest.mark.parametrize("goal", [{"beads": 10**6}, {"window": "1e9"}, {"window": "1e6"}])
def test_too_many_beads_are_refused(goal):
    with pytest.raises(eb.LimitError):
        eb.solve(eb.Thread(CROSSING), **goal)
