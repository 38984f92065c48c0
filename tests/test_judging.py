"""Margins, clash counts, repairs and claimed intervals, against brute force."""

import math
import random
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CROSSING, EFFORT

import exactbeads as eb
from exactbeads import testing
from exactbeads.api.verifying import verify_intervals
from exactbeads.checker.clashes import clashes
from exactbeads.checker.collisions import collision_sets
from exactbeads.judging import demands

THREAD = eb.Thread(CROSSING)
ROOT2 = eb.sqrt(2)
SQUARE = eb.Thread([(0, 0), (3, 0), (3, 3), (0, 3)], closed=True)
BOW = eb.Thread([(0, 0), (4, 3), (4, 0), (0, 3)], closed=True)
JUNCTION = [eb.Thread([(-3, 0), (3, 0)]), eb.Thread([(0, -5), (0, 3)], speed=2)]
FEW = settings(max_examples=25 * EFFORT)


def differences(sets, lanes, cycle, turns=0):
    """Every pair's set and difference, by listing them."""
    beads = [(s, time) for s, lane in enumerate(lanes) for time in lane]
    for (s, early), (t, late) in combinations(beads, 2):
        yield from ((sets[s, t], late - early + k * (cycle or 0)) for k in range(-turns, turns + 1))
    yield from ((sets[s, s], k * cycle) for s, _ in beads for k in range(1, turns + 1))


def depth(spans, difference):
    if spans.signed:
        return max(min(difference - low, high - difference) for low, high in spans)
    lead = abs(difference)
    return max(min(lead - low, high - lead) if low else high - lead for low, high in spans)


@pytest.mark.parametrize("seed", range(40 * EFFORT))
def test_counts_depths_and_margins_equal_those_of_listing_every_pair(seed):
    dice = random.Random(seed)
    problem = dice.choice([JUNCTION, eb.ForbiddenSet([(0, 1), (1, "1.5"), (4, 6)]), eb.ForbiddenSet([(0, ROOT2)])])
    sets = collision_sets(eb.Junction(problem) if problem is JUNCTION else problem)
    units = dice.choice([[Fraction(1, 2)], [ROOT2], [1, ROOT2, eb.sqrt(8) / 2 + eb.Real("1e-40")]])
    lanes = [
        [dice.choice(units) * dice.randint(-8, 14) for _ in range(dice.randint(s + 1, 3))][s:]
        for s in range(2 if problem is JUNCTION else 1)
    ]
    cycle = dice.choice([None, dice.choice(units) * dice.randint(2, 30)])
    schedule = eb.Schedule(releases=lanes, cycle_time=cycle)
    depths = [depth(*pair) for pair in differences(sets, lanes, cycle, 30 if cycle else 0)]
    verdict = eb.verify(problem, schedule)
    assert verdict.clashes == sum(x > 0 for x in depths) == len(list(clashes(sets, schedule)))
    assert verdict.feasible == (not verdict.clashes)
    if verdict.feasible:
        assert verdict.margin == (-max(depths) / 2 if depths else None)
    else:
        hit = verdict.collision
        assert hit.depth == max(depths) == depth(sets[hit.threads], hit.difference)
        for bead, thread, release in zip(hit.beads, hit.threads, hit.releases):
            turn, place = divmod(bead, len(lanes[thread]))
            assert release == lanes[thread][place] + turn * (cycle or 0)


@FEW
@given(st.one_of(testing.degenerate_threads(), st.just(JUNCTION)), st.data())
def test_the_margin_is_the_most_jitter_that_is_safe(problem, data):
    schedule = data.draw(testing.schedules(problem))
    margin = eb.verify(problem, schedule).margin
    below = Fraction(math.floor(margin * 10**40), 10**40)
    assert eb.verify(problem, schedule, jitter=below)
    assert not eb.verify(problem, schedule, jitter=below + Fraction(1, 10**40))


def test_on_a_loop_the_margin_and_the_depth_are_measured_round_the_seam():
    assert eb.verify(SQUARE, eb.Schedule(releases=[1, 6, 11]), loop=True).margin == (2 - ROOT2) / 2
    verdict = eb.verify(SQUARE, eb.Schedule(releases=[0, 6, "11.9"]), loop=True)
    assert (verdict.collision.beads, verdict.collision.depth, verdict.clashes) == ((0, 2), ROOT2 - eb.Real("0.1"), 1)


