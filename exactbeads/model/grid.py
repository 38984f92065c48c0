"""Columns of exact numbers over one denominator, so that bulk work runs on plain integers."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactbeads.model.errors import located
from exactbeads.model.values import exact_rational
from exactbeads.reals import Rational

Place: TypeAlias = Callable[[int], str]  # from a row's index to its name in a message, such as "line 12"

_PLAIN = re.compile(r"(-?[0-9]{1,60})(?:\.([0-9]{1,60}))?")
_POWERS = [10**places for places in range(61)]
_MAX_DENOMINATOR_BITS = 512


@dataclass(frozen=True)
class Grid:
    """Row i is columns[...][i] / denominator.

    The entries are ints. Where no modest common denominator exists they are mpq, and the denominator is 1.
    """

    columns: tuple[list[Rational], ...]
    denominator: int

    def __len__(self) -> int:
        return len(self.columns[0])

    def row(self, index: int) -> tuple[Rational, ...]:
        return tuple(mpq(column[index]) / self.denominator for column in self.columns)

    def take(self, indices: Sequence[int]) -> "Grid":
        return Grid(tuple([column[i] for i in indices] for column in self.columns), self.denominator)


def read_grid(columns: Sequence[Sequence[Any]], place: Place) -> Grid:
    """Exact columns from numbers or text."""
    parsed = [_fractions(column, place) for column in columns]
    distinct = set().union(*(bottoms for _, bottoms in parsed))
    denominator = 1
    for bottom in distinct:
        denominator = math.lcm(denominator, bottom)
        if denominator.bit_length() > _MAX_DENOMINATOR_BITS:
            return Grid(tuple(list(map(mpq, tops, bottoms)) for tops, bottoms in parsed), 1)
    factor = {bottom: denominator // bottom for bottom in distinct}
    return Grid(tuple([t * factor[b] for t, b in zip(tops, bottoms)] for tops, bottoms in parsed), denominator)


def _fractions(column: Sequence[Any], place: Place) -> tuple[list[int], list[int]]:
    tops, bottoms = [], []
    plain = _PLAIN.fullmatch
    for index, value in enumerate(column):
        kind = type(value)
        if kind is int and value.bit_length() < 200:
            top, bottom = value, 1
        elif (kind is float or kind is str) and (match := plain(str(value))):
            before, after = match.groups("")
            top, bottom = int(before + after), _POWERS[len(after)]
        else:
            try:
                exact = exact_rational(value)
            except ValueError:
                with located(place(index)):
                    raise
            top, bottom = int(exact.numerator), int(exact.denominator)
        tops.append(top)
        bottoms.append(bottom)
    return tops, bottoms
