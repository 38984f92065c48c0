"""Kernel: good schedules for many beads in flight, by packing circles and by cutting cycles out of sequences."""

from typing import Any, NamedTuple

from exactbeads.search.constraints import cycle_turns, restart, settle
from exactbeads.search.patterns import Pattern, read_pattern, tighten
from exactbeads.search.tree import Rows

MEAN, CYCLE, COUNT, TRIALS, WORK = range(5)  # places in Bench.state
_GOLDEN = 0.6180339887498949


class Bench(NamedTuple):
    state: Any
    best: Any  # the releases of the best cycle so far
    times: Any  # the candidate
    starts: Any
    low: Any  # the folded intervals
    high: Any
    oldest: Any  # for each of them, the first bead that it may still reach


def pack_line(
    low: Any, high: Any, arcs: int, oldest: Any, times: Any, count: int, most: int, end: Any, delay: Any, eps: Any
) -> int:
    """After the first `count` beads, release each as early as it can go, up to `end`. Returns the new count.

    The first new bead waits `delay` longer. `oldest` starts at 0, and is kept from one call on a sequence to the next.
    """
    while count < most:
        time, arc, clear, delay = times[count - 1] + high[0] + delay, 0, 0, delay * 0
        while clear < arcs and time <= end + eps:
            while oldest[arc] < count and times[oldest[arc]] + high[arc] <= time + eps:
                oldest[arc] += 1
            if oldest[arc] < count and times[oldest[arc]] + low[arc] < time - eps:
                time, clear = times[oldest[arc]] + high[arc], 0
            else:
                arc, clear = (arc + 1) % arcs, clear + 1
        if time > end + eps:
            for arc in range(arcs):  # they have run on past the last bead
                oldest[arc] = 0
            break
        times[count], count = time, count + 1
    return count


def fold(rows: Rows, bench: Bench, cycle: float, eps: float) -> int:
    """The intervals and their mirror images modulo the cycle time. 0 if a bead would meet its own repeat."""
    bench.low[0], bench.high[0] = 0.0, rows.high[0]
    for arc in range(len(bench.oldest)):
        bench.oldest[arc] = 0
    for row in range(1, len(rows.low)):
        shift = (rows.low[row] + eps) // cycle * cycle
        low, high = rows.low[row] - shift, rows.high[row] - shift
        if high > cycle + eps:
            return 0
        bench.low[2 * row - 1], bench.high[2 * row - 1] = low, high
        bench.low[2 * row], bench.high[2 * row] = cycle - high, cycle - low
    return 2 * len(rows.low) - 1


def _offer(rows: Rows, bench: Bench, pattern: Pattern, count: int, cycle: float, eps: float) -> None:
    """Keep the candidate if its pattern, tightened, beats the best."""
    bench.starts[1] = count
    edges = read_pattern(pattern, rows, bench.starts, bench.times, cycle)
    bench.state[WORK] += 4 * edges
    goal = bench.state[MEAN] * count - 8 * eps
    if cycle > goal:
        restart(pattern.graph, count, pattern.r, pattern.parent, 0, 0.0)
        length = settle(pattern.graph, count, pattern.r, pattern.parent, 0, goal, eps)
        if length and cycle_turns(pattern.graph, length) >= 0:
            return
    tight = tighten(pattern, count, 0.0, 0, eps)
    if 0 < tight <= goal:
        bench.state[MEAN], bench.state[CYCLE], bench.state[COUNT] = tight / count, tight, count
        for bead in range(count):
            bench.best[bead] = pattern.r[bead] - pattern.r[0]


def chance(trial: int, salt: int) -> float:
    """A number in [0, 1) that looks random, and is the same interpreted and compiled."""
    mixed = (trial * 40503 + salt * 69069 + 12345) % 2147483647
    mixed = (mixed * mixed + trial) % 2147483647
    return (mixed * mixed + salt) % 2147483647 / 2147483647


def pack_circles(
    rows: Rows, bench: Bench, pattern: Pattern, shortest: float, longest: float, period: int, eps: float, work: float
) -> None:
    """Try cycle times spread over a range until the work is done. With a `period`, counts must divide it."""
    state, times, first = bench.state, bench.times, rows.high[0]
    while state[WORK] < work:
        state[TRIALS] += 1
        trial = int(state[TRIALS])
        share = trial * _GOLDEN % 1
        cycle = shortest + (longest - shortest) * share * share * (share if trial % 2 else 1.0)
        arcs = fold(rows, bench, cycle, eps)
        state[WORK] += 4 + len(rows.low)
        if not arcs:
            continue
        times[0], count, end, delay = 0.0, 1, cycle - first, 0.0
        if trial % 3 == 0:  # break the first burst off early: the greedy one is often too long to tile the circle
            part = end * chance(trial, 1) ** 3
            count = pack_line(bench.low, bench.high, arcs, bench.oldest, times, 1, len(times), part, 0.0, eps)
            delay = part * chance(trial, 2)
        count = pack_line(bench.low, bench.high, arcs, bench.oldest, times, count, len(times), end, delay, eps)
        state[WORK] += count * arcs
        while period and period % count:
            count -= 1
        if cycle < state[MEAN] * (count + 0.5) * 1.002:
            _offer(rows, bench, pattern, count, cycle, eps)


def cut_cycles(
    rows: Rows, bench: Bench, pattern: Pattern, line: Any, stop: int, fewest: int, most: int, eps: float
) -> None:
    """Try stretches of a sequence that end at bead `stop` as cycles, and the whole with a pause after it."""
    for count in range(fewest, most + 1):
        start = stop - count
        cycle = line[stop] - line[start]
        if cycle < bench.state[MEAN] * (count + 0.5) or start == 0:
            for bead in range(count):
                bench.times[bead] = line[start + bead] - line[start]
            _offer(rows, bench, pattern, count, cycle, eps)
            if start == 0:
                _offer(rows, bench, pattern, count, line[stop - 1] + rows.high[len(rows.high) - 1], eps)
