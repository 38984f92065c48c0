"""A verdict in words."""

from collections.abc import Iterator, Sequence
from itertools import chain

from gmpy2 import mpq

from exactbeads.cli.terminal import number, plural, point
from exactbeads.model.forbidden import Interval
from exactbeads.model.problem import Conditions, Problem, threads_of
from exactbeads.model.result import ratio
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import Collision, Finding, IntervalsVerdict, Optimality, Verdict
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.rational import rational_text
from exactbeads.reals.text import decimal, exponent10

Row = tuple[str, str]

_MAX_PRINTED = 200
_GAVE_UP = "the search gave up; a longer --time-limit or a smaller --tolerance may settle it."


def _span(interval: Interval, digits: int = 10) -> str:
    return "({}, {})".format(*(decimal(end, digits) for end in interval))


def _digits(value: Real, small: Real | None) -> int:
    """Enough to show a change of `small` in the value."""
    return min(40, max(10, exponent10(value) - exponent10(small) + 2)) if value and small else 10


def _rounded_down(value: Real) -> str:
    unit = mpq(10) ** (exponent10(value) - 5)
    return format(Real(value // unit * unit), ".6g")


def _percent(share: float) -> str:
    return f"{share:.1%}" if 0.001 <= abs(share) < 1e4 else f"{100 * share:.2g}%"


def _subject(schedule: Schedule, conditions: Conditions) -> str:
    if conditions.lap is not None:
        return f"{plural(schedule.beads, 'carrier')} on the loop{conditions}"
    if schedule.cycle_time is None:
        return f"a batch of {plural(schedule.beads, 'bead')}{conditions}"
    return f"{plural(schedule.beads, 'bead')} every {decimal(schedule.cycle_time)}, for ever{conditions}"


def _meeting(collision: Collision, separation: Rational) -> str:
    if collision.time is None or collision.positions is None or collision.distance is None:
        return ""
    here, there = map(point, collision.positions)
    apart = decimal(collision.distance, _digits(collision.distance, separation - collision.distance))
    time = decimal(collision.time, _digits(collision.time, (collision.interval[1] - collision.interval[0]) / 100))
    return f"At time {time} they are at {here} and {there}, {apart} apart; the separation is {decimal(separation)}."


def _separation(problem: Problem) -> Rational:
    return next((thread.separation for thread in threads_of(problem)), 0)


def _collision_rows(
    verdict: Verdict, hit: Collision, problem: Problem, schedule: Schedule, conditions: Conditions
) -> Iterator[Row]:
    difference = hit.difference + hit.shift
    digits = _digits(difference, hit.depth)
    early, late = (decimal(time, max(digits, _digits(time, hit.difference))) for time in hit.releases)
    jitter = f" With jitter they can leave {decimal(difference, digits)} apart." if hit.shift else ""
    yield "Collision", f"They leave at {early} and {late}.{jitter} {_meeting(hit, _separation(problem))}".strip()
    planned = "the planned one is " * bool(conditions.jitter)
    depth = "" if hit.depth is None else f", and {planned}{decimal(hit.depth, 4)} from the nearest safe one"
    yield "", f"The difference {decimal(difference, digits)} is in the forbidden {_span(hit.interval, digits)}{depth}."
    count = plural(verdict.clashes, "pair") + " in each cycle" * (schedule.cycle_time is not None)
    slip = "a rounding slip" if verdict.rounding_slip else "a real clash, too deep for rounding"
    yield "Clashes", f"{count}. {'The deepest, above,' if verdict.clashes > 1 else 'It'} is {slip}."


def _margin_rows(verdict: Verdict, several: bool) -> Iterator[Row]:
    pair, margin = verdict.tightest, verdict.margin
    if pair is None or margin is None:
        return
    who = f"{pair.named(several)} leave {decimal(pair.difference, _digits(pair.difference, margin))} apart"
    span = _span(pair.interval, _digits(pair.difference, margin))
    if not margin:
        yield "Margin", f"None: {who}, which just avoids the forbidden {span}."
        return
    yield "Margin", f"Every release may be {_rounded_down(margin)} early or late; one alone, twice that."
    yield "", f"Tightest: {who}, beside the forbidden {span}."


def _exact_list(times: Sequence[Real]) -> str:
    values = [time.as_rational() for time in times]
    return ", ".join(number(time, 17) if x is None else rational_text(x) for time, x in zip(times, values)) or "none"


def _repair_rows(verdict: Verdict, written: bool) -> Iterator[Row]:
    repaired = verdict.repaired
    if repaired is None or verdict.largest_move is None:
        within = " within the tolerance" * (verdict.tolerance is not None)
        yield "Repair", f"Unknown: {_GAVE_UP}" if verdict.repairable is None else f"There is none{within}."
        return
    yield "Repair", f"Verified feasible. No time moves by more than {decimal(verdict.largest_move, 4)}."
    if written or repaired.beads > _MAX_PRINTED:
        yield "", "" if written else "It is too long to print; add --output FILE."
        return
    several, cycle = len(repaired.lanes) > 1, repaired.cycle_time
    if cycle is not None and not several:
        yield "Gaps", _exact_list(repaired.gaps)
    else:
        for thread, lane in enumerate(repaired.lanes):
            yield f"Thread {thread}" if several else "Releases", _exact_list(lane)
        yield "Cycle time", "" if cycle is None else _exact_list([cycle])
    if any(time.as_rational() is None for time in chain(*repaired.lanes, [cycle or ZERO])):
        yield "", "No decimals so near were found to be feasible; --json and --output give these times exactly."


def _tolerance_row(verdict: Verdict, repeats: bool) -> Row:
    if verdict.within_tolerance is None:
        return "Tolerance", f"Unknown: {_GAVE_UP}"
    moves = f"moves of at most {decimal(verdict.tolerance)} to the releases{' and the cycle time' * repeats}"
    return "Tolerance", f"{'Within it:' if verdict.within_tolerance else 'Outside it: no'} {moves} make it feasible."


def _standing(found: Optimality, value: Real) -> str:
    """Where a feasible value stands."""
    side = "below" if found.goal.counts_beads else "above"
    best, bound = (_percent(ratio(abs(value - x), x) if x else 0) for x in (found.best, found.bound))
    if value == found.bound:
        return "optimal"
    if found.best == found.bound:
        return f"{bound} {side} the optimum of {decimal(found.bound)}"
    beaten = value < found.best if found.goal.counts_beads else value > found.best
    share = f"{best} to {bound}" if beaten else f"at most {bound}"
    return f"{share} {side} the optimum, which lies between {decimal(found.bound)} and {decimal(found.best)}"


def _optimality_rows(verdict: Verdict, found: Optimality) -> Iterator[Row]:
    own = f"among {found.goal}, its {found.goal.measure} of {decimal(found.value)}"
    if verdict.feasible:
        yield "Optimality", f"Feasible; {own} is {_standing(found, found.value)}."
    elif found.value > found.bound if found.goal.counts_beads else found.value < found.bound:
        share, bound = _percent(-found.excess[1]), decimal(found.bound)
        yield "Optimality", f"Not feasible, and {own} is too good to be true: {share} beyond the proved bound {bound}."
    else:
        yield "Optimality", f"Not feasible; {own} would be {_standing(found, found.value)}."
    if verdict.repaired and not verdict.feasible:
        yield "", f"The repaired schedule is {_standing(found, found.goal.value_of(verdict.repaired))}."


def verdict_rows(
    verdict: Verdict, problem: Problem, schedule: Schedule, conditions: Conditions, repair: bool, written: bool
) -> Iterator[Row]:
    subject = _subject(schedule, conditions)
    yield "Feasible", f"Yes, proved for {subject}." if verdict else f"No: {verdict.reason} ({subject})."
    if verdict.collision:
        yield from _collision_rows(verdict, verdict.collision, problem, schedule, conditions)
    yield from _margin_rows(verdict, len(schedule.lanes) > 1)
    if verdict.tolerance is not None and not verdict:
        yield _tolerance_row(verdict, schedule.cycle_time is not None and conditions.lap is None)
    if repair:
        yield from [("Repair", "None is needed.")] if verdict else _repair_rows(verdict, written)
    if verdict.optimality:
        yield from _optimality_rows(verdict, verdict.optimality)


def _finding_row(finding: Finding, problem: Problem) -> Row:
    digits, (low, high) = _digits(finding.witness, finding.size), finding.stretch
    where = f"From {decimal(low, digits)} to {decimal(high, digits)}, a stretch of {decimal(finding.size, 3)}"
    where = where if finding.size else f"At the single difference {number(low)}"
    who = " on threads {} and {}".format(*finding.threads) * (len(threads_of(problem)) > 1)
    outcome = f"collide. {_meeting(finding.collision, _separation(problem))}" if finding.collision else "are safe."
    label = finding.kind.replace("-", " ").capitalize()
    return label, f"{where}. Beads{who} released {decimal(finding.witness, digits + 2)} apart {outcome}"


def intervals_rows(verdict: IntervalsVerdict, problem: Problem) -> Iterator[Row]:
    harm = "but safe: they forbid too much" if verdict.safe else "and unsafe: they allow a collision"
    errors = plural(verdict.errors, "error")
    yield "Intervals", "Exactly right." if verdict else f"Wrong {harm} ({errors}, largest first)."
    yield from (_finding_row(finding, problem) for finding in verdict.findings)
    if verdict.errors > len(verdict.findings):
        yield "", f"and {verdict.errors - len(verdict.findings):,} more, none larger"
    if verdict.tolerance is not None and not verdict:
        answer = "Within it: no" if verdict.within_tolerance else "Outside it: some"
        yield "Tolerance", f"{answer} wrong stretch is longer than {decimal(verdict.tolerance)}."
