"""The free cells of an arrangement.

Along each normal the slabs leave disjoint closed windows. A free point is in one window for each normal, and the
points that are in the same ones form a convex polytope: a free cell. No hyperplane cuts through a cell, so its
corners are exactly the free vertices in it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from exactbeads.arrangement.matrices import Array, null_space
from exactbeads.arrangement.parts import Slab
from exactbeads.arrangement.planes import dot, hyperplane
from exactbeads.arrangement.skeleton import Skeleton
from exactbeads.reals import Real


class Cells:
    """`members` lists the vertices of each cell."""

    def __init__(self, skeleton: Skeleton, slabs: Iterable[Slab]) -> None:
        self._skeleton = skeleton
        blocked = _blocked_levels(skeleton, slabs)
        self._windows = [np.cumsum(levels) for levels in blocked]
        free = np.arange(len(skeleton))
        for family, levels in sorted(zip(skeleton.families, blocked), key=lambda pair: -pair[1].mean()):
            free = free[~levels[skeleton.levels(free, family)]]
        cell = np.zeros(len(free), np.int64)
        for family, windows in zip(skeleton.families, self._windows):
            cell = np.unique(cell * len(windows) + windows[skeleton.levels(free, family)], return_inverse=True)[1]
        groups: dict[int, list[int]] = defaultdict(list)
        for vertex, number in zip(free.tolist(), cell.tolist()):
            groups[number].append(vertex)
        self.members = list(groups.values())

    def dimension(self, members: Sequence[int]) -> int:
        skeleton = self._skeleton
        shared = set.intersection(*(set(skeleton.planes_through(vertex)) for vertex in members))
        return len(null_space((skeleton.hyperplanes[plane].normal for plane in shared), skeleton.dimension))

    def holding(self, point: Sequence[Real]) -> int:
        """The number of the cell that holds this free point of the box."""
        cells, corners = np.arange(len(self.members)), np.array([members[0] for members in self.members])
        for family, windows in zip(self._skeleton.families, self._windows):
            window = windows[family.level(dot(family.normal, point))]
            cells = cells[windows[self._skeleton.levels(corners[cells], family)] == window]
        return int(cells[0])


def _blocked_levels(skeleton: Skeleton, slabs: Iterable[Slab]) -> list[Array]:
    """For each family, which of its levels are in a slab, as far as the box goes.

    A slab with neither side in the box would cover all of it, but the box holds a feasible schedule.
    """
    families = {family.normal: family for family in skeleton.families}
    blocked = {normal: np.zeros(2 * len(family.offsets) + 1, bool) for normal, family in families.items()}
    for slab in slabs:
        ends = [hyperplane(slab.normal, end) for end in (slab.low, slab.high)]
        normal = ends[0].normal
        low, high = (families[normal].level(end.offset) for end in ends)
        blocked[normal][low + low % 2 : high + 1 - high % 2] = True
    return list(blocked.values())
