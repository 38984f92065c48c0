"""Exact linear algebra on small integer matrices."""

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from exactbeads.arrangement import size
from exactbeads.arrangement.parts import Normal

Array: TypeAlias = np.ndarray[Any, Any]

# Below this, a difference of two products fits an int64, and an entry is exact as a double.
MAX_ENTRY = 1 << 28


def inverses(matrices: Array) -> tuple[Array, Array, Array]:
    """Which of a stack of matrices are regular; and for those, integers with inverse = top / bottom and bottom > 0.

    This is Gauss-Jordan elimination with Bareiss's exact divisions, so every entry is a minor.
    """
    count, order, _ = matrices.shape
    rows = np.concatenate([matrices, np.broadcast_to(np.eye(order, dtype=np.int64), matrices.shape)], axis=2)
    regular, pivot = np.arange(count), np.ones(count, np.int64)
    for step in range(order):
        _check_entries(rows)
        usable = rows[:, step:, 0] != 0
        if not (alive := usable.any(axis=1)).all():
            rows, usable, regular, pivot = rows[alive], usable[alive], regular[alive], pivot[alive]
        each, chosen = np.arange(len(rows)), step + usable.argmax(axis=1)
        lead = rows[each, chosen]
        rows[each, chosen] = rows[:, step]
        # The finished column is dropped.
        rows = rows[:, :, 1:] * lead[:, None, :1] - rows[:, :, :1] * lead[:, None, 1:]
        uneven = np.flatnonzero(pivot != 1)
        rows[uneven] //= pivot[uneven, None, None]
        rows[:, step], pivot = lead[:, 1:], lead[:, 0]
    _check_entries(rows)
    return regular, rows * np.sign(pivot)[:, None, None], np.abs(pivot)


def _check_entries(rows: Array) -> None:
    size.require(max(int(rows.max(initial=0)), -int(rows.min(initial=0))), MAX_ENTRY, "for a determinant")


def null_space(normals: Iterable[Normal], dimension: int) -> list[Normal]:
    """A basis of the directions that run along all these hyperplanes."""
    basis = [tuple(int(i == axis) for i in range(dimension)) for axis in range(dimension)]
    for normal in normals:
        slopes = [sum(a * b for a, b in zip(normal, direction)) for direction in basis]
        if any(slopes):
            index = next(i for i, slope in enumerate(slopes) if slope)
            lead, pivot = basis.pop(index), slopes.pop(index)
            mixed = ([pivot * a - slope * b for a, b in zip(old, lead)] for old, slope in zip(basis, slopes))
            basis = [tuple(entry // math.gcd(*new) for entry in new) for new in mixed]
    return basis


def runs(lengths: Array) -> tuple[Array, Array]:
    """Every pair (i, k) with k < lengths[i], as two arrays."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]
