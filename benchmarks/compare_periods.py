"""The best schedule of period p, beside general solvers on the same intervals.

Every solver gets the intervals rounded outward to six decimals, the best uniform gap as a ceiling, and one
core. Our time includes the exact replay of the proof and the verification of the schedule; theirs, no proof.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from typing import Any

import exactbeads as eb
from benchmarks import routes
from benchmarks.harness import Options, agree, apart, geometric_mean, table, timed

UNIT = 10**6
Intervals = list[tuple[int, int]]  # in millionths
Outcome = tuple[float, float | None]  # seconds, and the mean gap if it is claimed optimal


def _differences(intervals: Intervals, period: int, ceiling: int) -> Iterator[tuple[int, int, int, int, int]]:
    """Each (i, j, k, low, high) for which r[j] − r[i] + kT can reach the interval, given the bounds on T."""
    floor = max(period * intervals[0][1], *(high - low for low, high in intervals))
    for low, high in intervals[1:]:
        for k in range(max(0, low // ceiling - 1), high // floor + 2):
            for i, j in [(0, 0), *permutations(range(period), 2)]:
                if k or i < j:
                    yield i, j, k, low, high


def with_z3(intervals: Intervals, period: int, ceiling: int, limit: float) -> Outcome:
    import z3

    def solve() -> float | None:
        solver, cycle = z3.Optimize(), z3.Real("T")
        solver.set(timeout=int(limit * 1000))
        r = [z3.RealVal(0), *(z3.Real(f"r{i}") for i in range(1, period)), cycle]
        solver.add(cycle <= ceiling, *(r[i + 1] - r[i] >= intervals[0][1] for i in range(period)))
        solver.add(*(r[i + 1] - r[i] <= cycle - r[period - 1] for i in range(period - 1)))  # the longest gap last
        for i, j, k, low, high in _differences(intervals, period, ceiling):
            difference = r[j] - r[i] + k * cycle
            solver.add(z3.Or(difference <= low, difference >= high))
        solver.minimize(cycle)
        return float(solver.model()[cycle].as_fraction()) / period / UNIT if solver.check() == z3.sat else None

    return timed(solve)


def with_cp_sat(intervals: Intervals, period: int, ceiling: int, limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    def solve() -> float | None:
        model = cp_model.CpModel()
        r = [model.new_int_var(0, ceiling if i else 0, f"r{i}") for i in range(period + 1)]
        for i in range(period):
            model.add(r[i + 1] - r[i] >= intervals[0][1])
            model.add(r[i + 1] - r[i] <= r[period] - r[period - 1])
        ends = [-(2**50), *(end for span in intervals[1:] for end in span), 2**50]
        allowed = cp_model.Domain.from_flat_intervals(ends)
        for i, j, k in {difference[:3] for difference in _differences(intervals, period, ceiling)}:
            model.add_linear_expression_in_domain(r[j] - r[i] + k * r[period], allowed)
        model.minimize(r[period])
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 1
        return solver.objective_value / period / UNIT if solver.solve(model) == cp_model.OPTIMAL else None

    return timed(solve)


def with_highs(intervals: Intervals, period: int, ceiling: int, limit: float) -> Outcome:
    from benchmarks.rival_milp import solve_period

    seconds, answer = timed(lambda: solve_period([(a / UNIT, b / UNIT) for a, b in intervals], period, limit))
    return seconds, sum(answer.gaps) / len(answer.gaps) if answer.optimal else None


def _rows(options: Options) -> Iterator[list[Any]]:
    for name, thread in routes.rides(options.data):
        intervals = [(math.floor(low * UNIT), math.ceil(high * UNIT)) for low, high in eb.forbidden(thread)]
        problem = eb.ForbiddenSet([(Fraction(low, UNIT), Fraction(high, UNIT)) for low, high in intervals])
        uniform = math.ceil(eb.solve(problem, period=1).mean_gap * UNIT) + 1
        for period in (4,) if options.quick else (4, 7, 10, 13, 16):
            ours, result = timed(lambda: eb.solve(problem, period=period, time_limit=None), repeats=3)  # noqa: B023
            seconds = []
            for peer in (with_z3, with_highs, with_cp_sat):
                taken, mean = apart(peer, intervals, period, uniform * period, options.limit, limit=options.limit) or (
                    0,
                    None,
                )
                agree(
                    mean is None or abs(mean / float(result.mean_gap) - 1) < 1e-4, f"{peer.__name__}, {name}, {period}"
                )
                seconds.append(options.limit if mean is None else min(taken, options.limit))
            yield [name, period, *seconds, ours, seconds[0] / ours, min(seconds) / ours]


def run(options: Options) -> None:
    eb.solve(eb.read("example:figure-eight"), time_limit=None)  # compiled code is loaded before any timing
    header = ["route", "period", "z3 s", "HiGHS s", "CP-SAT s", "exactbeads s", "z3 ratio", "fastest peer's ratio"]
    rows = table(f"Period p; a peer stops at {options.limit:g} s", header, _rows(options))
    short = geometric_mean(row[-2] for row in rows if row[1] <= 10)
    print(f"\nGeometric means: {short:,.0f} against z3 up to period 10; ", end="")
    print(f"{geometric_mean(row[-1] for row in rows):,.0f} against the fastest peer over all rows.")
