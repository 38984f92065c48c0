"""The forbidden sets as the kernels see them: flat rows, in floats and in Reals, on a convenient scale."""

from array import array
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from exactbeads.model.forbidden import PairSets
from exactbeads.reals import ZERO, Rational, Real
from exactbeads.reals.text import exponent10
from exactbeads.search.constraints import Graph
from exactbeads.search.tree import Rows

# Past this ratio of the largest endpoint to the least gap, floats cannot tell beads apart.
_FLOAT_RANGE = 1 << 38


def integers(size: int, value: int = 0, exact: bool = False) -> Any:
    """An exact search may count more cycles than 64 bits hold."""
    return ([value] if exact else array("q", [value])) * size


def numbers(size: int, exact: bool = False) -> Any:
    return [ZERO] * size if exact else array("d", [0.0]) * size


def empty_graph(beads: int, edges: int, exact: bool = False) -> Graph:
    src, dst, wind, link = (integers(edges, exact=exact) for _ in range(4))
    return Graph(src, dst, wind, numbers(edges, exact), link, integers(beads, -1), integers(beads), integers(beads))


class Scene:
    """Kernels count time in `scale`: the tick if there is one, so that whole ticks are whole numbers."""

    def __init__(self, sets: PairSets, tick: Rational | None) -> None:
        self.sets, self.tick = sets, tick
        self.threads = sum(s == t for s, t in sets)
        least_gap = min(sets[s, s][0][1] for s in range(self.threads))
        self.scale = tick or mpq(10) ** exponent10(least_gap)
        self._places = [(s, t, number) for (s, t), spans in sets.items() for number in range(len(spans))]
        # The low end of row k is ends[2k], its high end ends[2k + 1].
        self.ends = [end / self.scale for spans in sets.values() for span in spans for end in span]
        self.reach = max(map(abs, self.ends)) * self.scale
        self.fits_floats = self.reach < self.scale * _FLOAT_RANGE

    def to_float(self, value: Real) -> float:
        return float(value / self.scale)

    def eps(self, longest: float) -> float:
        """The kernels' tolerance when releases run up to `longest`. It decides no answer."""
        return max(self.to_float(self.reach), longest) * 2.0**-45

    @cached_property
    def rows(self) -> Rows:
        ends = array("d", map(float, self.ends))
        return self._rows(ends[::2], ends[1::2])

    @cached_property
    def exact_rows(self) -> Rows:
        return self._rows(self.ends[::2], self.ends[1::2])

    def _rows(self, low: Sequence[Any], high: Sequence[Any]) -> Rows:
        widest = sorted(range(len(low)), key=lambda row: low[row] - high[row])
        first, second, number = (array("q", column) for column in zip(*self._places))
        return Rows(low, high, first, second, number, array("q", widest))
