import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import least_whole_cycle
from support import CROSSING, agrees, certified, problem_of, shared_cases

import exactbeads as eb
from exactbeads import sqrt, testing
from exactbeads.model.certificate import CycleStep

EAST, NORTH = eb.Thread([(-10, 0), (10, 0)]), eb.Thread([(0, -10), (0, 10)])


@pytest.mark.parametrize("case", shared_cases("junctions"))
def test_known_junctions(case):
    junction = problem_of(case)
    for engine in ("exact", "fast"):
        sets = eb.forbidden(junction, engine=engine)
        for pair, expected in case["forbidden"].items():
            spans = sets[tuple(map(int, pair.split(",")))]
            assert len(spans) == len(expected)
            assert all(agrees(x, y) for both in zip(spans, expected) for x, y in zip(*both))
    for mix, expected in case["cycle_time"].items():
        result = certified(junction, mix=list(map(int, mix.split(","))))
        assert result.optimal and agrees(result.cycle_time, expected)


def test_a_right_angle():
    assert list(eb.forbidden([EAST, NORTH])[0, 1]) == [(-sqrt(2), sqrt(2))]
    assert certified([EAST, NORTH]).cycle_time == 2 * sqrt(2)
    result = certified([EAST, NORTH], mix=[2, 1])
    assert (result.cycle_time, list(map(len, result.releases))) == (1 + 2 * sqrt(2), [2, 1])
    assert certified([EAST, NORTH], mix=[0, 3]).cycle_time == 3


@given(st.lists(testing.threads(extent=2, places=0, max_edges=2, separation=1), min_size=2, max_size=3), st.data())
def test_against_trying_every_whole_schedule(threads, data):
    mix = data.draw(
        st.lists(st.integers(0, 2), min_size=len(threads), max_size=len(threads)).filter(lambda m: 0 < sum(m) < 5)
    )
    whole = {
        pair: {x for x in range(-30 * spans.signed, 30) if x in spans and (x or spans.signed)}
        for pair, spans in eb.forbidden(threads).items()
    }
    result = certified(threads, mix=mix, tick=1)
    assert result.optimal
    assert result.cycle_time == least_whole_cycle(whole, mix)


def test_threads_that_never_meet_are_solved_apart_but_share_the_cycle():
    # The line alone needs 3.2, but the crossing has no uniform gap between 3.1 and (20 + √2)/6.
    result = certified([eb.Thread(CROSSING), eb.Thread([(0, 50), (9, 50)], speed="0.3125")])
    assert (result.optimal, result.cycle_time) == (True, (20 + sqrt(2)) / 6)
    assert {tuple(step.counts) for step in result.certificate.proof if isinstance(step, CycleStep)} <= {(1, 0), (0, 1)}


@pytest.mark.parametrize(
    ("threads", "options", "message"),
    [
        ([EAST, NORTH], {"mix": [1]}, "one number for each"),
        ([EAST, NORTH], {"mix": [0, 0]}, "not all 0"),
        ([EAST, NORTH], {"period": 2}, "give a mix"),
        ([EAST, NORTH.replace(separation=2)], {}, "another separation"),
        ([EAST, eb.Thread([(0, 0, 0), (1, 1, 1)])], {}, "thread 1 has 3 coordinates"),
    ],
)
def test_bad_junctions(threads, options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.solve(threads, **options)
