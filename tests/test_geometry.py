import pickle
from fractions import Fraction

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from oracles import closest_approach, mp, to_mp
from support import CROSSING, agrees, problem_of, shared_cases

import exactbeads as eb
from exactbeads import sqrt, testing
from exactbeads.checker.collisions import collision_sets
from exactbeads.geometry import cover, fast

engines = pytest.mark.parametrize("engine", ["exact", "fast"])
awkward = testing.degenerate_threads(dimension=st.integers(2, 3)) | testing.threads(
    dimension=st.integers(1, 4), extent=3, places=0, max_edges=9
)
untimed = awkward.filter(lambda thread: thread.times is None)


def matches(spans, expected):
    return len(spans) == len(expected) and all(agrees(x, y) for pair in zip(spans, expected) for x, y in zip(*pair))


@engines
@pytest.mark.parametrize("case", shared_cases("threads") + shared_cases("routes"))
def test_known_intervals(case, engine):
    assert matches(eb.forbidden(problem_of(case), engine=engine), case["forbidden"])


@engines
def test_a_crossing_and_its_contacts(engine):
    spans = eb.forbidden(eb.Thread(CROSSING), engine=engine)
    assert list(spans) == [(0, sqrt(2)), (20 - sqrt(2), 20 + sqrt(2))]
    assert [(contact.edges, contact.kind) for contact in spans.contacts[1]] == [((3, 0), "tangent")] * 2


@engines
@pytest.mark.parametrize(("top", "end"), [(2.3, sqrt(2)), (Fraction(2.3), 11), ("2.29999999999999999999", 11)])
def test_decimals_decide_whether_lanes_touch(engine, top, end):
    ((_, found),) = eb.forbidden(eb.Thread([(0, 1.3), (5, 1.3), (5, top), (0, top)]), engine=engine)
    assert agrees(found, end, 15)


@given(awkward)
def test_both_engines_and_the_checker_agree(thread):
    exact, quick = eb.forbidden(thread, engine="exact"), eb.forbidden(thread, engine="fast")
    assert exact == quick == collision_sets(thread)[0, 0]
    assert exact.contacts == quick.contacts


@given(awkward, awkward)
def test_they_agree_on_pairs_of_threads(first, second):
    points = [(*point, 0, 0, 0)[: first.dimension] for point in second.points]
    points = [[x - y + z for x, y, z in zip(point, points[0], first.points[1])] for point in points] + [first.points[0]]
    junction = eb.Junction([first, eb.Thread([*points, first.points[-1], first.points[1]], first.separation, 2)])
    assert eb.forbidden(junction, engine="exact") == eb.forbidden(junction, engine="fast") == collision_sets(junction)


@given(awkward)
def test_against_the_distance_between_two_beads(thread):
    spans, separation, total = eb.forbidden(thread), to_mp(thread.separation), to_mp(thread.duration)
    ends = [to_mp(end) for span in spans for end in span]
    hair = mp.mpf(10) ** -35
    probes = [
        *(end * (1 + sign * hair) for end in ends[1:] for sign in (-1, 1)),
        *(total * k / 7.1 for k in range(1, 8)),
    ]
    for delay in probes:
        collides = closest_approach(thread, thread, delay) < separation * (1 - mp.mpf(10) ** -95)
        assert collides == any(low < delay < high for low, high in zip(ends[::2], ends[1::2]))


@given(awkward)
def test_the_verifier_accepts_each_endpoint_and_rejects_just_inside(thread):
    for low, high in eb.forbidden(thread):
        hair = (high - low) / 10**30
        for difference, feasible in ((low, low > 0), (low + hair, False), (high - hair, False), (high, True)):
            assert eb.verify(thread, eb.Schedule(releases=[0, difference])).feasible == feasible


@given(awkward)
def test_contacts_lie_on_their_edges_and_give_their_endpoint(thread):
    spans = eb.forbidden(thread)
    for end, contact in zip((end for span in spans for end in span), (c for pair in spans.contacts for c in pair)):
        if contact is not None:
            assert abs(end - (contact.times[0] - contact.times[1])) <= thread.duration / 10**24
            square = sum((x - y) ** 2 for x, y in zip(*contact.positions)) / thread.separation**2
            assert abs(square - 1) < mpq(1, 10**20) or (contact.kind == "corner" and square < 1)
            for edge, position in zip(contact.edges, contact.positions):
                assert all(min(a, b) <= x <= max(a, b) for x, a, b in zip(position, *thread.points[edge : edge + 2]))


@engines
@given(untimed, st.fractions(max_denominator=30), st.integers(-200, 200), st.data())
def test_the_answer_survives_moving_the_thread(engine, thread, slope, power, data):
    spans, scale = list(eb.forbidden(thread)), Fraction(10) ** power * 3
    cos, sin = (1 - slope**2) / (1 + slope**2), 2 * slope / (1 + slope**2)
    points = [(*point, 0) for point in thread.points]
    edge = data.draw(st.integers(1, thread.edges))
    points.insert(edge, tuple(a + (b - a) * mpq(2, 7) for a, b in zip(points[edge - 1], points[edge])))
    moved = [[scale * c for c in (cos * x - sin * y + 10**9, sin * x + cos * y, *rest)] for x, y, *rest in points[::-1]]
    found = eb.forbidden(eb.Thread(moved, thread.separation * scale), engine=engine)
    assert list(found) == [(low * scale, high * scale) for low, high in spans]


