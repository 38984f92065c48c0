"""The pieces of an arrangement, as plain data. A point is a tuple of p gaps."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from exactbeads.reals import Real

Normal: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Slab:
    """The points with low < normal · gaps < high. There the two `beads`, counted from 0, collide."""

    normal: Normal
    low: Real
    high: Real
    beads: tuple[int, int]


@dataclass(frozen=True)
class Hyperplane:
    """The points with normal · gaps = offset. The normal's entries have no common factor."""

    normal: Normal
    offset: Real


@dataclass(frozen=True)
class Vertex:
    """`hyperplanes` holds the index of every hyperplane through it. A `free` vertex is in no slab."""

    index: int
    gaps: tuple[Real, ...]
    hyperplanes: tuple[int, ...]
    free: bool


@dataclass(frozen=True)
class FreeCell:
    """A connected part of the box that no slab covers. It is the convex hull of its vertices."""

    dimension: int
    vertices: tuple[Vertex, ...]


@dataclass(frozen=True)
class Location:
    """The slabs that a point is `inside`, those whose boundary it is `touching`, and the free cell that holds it.

    Slabs that miss the box count too. `cell` is None for a point in a slab or outside the box.
    """

    inside: tuple[Slab, ...]
    touching: tuple[Slab, ...]
    cell: FreeCell | None

    @property
    def status(self) -> Literal["free", "boundary", "forbidden"]:
        return "forbidden" if self.inside else "boundary" if self.touching else "free"
