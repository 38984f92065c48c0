"""Columns of exact numbers over one denominator, so that bulk work runs on plain integers."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import itemgetter, mul, sub
from typing import Any, TypeAlias

from gmpy2 import mpq

from exactbeads.model.errors import located
from exactbeads.model.values import exact_rational
from exactbeads.reals import Rational

Place: TypeAlias = Callable[[int], str]  # from a row's index to its name in a message, such as "line 12"

_PLAIN = re.compile(r"(-?[0-9]{1,60})(?:\.([0-9]{1,60}))?")
_POWERS = [10**places for places in range(61)]
_MAX_DENOMINATOR_BITS = 512
_MAX_PLACES = 150  # 10**150 has fewer bits than that
_SHAPES = bytes.maketrans(b"123456789+E", b"000000000-e")
_SHAPE = re.compile(rb"-?(?=\.?0)0{0,60}(?:\.(0{0,60}))?(?:e-?0{1,3})?")


def point_number(index: int) -> str:
    return f"point {index + 1}"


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
    return side_by_side([_column(column, place) for column in columns])


def side_by_side(grids: Sequence[Grid]) -> Grid:
    """The columns of all the grids, over one denominator."""
    pairs = [(column, grid.denominator) for grid in grids for column in grid.columns]
    denominator = _common({bottom for _, bottom in pairs})
    if denominator is None or any(column and type(column[0]) is not int for column, _ in pairs):
        return Grid(tuple([mpq(top) / bottom for top in column] for column, bottom in pairs), 1)
    return Grid(tuple(_times(column, denominator // bottom) for column, bottom in pairs), denominator)


def _times(column: list[int], factor: int) -> list[int]:
    return column if factor == 1 else [top * factor for top in column]


def _common(bottoms: Iterable[int]) -> int | None:
    denominator = 1
    for bottom in bottoms:
        denominator = math.lcm(denominator, bottom)
        if denominator.bit_length() > _MAX_DENOMINATOR_BITS:
            return None
    return denominator


def _column(values: Sequence[Any], place: Place) -> Grid:
    kinds = set(map(type, values))
    if kinds <= {str, float, int}:
        with suppress(ValueError):  # an int too long to print
            text = "\n".join(values if kinds == {str} else map(str, values))
            if text.count("\n") == len(values) - 1 and (grid := decimal_column(text)):
                return grid
    tops, bottoms = _fractions(values, place)
    denominator = _common(distinct := set(bottoms))
    if denominator is None:
        return Grid((list(map(mpq, tops, bottoms)),), 1)
    factor = {bottom: denominator // bottom for bottom in distinct}
    return Grid(([top * factor[bottom] for top, bottom in zip(tops, bottoms)],), denominator)


def decimal_column(text: str) -> Grid | None:
    """One column from a decimal on each line, in bulk. None if any line needs a closer look."""
    if not text.isascii():
        return None
    data = text.encode()
    # A long column has few shapes, such as -00.000, and each is checked once.
    shapes = data.translate(_SHAPES).split(b"\n")
    matches = {shape: _SHAPE.fullmatch(shape) for shape in set(shapes)}
    places = {shape: len(match[1] or b"") for shape, match in matches.items() if match}
    if len(places) < len(matches):
        return None
    digits = data.replace(b".", b"").lower()
    if b"e" in digits:
        parts = [cell.partition(b"e") for cell in digits.split(b"\n")]
        tops: Iterable[int] = map(int, map(itemgetter(0), parts))
        exponents = list(map(itemgetter(2), parts))
        values = {exponent: int(exponent or 0) for exponent in set(exponents)}
        shifts = list(map(sub, map(places.__getitem__, shapes), map(values.__getitem__, exponents)))
        return _scaled(tops, shifts, {shift: shift for shift in set(shifts)})
    return _scaled(map(int, digits.split(b"\n")), shapes, places)


def _scaled(tops: Iterable[int], keys: Sequence[Any], places: dict[Any, int]) -> Grid | None:
    """Each top over ten to the power of its key's places."""
    most, least = max(0, *places.values()), min(places.values())
    if max(most, -least) > _MAX_PLACES:
        return None
    if least < most:
        factors = {key: 10 ** (most - count) for key, count in places.items()}
        tops = map(mul, tops, map(factors.__getitem__, keys))
    return Grid((list(tops),), 10**most)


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
