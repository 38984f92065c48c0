"""A rival in floats: the best schedule of period p as a mixed-integer linear program, on HiGHS.

python -m benchmarks.rival_milp INPUT --period P [--separation S] prints its answer as JSON.

Releases are fractions x of the cycle and the objective is the frequency f = 1/T, as in periodic timetabling.
A pair of beads then avoids (a, b) in all cycles if, for one whole n, x[j] − x[i] + n ≤ a·f and
x[j] − x[i] + n + 1 ≥ b·f. That is linear, and needs no big constants and no variable for each cycle.
"""

import json
import math
from itertools import permutations
from typing import NamedTuple

import highspy

import exactbeads as eb
from benchmarks.rival_sampling import Intervals, parser, uniform_gap


class Answer(NamedTuple):
    gaps: list[float]
    lower_bound: float  # on the mean gap
    optimal: bool  # within HiGHS's tolerances

    @property
    def mean_gap(self) -> float:
        return sum(self.gaps) / len(self.gaps)


def solve_period(intervals: Intervals, period: int, time_limit: float = 10, threads: int = 1) -> Answer:
    """The first interval starts at 0. The best uniform gap bounds the search, and is the answer if it finds none."""
    uniform, unit = uniform_gap(intervals), intervals[0][1]
    highs = highspy.Highs()
    highs.silent()
    for option, value in {"time_limit": float(time_limit), "threads": threads, "mip_rel_gap": 1e-9}.items():
        highs.setOptionValue(option, value)
    highs.setOptionValue("mip_abs_gap", 0.0)
    # Time is counted in least gaps, so that the model is well scaled.
    slowest, fastest = unit / (period * uniform), 1 / period
    frequency = highs.addVariable(slowest, fastest)
    x = [highs.addVariable(0, min(bead, 1)) for bead in range(period)]
    gaps = [x[bead + 1] - x[bead] for bead in range(period - 1)] + [1 - x[-1]]
    for gap in gaps:
        highs.addConstr(gap >= frequency)
    for gap in gaps[:-1]:  # any rotation will do, so the longest gap comes last
        highs.addConstr(gap <= gaps[-1])
    for start, end in intervals[1:]:
        low, high = start / unit, end / unit
        for i, j in [(0, 0), *permutations(range(period), 2)]:
            lead, passed = (x[j] - x[i], int(j < i)) if i != j else (0 * x[0], 0)
            least, most = math.ceil(high * slowest - 1e-9) - 2 + passed, math.floor(low * fastest) + passed
            n = highs.addIntegral(least, most)
            highs.addConstr(lead + n <= low * frequency)
            highs.addConstr(lead + n + 1 >= high * frequency)
    highs.maximize(frequency)
    info, solved = highs.getInfo(), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    most = info.mip_dual_bound if len(intervals) > 1 else fastest
    bound = unit / (period * most) if 0 < most < math.inf else unit
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer([uniform] * period, bound, False)
    cycle = unit / highs.val(frequency)
    return Answer([float(highs.val(gap)) * cycle for gap in gaps], bound, solved)


def main() -> None:
    arguments = parser("The best schedule of one period, by a MILP on the true intervals rounded to floats.")
    arguments.add_argument("--period", type=int, required=True)
    arguments.add_argument("--time-limit", type=float, default=10)
    given = arguments.parse_args()
    exact = eb.forbidden(eb.read(given.input, separation=given.separation))
    answer = solve_period([(float(low), float(high)) for low, high in exact], given.period, given.time_limit)
    print(json.dumps(answer._asdict()))


if __name__ == "__main__":
    main()
