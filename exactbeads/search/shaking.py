"""Kernel: improve a batch by mirroring it, cutting it short, and refilling it greedily after a random delay."""

from typing import Any

from exactbeads.search.packing import chance, pack_line
from exactbeads.search.tree import Rows

COUNT, TRIALS, WORK, BEST_COUNT, BEST_SPAN = range(5)  # places in the state


def shake_batch(
    rows: Rows, state: Any, buffers: Any, oldest: Any, end: float, lap: float, eps: float, work: float
) -> None:
    """`buffers` are the current batch, a candidate and the best one. On a loop (`lap` > 0) any bead can be first."""
    current, times, best = buffers
    while state[WORK] < work:
        state[TRIALS] += 1
        trial, count = int(state[TRIALS]), int(state[COUNT])
        first = int(chance(trial, 0) * count) if lap else 0
        kept = max(1, count - int(chance(trial, 1) ** 2 * count * 0.6) - 1)
        for bead in range(kept):
            if trial % 2:
                times[bead] = current[(first + bead) % count] - current[first]
            else:
                times[bead] = current[count - 1 - first] - current[count - 1 - (first + bead) % count]
            if times[bead] < 0:
                times[bead] += lap
        for arc in range(len(oldest)):
            oldest[arc] = 0
        delay = rows.high[0] * (6 * chance(trial, 2) ** 3 if trial % 8 > 1 else 0.0)
        found = pack_line(rows.low, rows.high, len(oldest), oldest, times, kept, len(times), end, delay, eps)
        state[WORK] += found * len(oldest)
        span = times[found - 1]
        # On a loop every spacing is as good as another, and now and then a worse one opens a way.
        slack = lap or rows.high[0] * chance(trial, 3) ** 4
        if (
            found > count
            or (found == count and span <= current[count - 1] + slack)
            or (lap and found == count - 1 and found >= state[BEST_COUNT] - 2 and chance(trial, 4) < 0.003)
        ):
            state[COUNT] = found
            for bead in range(found):
                current[bead] = times[bead]
        if found > state[BEST_COUNT] or (found == state[BEST_COUNT] and span < state[BEST_SPAN] - 8 * eps):
            state[BEST_COUNT], state[BEST_SPAN] = found, span
            for bead in range(found):
                best[bead] = times[bead]
