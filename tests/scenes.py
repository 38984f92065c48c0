"""One problem of each kind that the plots and the page must draw, with the options to solve it by."""

from fractions import Fraction
from functools import cache

from support import CROSSING

import exactbeads as eb


def _scaled(exponent):
    return eb.Thread([(f"{x}e{exponent}", f"{y}e{exponent}") for x, y in CROSSING], separation=f"1e{exponent}")


STOPPING = eb.Thread([(0, 0), (6, 0), (6, 0), (6, 4), (3, 4), (3, -3)], times=[0, 3, 5, 7, 8, 12])
RING = eb.Thread([(0, 0), (4, 4), (4, 0), (0, 4)], closed=True)
SCENES = {
    "crossing": (eb.Thread(CROSSING), {"period": 2}),
    "one dimension": (eb.Thread([(0,), (9,), (7,), (12,)]), {"period": 1}),
    "three dimensions": (eb.Thread([(0, 0, 0), (9, 0, 1), (9, 5, 3), (4, 5, 2), (4, -5, 0)]), {"period": 2}),
    "six dimensions": (eb.Thread([(7, x, y / 50, y, x / 90, x * y / 9) for x, y in CROSSING]), {"period": 2}),
    "stops": (STOPPING, {"period": 2}),
    "junction": (eb.read("example:junction"), {"mix": [2, 1]}),
    "idle thread": (eb.read("example:junction"), {"mix": [0, 1]}),
    "given intervals": (eb.ForbiddenSet([(0, "1.5"), (18, 21)]), {"period": 2}),
    "latencies": (eb.ForbiddenSet.from_latencies([1, 5, 6, 8]), {}),
    "batch": (eb.Thread(CROSSING), {"beads": 4}),
    "lone bead": (eb.Thread([(0, 0), ("0.5", 0)]), {"beads": 1}),
    "window": (eb.Thread(CROSSING), {"window": 5}),
    "loop": (RING, {"loop": True}),
    "tick and jitter": (eb.Thread(CROSSING), {"period": 2, "tick": Fraction(1, 3), "jitter": "0.1"}),
    "map": (eb.Thread([(x + 512_345_678, y + 4_123_456_789_000_000_000) for x, y in CROSSING]), {"period": 2}),
    "tiny": (_scaled(-200), {"period": 2}),
    "huge": (_scaled(400), {"period": 2}),
}


@cache
def solved(name):
    problem, options = SCENES[name]
    return eb.solve(problem, **options)


def position(thread, age):
    """Where a bead is, worked out from the thread's own points and no drawing code."""
    start = eb.Real(0)
    for k, (here, there) in enumerate(zip(thread.points, thread.points[1:])):
        length = eb.sqrt(sum((x - y) ** 2 for x, y in zip(here, there))) / thread.speed
        step = thread.times[k + 1] - thread.times[k] if thread.times else length
        if age < start + step:
            share = float(age - start) / float(step)
            return [float(x) + share * float(y - x) for x, y in zip(here, there)]
        start += step
    return None


def beads_at(result, time):
    """The positions of a result's beads, sorted."""
    problem, schedule = result.certificate.problem, result.schedule
    lap = result.certificate.conditions.lap
    cycle = lap or schedule.cycle_time
    found = []
    for thread, lane in zip(getattr(problem, "threads", [problem]), schedule.lanes):
        for release in lane:
            turns = range(-1 if lap else 0, (time - release) // cycle + 1) if cycle else [0]
            ages = [time - release - turn * (cycle or 0) for turn in turns]
            found += [position(thread, age) for age in ages if 0 <= age < thread.duration]
    return in_order(found)


def in_order(points):
    return sorted(map(list, points), key=lambda point: [round(x, 6) for x in point])
