"""Long searches on two workers beside one."""

from collections.abc import Iterator
from typing import Any

import exactbeads as eb
from benchmarks.harness import Options, agree, table, timed

FOUR_INTERVALS = [(0, "1.86022"), ("18.66685", "23.37457"), ("49.18283", "51.24923"), ("68.82319", "70.50466")]


def _rows(options: Options) -> Iterator[list[Any]]:
    problem = eb.ForbiddenSet(FOUR_INTERVALS)
    for goal in [{"period": 25}] if options.quick else [{"period": 41}, {"period": 47}, {"period": 54}, {"beads": 44}]:
        (one, alone), (two, spread) = (
            timed(lambda: eb.solve(problem, time_limit=120, workers=workers, **goal))  # noqa: B023
            for workers in (1, 2)
        )
        same = alone.optimal and spread.optimal and alone.certificate.value == spread.certificate.value
        agree(same and eb.check(spread.certificate).valid, str(goal))
        yield [" ".join(f"{key} {value}" for key, value in goal.items()), one, two, one / two]


def run(options: Options) -> None:
    eb.solve(eb.ForbiddenSet(FOUR_INTERVALS), period=25, time_limit=None)  # loads compiled code
    table("Workers, on a set of four intervals", ["search", "one s", "two s", "ratio"], _rows(options))
