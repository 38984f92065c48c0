"""Distinct hyperplanes, in families that share a normal."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from exactbeads.arrangement.parts import Hyperplane, Normal
from exactbeads.model.forbidden import Interval
from exactbeads.reals import ZERO, Real


def primitive(normal: Sequence[int]) -> tuple[Normal, int]:
    """The parallel normal with no common factor and a positive first nonzero entry, and the factor taken out."""
    factor = math.gcd(*normal) * (1 if next(filter(None, normal)) > 0 else -1)
    return tuple(entry // factor for entry in normal), factor


def hyperplane(normal: Normal, offset: Real) -> Hyperplane:
    """The one way to write normal · x = offset."""
    reduced, factor = primitive(normal)
    return Hyperplane(reduced, offset if factor == 1 else offset / factor)


def axes(dimension: int) -> list[Normal]:
    return [tuple(int(i == axis) for i in range(dimension)) for axis in range(dimension)]


def dot(normal: Iterable[int], point: Iterable[Real]) -> Real:
    return sum((weight * value for weight, value in zip(normal, point) if weight), ZERO)


@dataclass(frozen=True)
class Family:
    """Parallel hyperplanes by rising offset. Among all hyperplanes they are numbered from `start`.

    They cut space into levels: level 2k + 1 is the k-th hyperplane, and level 2k the open strip below it.
    """

    normal: Normal
    offsets: tuple[Real, ...]
    start: int

    def level(self, offset: Real) -> int:
        below = bisect_left(self.offsets, offset)
        return 2 * below + (below < len(self.offsets) and self.offsets[below] == offset)


def families_in(box: Interval, dimension: int, planes: Iterable[Hyperplane]) -> list[Family]:
    """The walls of the box, and those of the hyperplanes that meet it."""
    offsets: dict[Normal, list[Real]] = defaultdict(list, {axis: list(box) for axis in axes(dimension)})
    for plane in planes:
        offsets[plane.normal].append(plane.offset)
    families, start = [], 0
    for normal, values in offsets.items():
        least, most = (dot(normal, (box[(entry > 0) == upward] for entry in normal)) for upward in (False, True))
        kept = tuple(value for value, _ in groupby(sorted(values)) if least <= value <= most)
        if kept:
            families.append(Family(normal, kept, start))
            start += len(kept)
    return families
