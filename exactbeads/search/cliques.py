"""The clique bound: a set of times of which any two collide holds one bead at most, wherever it is put.

So the mean gap is at least its length. For a choice of which interval holds the differences between each two
pieces, the longest such set solves an assignment problem, and its dual prices are the ends of the pieces.
"""

from gmpy2 import mpq

from exactbeads.model.certificate import CliqueStep
from exactbeads.reals import Real
from exactbeads.search.session import Session

_MAX_PIECES = 12
_MAX_TRIES = 3000


def _assignment(costs: list[list[int]]) -> tuple[list[int], list[int]]:
    """Prices with row[i] + column[j] ≤ costs[i][j] and the greatest sum (the Hungarian method)."""
    size = len(costs)
    row, column, owner = [0] * size, [0] * (size + 1), [-1] * (size + 1)
    for new in range(size):
        owner[size], at = new, size
        slack, way, seen = dict.fromkeys(range(size), 1 << 9999), {}, []
        while owner[at] >= 0:
            seen.append(at)
            slack.pop(at, None)
            for j in slack:
                if (reduced := costs[owner[at]][j] - row[owner[at]] - column[j]) < slack[j]:
                    slack[j], way[j] = reduced, at
            at = min(slack, key=slack.__getitem__)
            step = slack[at]
            for j in seen:
                row[owner[j]] += step
                column[j] -= step
            slack = {j: value - step for j, value in slack.items()}
        while at != size:
            owner[at], at = owner[way[at]], way[at]
    return row, column[:size]


def prove_clique(session: Session, thread: int) -> None:
    """Only three or more pieces can beat the bound from one interval's width."""
    spans = session.scene.sets[thread, thread]
    unit = session.scene.scale / (1 << 40)
    inward = [(-(-low // unit), high // unit) for low, high in spans]
    best: list[tuple[int, int]] = []
    tries = 0

    def extend(choices: list[list[int]], pieces: list[tuple[int, int]]) -> None:
        """choices[j][i] is the interval between pieces i < j. A new piece starts near some allowed distance."""
        nonlocal best, tries
        if sum(stop - start for start, stop in pieces) > sum(stop - start for start, stop in best):
            best = pieces
        centres = [(start + stop) // 2 for start, stop in pieces]
        options = set()
        for low, high in inward[1:200] if len(pieces) < _MAX_PIECES else ():
            for place in (centres[-1] + low, centres[-1] + (low + high) // 2, centres[-1] + high):
                options.add(tuple(_nearest(inward, place - centre) for centre in centres))
        for option in sorted(options):
            if (tries := tries + len(pieces)) > _MAX_TRIES:
                return
            session.poll()
            if grown := _pieces(inward, [*choices, list(option)]):
                extend([*choices, list(option)], grown)

    extend([[]], [(0, inward[0][1])])
    ends = [(Real(mpq(start) * unit), Real(mpq(stop) * unit)) for start, stop in best if start < stop]
    if len(ends) > 2 and sum(stop - start for start, stop in ends) > session.facts.means[thread]:
        session.prove(CliqueStep(thread, ends))


def _nearest(intervals: list[tuple[int, int]], difference: int) -> int:
    return min(
        range(1, min(len(intervals), 200)),
        key=lambda k: max(intervals[k][0] - difference, difference - intervals[k][1]),
    )


def _pieces(intervals: list[tuple[int, int]], choices: list[list[int]]) -> list[tuple[int, int]] | None:
    def most(i: int, j: int) -> int:
        """The most that piece i may end after piece j starts."""
        return intervals[0][1] if i == j else intervals[choices[i][j]][1] if i > j else -intervals[choices[j][i]][0]

    size = len(choices)
    stops, starts = _assignment([[most(i, j) for j in range(size)] for i in range(size)])
    pieces = [(starts[0] - start, stop + starts[0]) for start, stop in zip(starts, stops)]
    return pieces if all(start <= stop for start, stop in pieces) else None