def wiggle(seed, count):
    steps = np.random.default_rng(seed).normal(size=(count, 2)).cumsum(axis=0)
    return eb.Thread((steps / np.linalg.norm(steps, axis=1, keepdims=True)).cumsum(axis=0).round(3), 2)


@pytest.mark.parametrize(
    "thread",
    [
        wiggle(1, 300),
        wiggle(2, 300),
        eb.Thread([((k + 1) // 2, k // 2) for k in range(400)], 7),
        eb.Thread([(k, k % 2) for k in range(200)] + [(k, 3 + k % 2) for k in range(200, 0, -1)], 3),
        eb.Thread([(Fraction(9 * (1 - k * k), 1 + k * k), Fraction(18 * k, 1 + k * k)) for k in range(-150, 150)]),
        eb.Thread(np.random.default_rng(3).integers(0, 12, (60, 3)), times=range(60)),
    ],
)
def test_longer_threads(thread):
    assert eb.forbidden(thread, cross_check=True) == collision_sets(thread)[0, 0]


@pytest.mark.parametrize("separation", [1, "0.01"])
def test_floats_settle_nearly_all_of_a_smooth_curve(separation):
    angles = np.linspace(0, 6, 20_000)
    report = eb.forbidden(eb.Thread(np.c_[30 * np.sin(angles), 15 * np.sin(2 * angles)], separation)).report
    assert report.engine == "fast"
    assert 1 <= report.fallbacks < 50 < report.cells


def test_a_straight_line_in_many_edges_is_one_cell():
    spans = eb.forbidden(eb.Thread([(3 * k * k, 4 * k * k) for k in range(5000)], 7))
    assert (list(spans), spans.report.cells) == ([(0, 7)], 1)


def test_cross_check_fails_loudly(monkeypatch):
    monkeypatch.setattr(fast, "_solve_doubtful", lambda found, *_: found.add_cell(0, 0))
    with pytest.raises(eb.InternalError, match="disagree"):
        eb.forbidden(eb.Thread(CROSSING), cross_check=True)


def test_solve_refuses_to_answer_on_wrong_geometry(monkeypatch):
    add_cell = cover.Cover.add_cell
    monkeypatch.setattr(cover.Cover, "add_cell", lambda self, i, j: i == 3 or add_cell(self, i, j))
    with pytest.raises(eb.InternalError, match="not the problem's"):
        eb.solve(eb.Thread(CROSSING), period=1)


def test_speeds_and_stops_become_durations():
    assert eb.Thread([(0, 0), (3, 4), (3, 4), (3, 6)], speeds=[0, 2, 6, 2]).duration == Fraction(11, 2)
    waits = eb.Thread([(0,), (5,), (5,), (10,)], times=[100, 105, 108, 113])
    assert list(eb.forbidden(waits)) == [(0, 4)]


def test_threads_are_values():
    thread = eb.Thread(np.array(CROSSING, dtype=np.float32) + np.float32(0.25), "1/2", closed=True)
    same = eb.Thread([(x + 0.25, f"{y + 0.25}") for x, y in [*CROSSING, CROSSING[0]]], 0.5, closed=True)
    assert {thread} == {same} == {pickle.loads(pickle.dumps(thread))} != {thread.replace(speed=2)}
    with pytest.raises(AttributeError):
        thread.separation = 3


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(1, 1), (1, 1)], {}, "two distinct points"),
        ([], {}, "two distinct points"),
        ([(0, 0), (1, float("nan"))], {}, "point 2: 'nan' is not a finite number"),
        ([(0, 0), (1, 1), (1, 2, 3)], {}, "point 3 has 3 coordinates"),
        ([0, 1], {}, "point 1: 0 is not a list"),
        ([(0,), ("1e999999999",)], {}, "point 2: the exponent"),
        ([(0,) * 1001, (1,) * 1001], {}, "limit of 1,000"),
        (CROSSING, {"separation": 0}, "separation must be above 0"),
        (CROSSING, {"speed": "-1"}, "speed must be above 0"),
        (CROSSING, {"times": [0, 1, 3, 2, 4]}, "point 4: time runs backwards"),
        (CROSSING, {"times": [0, 1, 1, 2, 4]}, "point 3: the route jumps in no time"),
        (CROSSING, {"times": [0, 1]}, "2 times for 5 points"),
        (CROSSING, {"times": range(5), "speed": 2}, "only one of"),
        (CROSSING, {"speeds": [1, 0, 0, 1, 1]}, "point 2: the next edge has speed 0"),
    ],
)
def test_bad_threads(points, options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.Thread(points, **options)
