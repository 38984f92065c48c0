"""Claimed forbidden intervals against the true ones. The verifier confirms each witness."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from heapq import nlargest
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactbeads.checker.clashes import clashes
from exactbeads.checker.collisions import collision_sets
from exactbeads.judging.witness import describe
from exactbeads.model import limits
from exactbeads.model.errors import InputError, InternalError, located, quoted
from exactbeads.model.forbidden import Interval, PairSets, merged
from exactbeads.model.problem import Conditions, Problem, threads_of
from exactbeads.model.schedule import Schedule
from exactbeads.model.values import listed
from exactbeads.model.verdict import Finding, IntervalsVerdict
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.text import exponent10

MAX_FINDINGS = 50


class _Error(NamedTuple):
    kind: Any
    threads: tuple[int, int]
    stretch: Interval
    collides: bool


def judged(problem: Problem, claim: Any, tolerance: Rational | None) -> IntervalsVerdict:
    claims, sets = _claims(claim, len(threads_of(problem)) or 1), collision_sets(problem)
    errors = []
    for pair, spans in sets.items():
        claimed = claims.get(pair, [])
        for stretch, whole in _uncovered(spans.intervals, claimed):
            errors.append(_Error("missing" if whole else "too-narrow", pair, stretch, True))
        for stretch, whole in _uncovered(claimed, spans.intervals):
            errors.append(_Error("spurious" if whole else "too-wide", pair, stretch, False))
    largest = nlargest(MAX_FINDINGS, errors, key=lambda error: error.stretch[1] - error.stretch[0])
    findings = tuple(_witnessed(problem, sets, error) for error in largest)
    return IntervalsVerdict(not any(error.collides for error in errors), len(errors), findings, tolerance)


def _claims(claim: Any, threads: int) -> dict[tuple[int, int], list[Interval]]:
    if not isinstance(claim, Mapping):
        if threads > 1:
            raise InputError("for several threads, give the intervals of each pair of threads")
        return {(0, 0): _union(claim, False)}
    pairs, claims = [(s, t) for t in range(threads) for s in range(t + 1)], {}
    for pair, intervals in claim.items():
        if pair not in pairs:
            shown = ",".join(map(quoted, pair[:3])) if isinstance(pair, tuple) else quoted(pair)
            raise InputError(f"{shown} is not a pair of threads s,t with 0 ≤ s ≤ t ≤ {threads - 1}")
        with located("threads {},{}".format(*pair)):
            claims[pair] = _union(intervals, pair[0] != pair[1])
    return claims


def _union(intervals: Any, signed: bool) -> list[Interval]:
    """On one thread a difference is a lead, so what is claimed below 0 is not judged."""
    kept = []
    for number, interval in enumerate(listed(intervals, "intervals", limits.MAX_INTERVALS), 1):
        with located(f"interval {number}"):
            ends = list(map(Real, listed(interval, "its ends", 1000)))
            if len(ends) != 2:
                raise InputError(f"it has {len(ends)} ends, not 2")
            if ends[1] < ends[0]:
                raise InputError(f"it ends at {ends[1]:.17g}, before it starts at {ends[0]:.17g}")
        kept.append((ends[0] if signed else max(ends[0], ZERO), ends[1]))
    return merged((low, high) for low, high in kept if low < high)


def _uncovered(intervals: Sequence[Interval], cover: Sequence[Interval]) -> Iterator[tuple[Interval, bool]]:
    """The stretches of these open intervals that are outside the cover, each with whether it is a whole interval."""
    for low, high in intervals:
        first = bisect_right(cover, low, key=lambda interval: interval[1])
        inside = cover[first : bisect_left(cover, high, key=lambda interval: interval[0])]
        for start, stop in zip([low, *(end for _, end in inside)], [*(end for end, _ in inside), high]):
            # Where two intervals of the cover touch, the point between them is left out.
            if start < stop or low < start == stop < high:
                yield (start, stop), not inside


def _witnessed(problem: Problem, sets: PairSets, error: _Error) -> Finding:
    witness, (s, t) = _short_decimal(*error.stretch), error.threads
    lanes: list[list[Real]] = [[] for _ in threads_of(problem) or [problem]]
    lanes[s].append(ZERO)
    lanes[t].append(witness)
    clash = next(clashes(sets, Schedule(releases=lanes)), None)
    if (clash is None) == error.collides:
        raise InternalError(f"the verifier does not confirm the witness {witness}")
    collision = None if clash is None else describe(problem, sets, Conditions(), clash)
    return Finding(error.kind, error.threads, error.stretch, witness, collision)


def _short_decimal(low: Real, high: Real) -> Real:
    """One near the middle."""
    if low == high:
        return low
    unit = mpq(10) ** exponent10((high - low) / 4)
    return Real(round((low + high) / 2 / unit) * unit)
