"""The vertices of any hyperplanes with integer normals, clipped to a box.

Representation: a vertex is p hyperplanes through it and their inverted matrix, so each coordinate is a rational
combination of p offsets, made into a Real only on request.
Invariant: floats only tell points apart, and only beyond their proved error. Whether a point is on a hyperplane
is always decided exactly.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from exactbeads.arrangement import size
from exactbeads.arrangement.crossings import Crossings, find_crossings, scaled_floats
from exactbeads.arrangement.matrices import Array, runs
from exactbeads.arrangement.parts import Hyperplane
from exactbeads.arrangement.planes import Family, dot, families_in
from exactbeads.model.forbidden import Interval
from exactbeads.reals import Real

_TESTS_AT_ONCE = 1 << 16


class Skeleton:
    def __init__(self, planes: Iterable[Hyperplane], box: Interval, dimension: int) -> None:
        self.dimension = dimension
        self.families = families_in(box, dimension, planes)
        choices = size.subsets((len(family.offsets) for family in self.families), dimension)
        size.require(choices, size.MAX_SUBSETS, f"choices of {dimension} hyperplanes (it has {choices:,})")
        systems = math.comb(len(self.families), dimension)
        size.require(systems, size.MAX_SYSTEMS, f"choices of {dimension} normals (it has {systems:,})")
        self.hyperplanes = tuple(Hyperplane(f.normal, offset) for f in self.families for offset in f.offsets)
        self._normals = np.array([plane.normal for plane in self.hyperplanes], np.int64)
        # Many hyperplanes hold the very same endpoint. Naming it lets its terms cancel without arithmetic.
        self._values = list({id(value): value for value in (*box, *(h.offset for h in self.hyperplanes))}.values())
        names = {id(value): name for name, value in enumerate(self._values)}
        self._names = np.array([names[id(plane.offset)] for plane in self.hyperplanes])
        self._sums: dict[tuple[int, ...], Real] = {}
        floats = scaled_floats(self._values)
        # Rounding must not swap two offsets of a family. A running maximum is as near to the truth.
        rounded = np.split(floats[self._names], [family.start for family in self.families[1:]])
        self._offsets = np.concatenate([np.maximum.accumulate(part) for part in rounded])
        self._points, incidences = self._merge(find_crossings(self.families, self._offsets, floats[:2]))
        self._clip(box, incidences)

    def __len__(self) -> int:
        return len(self._points.planes)

    def _merge(self, crossings: Crossings) -> tuple[Crossings, Array]:
        """One crossing for each distinct point, and the sorted codes (point · hyperplanes + hyperplane through it).

        Every hyperplane through a point is in some crossing at that point, so none is missed.
        """
        planes = len(self.hyperplanes)
        rows, cluster = _clusters(crossings.near, 2 * crossings.error)
        leads = np.diff(cluster, prepend=-1) != 0
        # A crossing is at the first point of its cluster exactly if all its hyperplanes pass through that point.
        followers = np.flatnonzero(~leads)
        tested, test = np.unique(
            cluster[followers, None] * planes + crossings.planes[rows[followers]], return_inverse=True
        )
        through = self._sides(crossings, rows[leads][tested // planes], tested % planes) == 0
        strays = followers[~through[test.reshape(-1, self.dimension)].all(axis=1)]
        # Floats could not tell these from another point. Exact coordinates sort them out.
        ranks = _ranks(self._exact(crossings.take(rows[strays])))
        order, finer = _clusters(ranks.reshape(-1, self.dimension), 0)
        cluster[strays[order]] = cluster[-1] + 1 + finer
        leaders = rows[np.unique(cluster, return_index=True)[1]]
        return crossings.take(leaders), _distinct(cluster[:, None] * planes + crossings.planes[rows])

    def _clip(self, box: Interval, incidences: Array) -> None:
        inside = np.ones(len(self), bool)
        for family in self.families[: self.dimension]:
            levels = self.levels(np.arange(len(self)), family)
            inside &= (family.level(box[0]) <= levels) & (levels <= family.level(box[1]))
        point, plane = np.divmod(incidences, len(self.hyperplanes))
        self._through = plane[inside[point]]
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(point)[inside])])
        self._points = self._points.take(inside)

    def _sides(self, points: Crossings, rows: Array, planes: Array) -> Array:
        """The exact sign of normal · point − offset, for each pair of a row and a hyperplane."""
        signs = np.zeros(len(rows), np.int64)
        others = np.flatnonzero((points.planes[rows] != planes[:, None]).all(axis=1))
        for start in range(0, len(others), _TESTS_AT_ONCE):
            part = others[start : start + _TESTS_AT_ONCE]
            system, plane = points.system[rows[part]], planes[part]
            weights = np.einsum("ni,nij->nj", self._normals[plane], points.tops[system].astype(np.int64))
            terms = _collected(
                np.column_stack([weights, -points.bottoms[system]]),
                self._names[np.column_stack([points.planes[rows[part]], plane])],
            )
            left = terms.any(axis=1)
            keys = list(map(tuple, terms[left].tolist()))
            known = {key: self._sum(key).sign() for key in set(keys)}
            signs[part[left]] = [known[key] for key in keys]
        return signs

    def _sum(self, terms: tuple[int, ...]) -> Real:
        """The value of a row of _collected."""
        half = len(terms) // 2
        return dot(terms[:half], (self._values[name] for name in terms[half:]))

    def levels(self, vertices: Array, family: Family) -> Array:
        """The exact level of each of these vertices among the family's hyperplanes."""
        offsets = self._offsets[family.start : family.start + len(family.offsets)]
        heights = self._points.near[vertices] @ np.array(family.normal, float)
        # Twice what the coordinates' errors add up to. The other half covers this sum's own rounding and the offset's.
        error = 2 * sum(map(abs, family.normal)) * self._points.error
        below = np.searchsorted(offsets, heights - error)
        owner, member = runs(np.searchsorted(offsets, heights + error) - below)
        sides = self._sides(self._points, vertices[owner], family.start + below[owner] + member)
        levels: Array = 2 * below
        np.add.at(levels, owner, sides + 1)
        return levels

    def planes_through(self, vertex: int) -> tuple[int, ...]:
        return tuple(self._through[self._starts[vertex] : self._starts[vertex + 1]].tolist())

    def coordinates(self, vertices: Sequence[int]) -> list[tuple[Real, ...]]:
        values = self._exact(self._points.take(np.array(vertices, np.int64)))
        return [tuple(values[start : start + self.dimension]) for start in range(0, len(values), self.dimension)]

    def _exact(self, points: Crossings) -> list[Real]:
        """All the coordinates, point after point. Those with the same terms are the same object."""
        weights = points.tops[points.system].reshape(-1, self.dimension).astype(np.int64)
        bottoms = np.repeat(points.bottoms[points.system], self.dimension)
        terms = _collected(weights, np.repeat(self._names[points.planes], self.dimension, axis=0))
        factors = np.gcd(bottoms, np.gcd.reduce(terms[:, : self.dimension], axis=1))
        terms[:, : self.dimension] //= factors[:, None]
        values = []
        for key in map(tuple, np.column_stack([terms, bottoms // factors]).tolist()):
            if key not in self._sums:
                self._sums[key] = self._sum(key[:-1]) / key[-1]
            values.append(self._sums[key])
        return values


def _clusters(near: Array, reach: float) -> tuple[Array, Array]:
    """The rows in order of cluster, and their clusters. Rows within `reach` in each column share a cluster."""
    rows, cluster = np.arange(len(near)), np.zeros(len(near), np.int64)
    for axis in range(near.shape[1]):
        order = np.lexsort((near[rows, axis], cluster))
        rows = rows[order]
        apart = (np.diff(near[rows, axis]) > reach) | (np.diff(cluster) != 0)
        cluster[1:] = np.cumsum(apart)
    return rows, cluster


def _ranks(values: Sequence[Real]) -> Array:
    """For each value, how many distinct ones are below it."""
    ordered = sorted({id(value): value for value in values}.values())
    rank = {id(value): place for place, (_, equal) in enumerate(groupby(ordered)) for value in equal}
    return np.array([rank[id(value)] for value in values], np.int64)


def _distinct(codes: Array) -> Array:
    ordered = np.sort(codes, axis=None)  # several times faster than np.unique, which hashes
    return np.compress(np.diff(ordered, prepend=-1) != 0, ordered)


def _collected(weights: Array, names: Array) -> Array:
    """Each row's Σ weight · value with like terms collected, as its weights and then its names; 0s where none."""
    order = np.argsort(names, axis=1)
    weights, names = np.take_along_axis(weights, order, 1), np.take_along_axis(names, order, 1)
    for column in range(1, names.shape[1]):
        alike = names[:, column] == names[:, column - 1]
        weights[alike, column] += weights[alike, column - 1]
        weights[alike, column - 1] = 0
    order = np.argsort(weights == 0, axis=1, kind="stable")
    return np.column_stack([np.take_along_axis(part, order, 1) for part in (weights, names * (weights != 0))])
