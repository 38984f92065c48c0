"""Loose strokes joined end to end. A chain stops where three or more ends meet, since the way on is a choice."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from exactbeads.formats.routes.affine import Point, is_exact
from exactbeads.formats.routes.curves import Floats, Stroke, extent, floats
from exactbeads.model.errors import LimitError

_MAX_CROWD = 300  # different ends within reach of one another


def chained(strokes: Sequence[Stroke], reach: float) -> tuple[list[Stroke], int]:
    """The chains in the order of their earliest strokes, each running as that one does; and the number of forks."""
    # Ends 2k and 2k + 1 are the start and the end of stroke k.
    loose = [k for k, stroke in enumerate(strokes) if stroke.corners[0] != stroke.corners[-1]]
    meetings = _meetings(strokes, loose, reach)
    partner = {end: other for ends in meetings if len(ends) == 2 for end, other in (ends, ends[::-1])}
    chains, used = [], set[int]()
    for k in range(len(strokes)):
        if k in used:
            continue
        entry = 2 * k
        while entry in partner and partner[entry] // 2 != k:
            entry = partner[entry] ^ 1
        lap = entry in partner
        entries = [2 * k if lap else entry]
        while partner.get(entries[-1] ^ 1, entries[0]) != entries[0]:
            entries.append(partner[entries[-1] ^ 1])
        used.update(end // 2 for end in entries)
        chains.append(_welded([strokes[e // 2].backwards() if e % 2 else strokes[e // 2] for e in entries], lap))
    return chains, sum(len(ends) > 2 for ends in meetings)


def _meetings(strokes: Sequence[Stroke], loose: Sequence[int], reach: float) -> list[list[int]]:
    ends: dict[Floats, list[int]] = defaultdict(list)
    radius: dict[Floats, float] = {}
    for k in loose:
        # A stroke shorter than the reach must not have its own two ends taken for one.
        own = min(reach, extent(strokes[k].outline()) / 4)
        for side in (0, 1):
            spot = floats(strokes[k].corners[-side])
            ends[spot].append(2 * k + side)
            radius[spot] = min(own, radius.get(spot, own))
    leader = {spot: spot for spot in ends}

    def found(spot: Floats) -> Floats:
        while leader[spot] != spot:
            leader[spot] = leader[leader[spot]]
            spot = leader[spot]
        return spot

    cells: dict[tuple[int, ...], list[Floats]] = defaultdict(list)
    for spot in ends if reach > 1e-150 else ():
        spans = [{math.floor((x + side * radius[spot]) / (2 * reach)) for side in (-1, 0, 1)} for x in spot]
        near = [other for cell in product(*spans) for other in cells.get(cell, ())]
        if len(near) > _MAX_CROWD:
            raise LimitError(f"more than {_MAX_CROWD} loose ends lie within {reach:g} of each other; lower --snap")
        for other in near:
            if math.dist(spot, other) <= min(radius[spot], radius[other]):
                leader[found(spot)] = found(other)
        cells[tuple(math.floor(x / (2 * reach)) for x in spot)].append(spot)
    groups: dict[Floats, list[int]] = defaultdict(list)
    for spot, members in ends.items():
        groups[found(spot)] += members
    return list(groups.values())


def _welded(strokes: Sequence[Stroke], lap: bool) -> Stroke:
    whole = Stroke(list(strokes[0].corners), list(strokes[0].curves))

    def joint(first: Point, second: Point) -> Point:
        whole.gap = max(whole.gap, math.dist(floats(first), floats(second)))
        return first if all(map(is_exact, first)) or not all(map(is_exact, second)) else second

    for stroke in strokes[1:]:
        whole.corners[-1:] = [joint(whole.corners[-1], stroke.corners[0]), *stroke.corners[1:]]
        whole.curves += stroke.curves
    if lap:
        whole.corners[0] = whole.corners[-1] = joint(whole.corners[0], whole.corners[-1])
    return whole
