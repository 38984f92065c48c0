"""A motion on an integer grid of space and time, with a tree of straight stand-ins for its runs of legs."""

from typing import TypeAlias

from gmpy2 import isqrt, mpz

from exactbeads.model.motion import Motion
from exactbeads.reals import Rational

BITS = 120  # grid units in a separation, and ticks in the shortest leg. It affects speed, never an answer.

Node: TypeAlias = tuple[int, int]  # (level, index): the 2**level legs from index · 2**level on


class Track:
    """At each moment of a node, a bead is within `radius` of steady motion from the node's start to its end.

    Tick times are off by at most `slack`.
    """

    def __init__(self, motion: Motion, scale: int, tick: Rational) -> None:
        self.motion = motion
        factor = mpz(scale // motion.vertices.denominator)
        self.columns = [[value * factor // 1 for value in column] for column in motion.vertices.columns]
        own_tick, self.ticks = motion.clock.floors(BITS)
        if own_tick != tick:
            self.ticks = [time * own_tick // tick for time in self.ticks]
        self.slack = (motion.legs + 1) * (own_tick // tick + 1)
        self.radii = [[len(self.columns)] * motion.legs]  # rounding moves each coordinate by under 1
        while len(self.radii[-1]) > 1:
            self.radii.append(self._parents(self.radii[-1], 1 << len(self.radii) - 1))
        self.root = len(self.radii) - 1, 0

    def _parents(self, radii: list[int], size: int) -> list[int]:
        """A parent's stand-in is farthest from its children's at the vertex where they meet."""

        def thirds(values: list[int]) -> "zip[tuple[int, int, int]]":
            return zip(values[:: 2 * size], values[size : -1 : 2 * size], [*values[2 * size :: 2 * size], values[-1]])

        times = [(middle - start, end - start) for start, middle, end in thirds(self.ticks)]
        bends = [0] * len(times)
        for column in self.columns:
            bends = [
                total + (abs(middle - start - (end - start) * part // whole) + 1) ** 2
                for total, (start, middle, end), (part, whole) in zip(bends, thirds(column), times)
            ]
        joined = [max(x, y) + isqrt(bend) + 1 for x, y, bend in zip(radii[::2], radii[1::2], bends)]
        return joined + radii[2 * len(joined) :]

    def ends(self, node: Node) -> tuple[int, int]:
        level, index = node
        return index << level, min((index + 1) << level, self.motion.legs)

    def children(self, node: Node) -> list[Node]:
        level, index = node
        return [(level - 1, k) for k in (2 * index, 2 * index + 1) if k < len(self.radii[level - 1])]
