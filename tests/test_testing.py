"""What each public strategy reaches and shrinks to, and what the assertions catch."""

import shlex
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from support import CROSSING, EFFORT

import exactbeads as eb
from exactbeads import testing

SEARCH = settings(max_examples=500, phases=[Phase.generate, Phase.shrink])
FEW = settings(max_examples=15 * EFFORT)
PROBLEMS = st.one_of(
    testing.degenerate_threads(),
    testing.forbidden_sets(irrational=True),
    testing.forbidden_sets(tick=True),
    st.lists(testing.threads(max_edges=2, extent=3, separation=1), min_size=2, max_size=3),
)


def simplest(strategy, condition=lambda _: True):
    return find(strategy, condition, settings=SEARCH)


def reaches(strategy, condition):
    return find(strategy, condition, settings=settings(SEARCH, phases=[Phase.generate]))


def squared_lengths(thread):
    return [sum((x - y) ** 2 for x, y in zip(*edge)) for edge in pairwise(thread.points)]


@given(st.integers(1, 4), st.integers(2, 4), st.booleans(), st.booleans(), st.data())
def test_threads_keep_their_bounds(dimension, fewest, timed, closed, data):
    options = {"dimension": dimension, "min_edges": fewest, "max_edges": 5, "timed": timed, "closed": closed}
    thread = data.draw(testing.threads(**options, extent=2, places=1, separation="0.25"))
    assert (thread.dimension, thread.separation * 4, thread.times is not None) == (dimension, 1, timed)
    assert fewest <= thread.edges <= 5
    assert all(abs(x) <= 2 and (x * 10).denominator == 1 for point in thread.points for x in point)
    assert thread.closed if closed else all(squared_lengths(thread))


def test_threads_shrink_to_one_edge_and_reach_crossings():
    assert simplest(testing.threads()) == eb.Thread([(0, 0), (1, 0)])
    assert reaches(testing.threads(), lambda thread: len(eb.forbidden(thread)) > 1)
    assert simplest(testing.threads(dimension=st.integers(1, 5)), lambda thread: thread.dimension > 3).dimension == 4
    assert simplest(testing.threads(speed=None), lambda thread: thread.speed != 1).speed == 2


@pytest.mark.parametrize(
    ("kind", "points"),
    [
        ("grid", [(0, 0), (1, 0)]),
        ("lanes", [(0, 0), (2, 0), (2, 1), (0, 1)]),
        ("tangent", [(-2, 0), (2, 0), (2, 2), (0, 1), (0, 2)]),
        ("retraced", [(0, 0), (1, 0), (0, 0)]),
        ("repeated-points", [(0, 0), (0, 0), (1, 0)]),
        ("stops", [(0, 0), (0, 0), (1, 0)]),
        ("nearly-parallel", [(0, 0), (2, 0), (2, 1), (0, "1.000001")]),
        ("tiny-edges", [(0, 0), ("1e-6", 0), (1, 0)]),
        ("huge-offset", [(10**6, 10**6), (10**6 + 1, 10**6)]),
    ],
)
def test_each_degenerate_kind_shrinks_to_its_plain_form(kind, points):
    assert simplest(testing.degenerate_threads(kinds=kind)).points == eb.Thread(points).points


@FEW
@given(testing.degenerate_threads(kinds=["lanes", "tangent"], dimension=st.integers(2, 4)))
def test_ties_survive_being_turned_and_moved(thread):
    # At a tie the set jumps: a hair more separation forbids far more than a hair.
    hair = thread.separation / 10**20
    now, wider = (eb.forbidden(thread.replace(separation=thread.separation + more)) for more in (0, hair))
    assert wider[-1][1] - now[-1][1] > hair * 10**6


TRAITS = {
    "grid": lambda thread: all(x.denominator == 1 for point in thread.points for x in point),
    "retraced": lambda thread: len(set(map(frozenset, pairwise(thread.points)))) < thread.edges,
    "repeated-points": lambda thread: 0 in squared_lengths(thread) and thread.times is None,
    "stops": lambda thread: 0 in squared_lengths(thread) and len(set(thread.times)) == thread.edges + 1,
    "tiny-edges": lambda thread: any(0 < x * 10**12 <= thread.separation**2 for x in squared_lengths(thread)),
    "huge-offset": lambda thread: min(map(min, thread.points)) > 10**5,
}


@pytest.mark.parametrize("kind", TRAITS)
@FEW
@given(data=st.data())
def test_each_degenerate_kind_always_has_its_trait(kind, data):
    thread = data.draw(testing.degenerate_threads(kinds=kind, dimension=st.integers(2, 3)))
    assert TRAITS[kind](thread)
    assert thread.edges <= 10


