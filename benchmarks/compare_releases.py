"""What `verify` finds in the rivals' answers, and how its time grows with the number of releases."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, cycle, islice
from typing import Any

import exactbeads as eb
from benchmarks import rival_milp, rival_sampling
from benchmarks.harness import Options, agree, table, timed
from exactbeads.api.verifying import verify_intervals

CROSSING = eb.Thread([(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)])
STEP, TOLERANCE = 0.05, "1e-6"


def _rival_rows(options: Options) -> Iterator[Sequence[Any]]:
    names = ["figure-eight"] if options.quick else ["hammer", "figure-eight", "coaster"]
    for name, thread in {"crossing": CROSSING, **{name: eb.read(f"example:{name}") for name in names}}.items():
        sampled = rival_sampling.forbidden(thread, STEP)
        safe = "safe" if verify_intervals(thread, sampled).safe else "unsafe"
        answers = {f"sampling, {safe} intervals": [rival_sampling.uniform_gap(sampled)]}
        floats = [(float(low), float(high)) for low, high in eb.forbidden(thread)]
        for period in (3,) if options.quick else (3, 6):
            answers[f"MILP, period {period}"] = rival_milp.solve_period(floats, period, options.limit).gaps
        for rival, gaps in answers.items():
            verdict = eb.verify(thread, eb.Schedule(gaps), tolerance=TOLERANCE, optimality=True, period=len(gaps))
            depth = float(verdict.collision.depth) if verdict.collision else ""
            excess = f"{100 * verdict.optimality.excess[1]:.2g}%"
            yield name, rival, *map(_word, (verdict.feasible, verdict.within_tolerance)), depth, excess


def _word(answer: bool | None) -> str:
    return {True: "yes", False: "no", None: "unknown"}[answer]


def _batches(count: int) -> Iterator[tuple[str, list[float], bool, dict[str, Any]]]:
    """Each with whether it is feasible, and the options to verify it with."""
    platoons = list(accumulate(islice(cycle([1.5] * 12 + [22]), count - 1), initial=0.0))
    yield "feasible, with its margin", platoons, True, {}
    yield "all pairs clash", [k / count for k in range(count)], False, {}
    slips = list(accumulate(islice(cycle([math.sqrt(2)] * 12 + [22]), count - 1), initial=0.0))
    yield "rounding slips", slips, False, {}
    yield "rounding slips, repaired", slips, False, {"repair": True, "tolerance": TOLERANCE, "time_limit": None}


def _growth_rows(sizes: Sequence[int]) -> Iterator[Sequence[Any]]:
    for cases in zip(*map(_batches, sizes)):
        seconds = []
        for name, releases, feasible, options in cases:
            taken, verdict = timed(lambda: eb.verify(CROSSING, eb.Schedule(releases=releases), **options))  # noqa: B023
            agree(verdict.feasible == feasible and (not options or verdict.repaired is not None), name)
            seconds.append(taken)
        yield name, verdict.clashes, *seconds, seconds[-1] / seconds[-2]


def run(options: Options) -> None:
    header = ["Route", "Rival", "Feasible", f"Within {TOLERANCE}", "Deepest clash", "Above its period's optimum"]
    table("Float rivals, verified", header, _rival_rows(options))
    sizes = [1_000, 10_000] if options.quick else [10_000, 100_000, 1_000_000]
    header = ["Batch", "Clashes in the largest", *(f"{size:,}" for size in sizes), "Last step, times"]
    table("Seconds to verify a batch of float releases", header, _growth_rows(sizes))
