"""Every choice of p hyperplanes that may meet in one point of the box.

Each choice of p normals is inverted once, exactly, for all the hyperplanes that share them. Floats then drop
the choices that are proved to meet outside the box.

The error bound. Offsets are scaled into [−1, 1] and rounded, each by less than ε = 2⁻⁵². A coordinate is
Σ wᵢ·bᵢ over p offsets, with rational weights. Let W = Σ|wᵢ|. Rounding the offsets moves the sum by at most εW;
rounding the weights, the products and the sums, in any order, by at most (p + 1)·(ε/2)·W to first order.
Underflow adds under 2⁻¹⁰⁰⁰. So (p + 4)·ε·(W + 1) bounds the error, and has room for higher orders, for a rounded
wall or offset that the sum is compared with, and for rounding in that comparison.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from exactbeads.arrangement import size
from exactbeads.arrangement.matrices import Array, inverses, runs_in_batches
from exactbeads.arrangement.planes import Family
from exactbeads.reals import Real

EPSILON = 2.0**-52
_CHOICES_AT_ONCE = 1 << 16


def scaled_floats(values: Sequence[Real]) -> Array:
    """The values times one power of two that brings them into [−1, 1], each within EPSILON."""
    largest, bits = max(map(abs, values)), 0
    while (upper := largest.enclose(bits)[1]) < 1 << 100:
        bits = 2 * bits + 128
    bits += 100 - upper.bit_length()
    return np.array([math.ldexp(int(value.enclose(bits)[0]), -100) for value in values])


@dataclass(frozen=True)
class Crossings:
    """Row i is the point tops[system[i]] · (the offsets of planes[i]) / bottoms[system[i]].

    `near` holds it in scaled floats, each coordinate within `error`.
    """

    planes: Array
    system: Array
    near: Array
    error: float
    tops: Array
    bottoms: Array

    def take(self, rows: Array) -> "Crossings":
        return Crossings(self.planes[rows], self.system[rows], self.near[rows], self.error, self.tops, self.bottoms)


def find_crossings(families: Sequence[Family], offsets: Array, walls: Array) -> Crossings:
    """`offsets` has a scaled float for each hyperplane, and `walls` for the two ends of the box."""
    normals = np.array([family.normal for family in families], np.int64)
    starts = np.array([family.start for family in families])
    counts = np.array([len(family.offsets) for family in families])
    found: list[tuple[Array, ...]] = []
    systems = total = 0
    error = 0.0
    for chosen, tops, bottoms in inverses(normals):
        batch = _Systems(tops / bottoms[:, None, None], starts[chosen], counts[chosen], offsets, walls)
        for system, planes, near in batch.crossings():
            used, renumbered = np.unique(system, return_inverse=True)
            found.append((planes, renumbered + systems, near, tops[used].astype(np.int32), bottoms[used]))
            systems, total = systems + len(used), total + len(system)
            error = max(error, float(batch.errors[used].max(initial=0)))
            size.require(total, size.MAX_CROSSINGS, "crossings of hyperplanes in its box")
    planes, system, near, tops, bottoms = map(np.concatenate, zip(*found))
    return Crossings(planes, system, near, error, tops, bottoms)


class _Systems:
    """Inverted matrices. Offsets are chosen for them one normal at a time, while the box is within reach."""

    def __init__(self, weights: Array, starts: Array, counts: Array, offsets: Array, walls: Array) -> None:
        self.weights, self.starts, self.counts, self.offsets = weights, starts, counts, offsets
        self.dimension = weights.shape[1]
        self.errors = (self.dimension + 4) * EPSILON * (np.abs(weights).sum(axis=2) + 1)
        ends = weights * offsets[starts][:, None], weights * offsets[starts + counts - 1][:, None]
        # With k offsets chosen, their sum must lie in [floors[k], ceilings[k]] for the rest to bring it into the box.
        self.floors, self.ceilings = [walls[0] - self.errors], [walls[1] + self.errors]
        for step in reversed(range(self.dimension)):
            first, last = ends[0][:, :, step], ends[1][:, :, step]
            self.floors.insert(0, self.floors[0] - np.maximum(first, last))
            self.ceilings.insert(0, self.ceilings[0] - np.minimum(first, last))

    def crossings(self) -> Iterator[tuple[Array, Array, Array]]:
        count = len(self.weights)
        return self._grow(np.arange(count), np.empty((count, 0), np.int32), np.zeros((count, self.dimension)))

    def _grow(self, system: Array, planes: Array, sums: Array) -> Iterator[tuple[Array, Array, Array]]:
        step = planes.shape[1]
        keep = ((self.floors[step][system] <= sums) & (sums <= self.ceilings[step][system])).all(axis=1)
        system, planes, sums = system[keep], planes[keep], sums[keep]
        if step == self.dimension:
            yield system, planes, sums
            return
        for source, member in runs_in_batches(self.counts[system, step], _CHOICES_AT_ONCE):
            grown = system[source]
            plane = (self.starts[grown, step] + member).astype(np.int32)
            moved = sums[source] + self.weights[grown, :, step] * self.offsets[plane, None]
            yield from self._grow(grown, np.column_stack([planes[source], plane]), moved)