def test_forbidden_sets_shrink_to_one_interval_and_reach_touching_and_irrational_ones():
    assert simplest(testing.forbidden_sets()) == eb.ForbiddenSet([(0, 1)])
    assert simplest(testing.forbidden_sets(min_intervals=2)) == eb.ForbiddenSet([(0, 1), (1, 2)])
    assert simplest(testing.forbidden_sets(tick=True)).tick == 1
    root = simplest(testing.forbidden_sets(irrational=True), lambda spans: spans[-1][1].as_rational() is None)
    assert root == eb.ForbiddenSet([(0, eb.sqrt(2))])


@given(PROBLEMS, st.data())
def test_schedules_are_what_their_kind_says(problem, data):
    roomy, tight, wrong = (
        data.draw(testing.schedules(problem, kind=kind)) for kind in ("feasible", "tight", "barely-infeasible")
    )
    assert eb.verify(problem, roomy)
    assert all(time.as_rational() is not None for lane in roomy.lanes for time in lane)
    assert eb.verify(problem, tight)
    assert eb.verify(problem, wrong).collision
    if not getattr(problem, "tick", None):
        assert not eb.verify(problem, tight, jitter="1e-60")


def test_schedules_shrink_to_two_beads_and_reach_short_cycles():
    thread = eb.Thread(CROSSING)
    assert simplest(testing.schedules(thread)).releases == (0, eb.Real("1.5"))
    assert simplest(testing.schedules(thread, kind="tight")).releases == (0, eb.sqrt(2))
    wrong = simplest(testing.schedules(thread, kind="barely-infeasible"))
    assert wrong.releases == (0, eb.sqrt(2) - eb.Real("1e-6"))
    assert simplest(testing.schedules(thread, repeating=True)).cycle_time < 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: testing.threads(min_edges=3, max_edges=2), "max_edges must be a whole number of at least 3"),
        (lambda: testing.threads(dimension=0), "dimension must be"),
        (lambda: testing.threads(timed=True, speed=2), "not both"),
        (lambda: testing.degenerate_threads(kinds=["lane"]), "among grid, lanes.*not 'lane'"),
        (lambda: testing.degenerate_threads(dimension=1), "at least 2"),
        (lambda: testing.forbidden_sets(irrational=True, tick=True), "do not combine"),
        (lambda: testing.schedules(eb.Thread(CROSSING), kind="loose"), "not 'loose'"),
    ],
)
def test_bad_arguments_are_refused_at_once(call, message):
    with pytest.raises(eb.InputError, match=message):
        call()


def exact_in_floats(thread):
    return [tuple(map(float, interval)) for interval in eb.forbidden(thread)]


def failure(assertion, function, *problems, **options):
    with pytest.raises(testing.CounterexampleError) as caught:
        assertion(function, *problems, **options)
    return caught.value


def replayed(cli, error):
    """Run the commands that the message gives."""
    for line in str(error).splitlines()[1:]:
        command, *arguments = shlex.split(line)
        if command == "echo":
            Path(arguments[2]).write_text(arguments[0])
    return cli(*arguments)


def test_right_answers_pass():
    calls = []
    testing.assert_intervals(lambda thread: calls.append(thread) or eb.forbidden(thread), max_examples=20)
    testing.assert_intervals(exact_in_floats, tolerance="1e-12", max_examples=20)
    testing.assert_solver(lambda x: eb.solve(x, period=2), testing.forbidden_sets(), gap=0, period=2, max_examples=10)
    assert len(calls) == 20


def test_a_routine_that_closes_the_point_between_intervals_is_caught_on_the_simplest_set(cli):
    error = failure(testing.assert_intervals, lambda spans: [(0, spans[-1][1])], testing.forbidden_sets())
    assert error.problem == eb.ForbiddenSet([(0, 1), (1, 2)]) == eb.read(error.json.encode())
    outcome = replayed(cli, error)
    assert (outcome.status, "At the single difference 1" in outcome.out) == (1, True)


def test_a_solver_that_ignores_corners_is_caught_with_commands_that_show_it(cli):
    def solver(thread):
        return eb.Schedule([float(thread.separation)])

    error = failure(testing.assert_solver, solver, tolerance="1e-6")
    assert error.problem.edges == 2
    outcome = replayed(cli, error)
    assert (outcome.status, "Outside it" in outcome.out) == (1, True)


def test_a_safe_but_slow_solver_fails_only_when_a_gap_is_asked_for():
    def solver(spans):
        return eb.Schedule([spans[-1][1]])

    testing.assert_solver(solver, testing.forbidden_sets(), max_examples=10)
    error = failure(testing.assert_solver, solver, testing.forbidden_sets(), gap="0.1", period=1)
    assert "its mean gap is 2, but 1 is feasible" in str(error)


def test_a_crash_is_shrunk_and_kept_as_the_cause():
    error = failure(
        testing.assert_intervals,
        lambda thread: [1 / float(x) for x in squared_lengths(thread)] and eb.forbidden(thread),
    )
    assert isinstance(error.__cause__, ZeroDivisionError)
    assert 0 in squared_lengths(error.problem) and error.problem.edges == 2
    assert "pass Schedule(gaps)" in str(failure(testing.assert_solver, lambda thread: [99.0]))
