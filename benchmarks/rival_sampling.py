"""A rival in floats: sample a bead's position at even times, and compare the samples.

python -m benchmarks.rival_sampling INPUT [--separation S] [--step H] [--intervals] prints its answer as JSON.
"""

import argparse
import json

import numpy as np

import exactbeads as eb

Intervals = list[tuple[float, float]]


def forbidden(thread: eb.Thread, step: float) -> Intervals:
    """Each run of lags at which two samples are too close, widened to the safe lag on either side."""
    points = np.array(thread.points, dtype=float)
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    clock = np.concatenate([[0], np.cumsum(lengths / float(thread.speed))])
    times = np.arange(0, clock[-1], step)
    samples = np.column_stack([np.interp(times, clock, column) for column in points.T])
    reach = float(thread.separation) ** 2
    close = [((samples[lag:] - samples[:-lag]) ** 2).sum(axis=1).min() < reach for lag in range(1, len(times))]
    changes = np.flatnonzero(np.diff([False, True, *close, False])).reshape(-1, 2)
    return [(max(int(first) - 1, 0) * step, int(stop) * step) for first, stop in changes]


def uniform_gap(intervals: Intervals) -> float:
    """The least gap none of whose multiples is forbidden: raise it past each interval that a multiple hits."""
    gap, settled = intervals[0][1], False
    while not settled:
        settled = True
        for low, high in intervals[1:]:
            multiple = int(low / gap) + 1
            if high / multiple > gap:
                gap, settled = high / multiple, False
    return gap


def parser(description: str) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("input", help="one route at a constant speed")
    arguments.add_argument("--separation")
    return arguments


def main() -> None:
    arguments = parser("The best uniform gap, by sampling.")
    arguments.add_argument("--step", type=float, default=0.05, help="the time between samples")
    arguments.add_argument("--intervals", action="store_true", help="print the forbidden intervals instead")
    given = arguments.parse_args()
    intervals = forbidden(eb.read(given.input, separation=given.separation), given.step)
    print(json.dumps({"intervals": intervals} if given.intervals else {"gaps": [uniform_gap(intervals)]}))


if __name__ == "__main__":
    main()
