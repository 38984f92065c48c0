"""Slow, plain answers to hold the package against. They share no code with it."""

from fractions import Fraction
from itertools import pairwise, product

import mpmath

mp = mpmath.mp.clone()
mp.dps = 120


def to_mp(value):
    return (
        mp.mpf(format(value, ".125e"))
        if hasattr(value, "enclose")
        else mp.mpf(int(value.numerator)) / int(value.denominator)
    )


def timed_points(thread):
    points = [mp.matrix([to_mp(x) for x in point]) for point in thread.points]
    if thread.times is not None:
        return [(to_mp(time - thread.times[0]), point) for time, point in zip(thread.times, points)]
    events = [(mp.zero, points[0])]
    for before, after in pairwise(points):
        events.append((events[-1][0] + mp.norm(after - before) / to_mp(thread.speed), after))
    return events


def closest_approach(first, second, delay):
    """The least distance between a bead on `first` and one released `delay` later on `second`."""
    best = mp.inf
    for ((s0, p0), (s1, p1)), ((t0, q0), (t1, q1)) in product(
        pairwise(timed_points(first)), pairwise(timed_points(second))
    ):
        start, stop = max(s0, t0 + delay), min(s1, t1 + delay)
        if stop - start > mp.mpf(10) ** -100 * (s1 + t1):
            u, v = (p1 - p0) / (s1 - s0), (q1 - q0) / (t1 - t0)
            apart, drift = p0 + u * (start - s0) - q0 - v * (start - delay - t0), u - v
            speed = mp.fdot(drift, drift)
            wait = min(max(-mp.fdot(apart, drift) / speed, 0), stop - start) if speed else 0
            best = min(best, mp.norm(apart + drift * wait))
    return best


def least_mean_cycle(latencies):
    """Karp's algorithm on the whole state graph of a pipeline."""
    longest = max(latencies)
    states, edges = [frozenset(latencies)], []
    for state in states:
        for gap in set(range(1, longest + 2)) - state:
            after = frozenset(x - gap for x in state if x > gap) | states[0]
            if after not in states:
                states.append(after)
            edges.append((states.index(state), states.index(after), gap))
    walks = [{0: 0}]
    for _ in states:
        walks.append({})
        for u, v, gap in edges:
            if u in walks[-2]:
                walks[-1][v] = min(walks[-1].get(v, float("inf")), walks[-2][u] + gap)
    n = len(states)
    return min(max(Fraction(walks[n][v] - walks[k][v], n - k) for k in range(n) if v in walks[k]) for v in walks[n])


def least_whole_cycle(forbidden, counts):
    """`forbidden[s, t]` is a set of whole differences. Tries every cycle time and every placing of the beads."""
    for cycle in range(1, 1000):
        folded = {pair: {x % cycle for x in differences} for pair, differences in forbidden.items()}
        if any(0 in folded[s, s] for s, count in enumerate(counts) if count):
            continue
        lanes = [thread for thread, count in enumerate(counts) for _ in range(count)]

        def place(times, folded=folded, lanes=lanes, cycle=cycle):
            if len(times) == len(lanes):
                return True
            lane = lanes[len(times)]
            return any(
                place([*times, time])
                for time in range(times[-1] + 1 if lanes[len(times) - 1] == lane else 0, cycle)
                if all(
                    (time - other) % cycle not in folded[s, lane]
                    and (s != lane or (other - time) % cycle not in folded[s, s])
                    for s, other in zip(lanes, times)
                )
            )

        if place([0]):
            return cycle
    raise AssertionError("no cycle")


def most_within(forbidden, window):
    """The largest set of whole times in [0, window] with no forbidden difference."""

    def grow(times):
        later = (t for t in range(times[-1] + 1, window + 1) if all(t - old not in forbidden for old in times))
        return max((grow([*times, time]) for time in later), default=len(times))

    return grow([0])
