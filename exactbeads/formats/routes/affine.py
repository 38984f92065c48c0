"""The transforms of drawings. A coordinate stays an exact rational until an irrational number touches it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactbeads.reals.rational import bounded

Point: TypeAlias = tuple[Any, Any, Any]  # each an mpq or an int if it is exact, and else a floating-point number

ORIGIN: Point = (0, 0, 0)


def is_exact(value: Any) -> bool:
    return isinstance(value, int | mpq)


def direction(degrees: Any) -> tuple[Any, Any]:
    """The cosine and the sine, exact at right angles."""
    quarters, rest = divmod(degrees, 90)
    if not rest:
        return ((1, 0), (0, 1), (-1, 0), (0, -1))[int(quarters) % 4]
    angle = math.radians(degrees % 360)
    return math.cos(angle), math.sin(angle)


@dataclass(frozen=True)
class Affine:
    """Where the three unit vectors and the origin go."""

    x: Point = (1, 0, 0)
    y: Point = (0, 1, 0)
    z: Point = (0, 0, 1)
    origin: Point = ORIGIN

    @classmethod
    def shift(cls, x: Any, y: Any, z: Any = 0) -> "Affine":
        return cls(origin=(x, y, z))

    @classmethod
    def scale(cls, x: Any, y: Any, z: Any = 1) -> "Affine":
        return cls((x, 0, 0), (0, y, 0), (0, 0, z))

    @classmethod
    def turn(cls, degrees: Any) -> "Affine":
        cos, sin = direction(degrees)
        return cls((cos, sin, 0), (-sin, cos, 0))

    def vector(self, vector: Sequence[Any], base: Point = ORIGIN) -> Point:
        # Skipping zeros keeps a height exact under a turn in the plane.
        x, y, z = (
            sum((a * b for a, b in zip(row, vector) if a and b), start)
            for *row, start in zip(self.x, self.y, self.z, base)
        )
        return x, y, z

    def __call__(self, point: Sequence[Any]) -> Point:
        return self.vector(point, self.origin)

    def __matmul__(self, inner: "Affine") -> "Affine":
        images = (self.vector(inner.x), self.vector(inner.y), self.vector(inner.z), self(inner.origin))
        for value in filter(is_exact, chain(*images)):
            bounded(value)  # each product adds digits
        return Affine(*images)