def test_clashes_are_counted_without_being_listed():
    assert eb.verify(THREAD, eb.Schedule(releases=[7] * 50_000)).clashes == 50_000 * 49_999 // 2
    assert eb.verify(eb.ForbiddenSet([(0, 1), (5, 7)]), eb.Schedule(["1e-30"])).clashes == 3 * 10**30 - 2


def test_a_rounding_slip_is_told_from_a_real_clash():
    slip = eb.verify(THREAD, eb.Schedule(releases=[0, 1.414213562373095]))
    assert slip.rounding_slip and not slip.feasible
    assert slip.collision.depth == ROOT2 - eb.Real("1.414213562373095")
    both = eb.verify(THREAD, eb.Schedule(releases=[0, 1.414213562373095, 19]))
    assert (both.rounding_slip, both.clashes, both.collision.beads) == (False, 2, (0, 2))


def moves(given, repaired):
    pairs = [pair for lanes in zip(given.lanes, repaired.lanes) for pair in zip(*lanes, strict=True)]
    return [abs(new - old) for old, new in [*pairs, (given.cycle_time or 0, repaired.cycle_time or 0)]]


def feasible_on_whole_numbers(forbidden, lanes, cycle, tolerance):
    steps, sizes = range(-tolerance, tolerance + 1), [len(lane) for lane in lanes]
    beads = [(s, time) for s, lane in enumerate(lanes) for time in lane]
    for period in [cycle + step for step in steps if cycle + step > 0] if cycle else [0]:
        turns = range(-(45 // period), 45 // period + 1) if period else [0]
        if any(sizes[s] and k * period in forbidden[s, s] for s in range(len(lanes)) for k in turns if k):
            continue
        for shifts in product(steps, repeat=len(beads)):
            pairs = combinations([(s, time + shift) for (s, time), shift in zip(beads, shifts)], 2)
            if not any(y - x + k * period in forbidden[s, t] for (s, x), (t, y) in pairs for k in turns):
                return True
    return False


@pytest.mark.parametrize("seed", range(120 * EFFORT))
def test_tolerance_agrees_with_trying_every_move(seed):
    dice = random.Random(seed)
    problem = eb.ForbiddenSet(
        [(0, dice.randint(1, 3))] + [(x, x + dice.randint(1, 4)) for x in dice.sample(range(12), 2)]
    )
    problem = eb.Junction(JUNCTION, dice.choice([1, 2])) if seed % 4 == 0 else problem
    sets = collision_sets(problem)
    forbidden = {pair: {x for x in range(-20, 21) if x in spans} for pair, spans in sets.items()}
    lanes = [[dice.randint(0, 14) for _ in range(count)] for count in ([2, 1] if seed % 4 == 0 else [3 + seed % 2])]
    cycle, tolerance = dice.choice([None, dice.randint(4, 22)]), dice.randint(0, 2)
    schedule = eb.Schedule(releases=lanes, cycle_time=cycle)
    expected = feasible_on_whole_numbers(forbidden, lanes, cycle, tolerance)
    ticked = eb.verify(problem, schedule, tick=1, tolerance=tolerance, repair=True)
    free = eb.verify(problem, schedule, tolerance=tolerance, repair=True)
    assert ticked.within_tolerance is expected
    # A batch with whole data has a whole solution if it has any. Other cases can only gain by leaving the tick.
    assert free.within_tolerance is expected or (free.within_tolerance and (cycle or seed % 4 == 0))
    for verdict, tick in ((ticked, 1), (free, None)):
        if verdict.within_tolerance:
            assert eb.verify(problem, verdict.repaired, tick=tick)
            assert max(moves(schedule, verdict.repaired)) == verdict.largest_move <= tolerance


@FEW
@given(st.one_of(testing.degenerate_threads(), testing.forbidden_sets(irrational=True), st.just(JUNCTION)), st.data())
def test_a_tight_schedule_rounded_to_floats_is_within_the_rounding(problem, data):
    tight = data.draw(testing.schedules(problem, kind="tight"))
    floats = [list(map(float, lane)) for lane in tight.lanes]
    rounded = eb.Schedule(releases=floats, cycle_time=tight.cycle_time and float(tight.cycle_time))
    tolerance = Fraction(math.ceil(max(moves(tight, rounded)) * 10**60), 10**60)
    verdict = eb.verify(problem, rounded, tolerance=tolerance, repair=True)
    assert verdict.within_tolerance
    assert eb.verify(problem, verdict.repaired)
    assert max(moves(rounded, verdict.repaired)) <= tolerance


@FEW
@given(st.one_of(testing.forbidden_sets(irrational=True), st.just(JUNCTION)), st.integers(1, 12), st.data())
def test_a_tight_schedule_shaken_hard_is_never_called_beyond_repair(problem, quarters, data):
    tight, tolerance = data.draw(testing.schedules(problem, kind="tight", max_beads=4)), Fraction(quarters, 4)
    shakes = st.sampled_from([-tolerance, 0, tolerance])
    cycle = tight.cycle_time and tight.cycle_time + data.draw(shakes)
    lanes = [[time + data.draw(shakes) for time in lane] for lane in tight.lanes]
    shaken = eb.Schedule(releases=lanes, cycle_time=cycle if cycle is None or cycle > 0 else tight.cycle_time)
    assert eb.verify(problem, shaken, tolerance=tolerance).within_tolerance


def test_slips_add_up_along_a_queue_and_the_threshold_is_exact():
    problem, queue = eb.ForbiddenSet([(0, 1)]), eb.Schedule(releases=[Fraction(999 * k, 1000) for k in range(1001)])
    assert eb.verify(problem, queue, tolerance="0.5").within_tolerance is True
    assert eb.verify(problem, queue, tolerance=Fraction(1, 2) - Fraction(1, 10**50)).within_tolerance is False


def test_a_repair_can_land_on_an_isolated_irrational_point():
    problem = eb.ForbiddenSet([(0, ROOT2), (ROOT2, 9)])
    for tolerance in ("1e-9", None):
        verdict = eb.verify(problem, eb.Schedule(releases=[0, math.sqrt(2)]), tolerance=tolerance, repair=True)
        assert verdict.repaired.gaps == (ROOT2,)


def test_a_repair_leaves_innocent_beads_alone_and_stays_in_decimals():
    given = eb.Schedule(releases=["50.123", 0, 1.414213562373095, 7])
    repaired = eb.verify(THREAD, given, tolerance="0.1", repair=True).repaired
    assert (repaired.releases[0], repaired.releases[3]) == (eb.Real("50.123"), 7)
    assert min(repaired.releases) == 0
    assert max(moves(given, repaired)) < eb.Real("1e-16")
    assert all((time * 10**25).as_rational().denominator == 1 for time in repaired.releases)


def test_a_repair_may_shorten_the_cycle():
    verdict = eb.verify(THREAD, eb.Schedule(["18.586"]), repair=True)
    assert eb.Real("18.585") < verdict.repaired.cycle_time <= 20 - ROOT2


def test_many_separate_clashes_do_not_multiply_the_search():
    problem = eb.ForbiddenSet([(0, 1), (4, 5)])
    easy = [100 * k + offset for k in range(400) for offset in (0, Fraction(9, 2))]
    assert eb.verify(problem, eb.Schedule(releases=easy), tolerance="0.3").within_tolerance is True
    knot = [50_000 + x for x in (0, Fraction(1, 2), Fraction(9, 2), 5)]
    assert eb.verify(problem, eb.Schedule(releases=knot), tolerance="0.3").within_tolerance is False
    assert eb.verify(problem, eb.Schedule(releases=easy + knot), tolerance="0.3").within_tolerance is False


def test_repairs_keep_the_tick_the_jitter_and_the_loop():
    off = eb.verify(THREAD, eb.Schedule(releases=[0, "1.52"]), tick="0.5", tolerance="0.02", repair=True)
    assert (off.feasible, off.collision, off.repaired.releases) == (False, None, (0, eb.Real("1.5")))
    assert eb.verify(THREAD, eb.Schedule(releases=[0, "1.52"]), tick="0.5", tolerance="0.01").within_tolerance is False
    shaky = eb.verify(THREAD, eb.Schedule(releases=[0, "1.5"]), jitter="0.1", repair=True).repaired
    assert shaky.span >= ROOT2 + eb.Real("0.2")
    for track in (SQUARE, BOW):
        most = eb.solve(track, loop=True).schedule.beads
        crowd = [eb.Schedule(releases=[Fraction(k, 7) for k in range(count)]) for count in (most, most + 1)]
        assert eb.verify(track, eb.verify(track, crowd[0], loop=True, repair=True).repaired, loop=True)
        assert eb.verify(track, crowd[1], loop=True, repair=True).repairable is False


def test_a_loop_with_room_for_one_carrier_has_no_depth_and_no_repair():
    verdict = eb.verify(SQUARE.replace(separation=9), eb.Schedule(releases=[0, 6]), loop=True, repair=True)
    assert (verdict.collision.depth, verdict.rounding_slip, verdict.repairable) == (None, False, False)


def test_a_search_that_gives_up_says_unknown(monkeypatch):
    schedule = eb.Schedule(releases=[0, 20])
    assert eb.verify(THREAD, schedule, tolerance=2).within_tolerance is True
    assert eb.verify(THREAD, schedule, tolerance=2, time_limit=0).within_tolerance is None
    monkeypatch.setattr(demands, "MAX_DEMANDS", 0)
    assert eb.verify(THREAD, schedule, tolerance=2).within_tolerance is None


def test_optimality_is_claimed_only_for_a_feasible_schedule_at_the_bound():
    problem = eb.ForbiddenSet.from_latencies([1, 5, 6, 8])
    best, slow, wrong = (eb.verify(problem, eb.Schedule(gaps), optimality=True) for gaps in ([3, 4], [7], [1, 6]))
    assert (best.optimality.optimal, best.optimality.excess) == (True, (0, 0))
    assert (slow.optimality.optimal, slow.optimality.excess) == (False, (1, 1))
    assert (wrong.optimality.optimal, wrong.optimality.value) == (False, wrong.optimality.bound)
    assert eb.verify(problem, eb.Schedule([7]), optimality=True, period=1).optimality.optimal


@pytest.mark.parametrize(
    ("problem", "goal"),
    [(THREAD, {"beads": 4}), (THREAD, {"beads": 1}), (BOW, {"loop": True}), (JUNCTION, {"mix": (2, 1)})],
)
def test_each_kind_of_schedule_is_compared_with_its_own_class(problem, goal):
    result = eb.solve(problem, **goal)
    found = eb.verify(problem, result, loop="loop" in goal, optimality=True).optimality
    assert (found.goal, found.optimal, found.bound) == (result.certificate.goal, True, result.certificate.bound)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ([(0, 1), (1, 2), (5, 7)], []),
        ([(-1, 1), (1, 2), (5, 6), ("5.5", 7), (9, 9)], []),
        ([(0, 1), (1, 2)], [("missing", 5, 7)]),
        ([(0, 2), (5, 7)], [("too-wide", 1, 1)]),
        ([(0, 1), (1, 2), (5, 6), (6, 7)], [("too-narrow", 6, 6)]),
        ([(0, 1), (1, 2), (6, 9)], [("too-wide", 7, 9), ("too-narrow", 5, 6)]),
        ([(0, 1), (1, 2), (2, 5), (5, 7)], [("spurious", 2, 5)]),
    ],
)
def test_each_kind_of_wrong_interval_is_named(claim, expected):
    verdict = verify_intervals(eb.ForbiddenSet([(0, 1), (1, 2), (5, 7)]), claim)
    assert [(finding.kind, *finding.stretch) for finding in verdict.findings] == expected
    assert verdict.correct == (not expected)
    assert verdict.safe == all(kind in ("too-wide", "spurious") for kind, _, _ in expected)


@given(testing.forbidden_sets(irrational=True), testing.forbidden_sets(irrational=True))
def test_every_witness_separates_the_claim_from_the_truth(truth, claim):
    verdict = verify_intervals(truth, claim)
    assert verdict.correct == (truth == claim)
    for finding in verdict.findings:
        assert (finding.witness in truth) == (finding.witness not in claim) == (finding.collision is not None)


def test_float_intervals_are_wrong_but_within_a_tolerance():
    floats = {pair: [tuple(map(float, ends)) for ends in spans] for pair, spans in eb.forbidden(JUNCTION).items()}
    verdict = verify_intervals(JUNCTION, floats, tolerance="1e-15")
    assert (verdict.correct, verdict.within_tolerance) == (False, True)
    del floats[0, 1]
    verdict = verify_intervals(JUNCTION, floats, tolerance="1e-15")
    assert (verdict.within_tolerance, verdict.findings[0].threads) == (False, (0, 1))
    assert verdict.findings[0].collision.distance < 1
