"""A problem in floats, for drawing only. It is shifted and scaled exactly first, so any magnitude draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from exactbeads.model.errors import LimitError
from exactbeads.model.motion import Motion
from exactbeads.model.thread import Thread
from exactbeads.reals import Rational, Real
from exactbeads.reals.text import exponent10

Floats: TypeAlias = NDArray[np.float64]

VIEW = (15.0, 42.0)  # azimuth and elevation in degrees, for three dimensions
_PLAIN_EXPONENTS = range(-3, 7)
_FAR_FROM_ZERO = 10**4  # in sizes of the route; beyond it, axis labels would need too many digits


@dataclass(frozen=True)
class Unit:
    """A power of ten. It is 1 for everyday sizes."""

    exponent: int

    @classmethod
    def fitting(cls, size: Real | Rational) -> "Unit":
        exponent = exponent10(Real(size))
        return cls(0 if exponent in _PLAIN_EXPONENTS else exponent)

    @property
    def size(self) -> Rational:
        return mpq(10) ** self.exponent

    def count(self, value: Real | Rational) -> float:
        scaled = Real(value) / self.size if self.exponent else Real(value)
        if abs(scaled) > 10**100:
            raise LimitError(f"{Real(value):.3g} is too large to draw beside values near 1e{self.exponent}")
        return float(scaled)

    def label(self, name: str) -> str:
        return f"{name}, in units of 1e{self.exponent}" if self.exponent else name


@dataclass(frozen=True)
class Track:
    """A bead of age times[k] is at points[k], and moves evenly in between."""

    times: Floats
    points: Floats

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def at(self, ages: Any) -> Floats:
        return np.stack([np.interp(ages, self.times, column) for column in self.points.T], axis=-1)

    def between(self, start: float, end: float) -> Floats:
        inside = self.points[np.searchsorted(self.times, start) : np.searchsorted(self.times, end)]
        return np.vstack([self.at([start]), inside, self.at([end])])


class Stage:
    """The threads as tracks. `axes` are the coordinates to draw: the three widest, at most."""

    def __init__(self, threads: Sequence[Thread], time: Unit) -> None:
        motions = [thread._motion for thread in threads]
        self.dimension = threads[0].dimension
        ranges = [_range(motions, axis) for axis in range(self.dimension)]
        widths = [high - low for low, high in ranges]
        size = max(*widths, threads[0].separation)
        self.unit = Unit.fitting(size)
        step = mpq(10) ** exponent10(Real(size))
        self.origin = [low // step * step if abs(low) > _FAR_FROM_ZERO * size else mpq(0) for low, _ in ranges]
        self.separation = self.unit.count(threads[0].separation)
        widest = sorted(range(self.dimension), key=lambda axis: -widths[axis])[:3]
        self.axes = sorted(axis for axis in widest if widths[axis] or self.dimension == 2)
        self.tracks = [self._track(motion, time) for motion in motions]

    def _track(self, motion: Motion, time: Unit) -> Track:
        scale = motion.vertices.denominator
        columns = [
            _floats(column, start * scale, self.unit.size * scale)
            for column, start in zip(motion.vertices.columns, self.origin)
        ]
        tick, ticks = motion.clock.floors(60)
        return Track(_floats(ticks, mpq(0), time.size / tick), np.array(columns).T)

    def place(self, position: Sequence[Real | Rational]) -> Floats:
        return np.array([self.unit.count(Real(x) - start) for x, start in zip(position, self.origin)])

    def axis_name(self, axis: int) -> str:
        return "xyz"[axis] if self.dimension <= 3 else f"x{axis + 1}"

    def axis_label(self, axis: int) -> str:
        start = Real(self.origin[axis])
        shift = f" {'−' if start > 0 else '+'} {abs(start):.20g}" if start else ""
        return self.unit.label(self.axis_name(axis) + shift)

    @property
    def caveat(self) -> str:
        """Why beads may seem nearer than they are."""
        if self.dimension > 3:
            shown = ", ".join(map(self.axis_name, self.axes))
            return f"Shown: {shown} of {self.dimension} coordinates. Distances use them all."
        return "Beads that overlap here may be apart in depth." * (len(self.axes) == 3)


def _range(motions: Sequence[Motion], axis: int) -> tuple[Rational, Rational]:
    ends = [mpq(pick(m.vertices.columns[axis])) / m.vertices.denominator for m in motions for pick in (min, max)]
    return min(ends), max(ends)


def _floats(values: Sequence[Rational], start: Rational, size: Rational) -> Floats:
    return np.array([float((value - start) / size) for value in values])
