"""Exact linear algebra on small integer matrices."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from exactbeads.arrangement import size
from exactbeads.arrangement.parts import Normal
from exactbeads.arrangement.planes import axes, primitive

Array: TypeAlias = np.ndarray[Any, Any]

# Up to this, a sum of 127 products fits an int64, and an entry is exact as an int32 and as a double.
MAX_ENTRY = 1 << 28
_MATRICES_AT_ONCE = 1 << 12


def inverses(normals: Array) -> Iterator[tuple[Array, Array, Array]]:
    """In batches, each regular square matrix made of these rows: its row numbers, and its inverse as top / bottom.

    Columns are eliminated one row at a time, so matrices that start alike share that work, and a dependent start
    is dropped with all that would follow it. Bareiss's exact divisions keep every entry a minor.
    """
    count, order = normals.shape

    def extend(chosen: Array, columns: Array, pivots: Array) -> Iterator[tuple[Array, Array, Array]]:
        """The chosen rows times columns[:, j] give the pivot in row j, and 0 elsewhere."""
        step = chosen.shape[1]
        if step == order:
            yield chosen, columns.transpose(0, 2, 1) * np.sign(pivots)[:, None, None], np.abs(pivots)
            return
        first = chosen.max(axis=1, initial=-1) + 1
        for owner, member in runs_in_batches(count - (order - step - 1) - first, _MATRICES_AT_ONCE):
            row, block = first[owner] + member, columns[owner]
            slopes = _small(np.einsum("nji,ni->nj", block, normals[row]))
            regular = slopes[:, step:].any(axis=1)
            owner, row, block, slopes = owner[regular], row[regular], block[regular], slopes[regular]
            each, place = np.arange(len(row)), step + (slopes[:, step:] != 0).argmax(axis=1)
            lead, pivot = block[each, place], slopes[each, place]
            block[each, place], slopes[each, place] = block[:, step], slopes[:, step]
            block = block * pivot[:, None, None] - slopes[:, :, None] * lead[:, None, :]
            uneven = np.flatnonzero(pivots[owner] != 1)
            block[uneven] //= pivots[owner[uneven], None, None]
            block[:, step] = lead
            yield from extend(np.column_stack([chosen[owner], row]), _small(block), pivot)

    _small(normals)
    return extend(np.empty((1, 0), np.int64), np.eye(order, dtype=np.int64)[None], np.ones(1, np.int64))


def _small(entries: Array) -> Array:
    size.require(max(int(entries.max(initial=0)), -int(entries.min(initial=0))), MAX_ENTRY, "for a determinant")
    return entries


def null_space(normals: Iterable[Normal], dimension: int) -> list[Normal]:
    """A basis of the directions that run along all these hyperplanes."""
    basis = axes(dimension)
    for normal in normals:
        slopes = [sum(a * b for a, b in zip(normal, direction)) for direction in basis]
        if any(slopes):
            index = next(i for i, slope in enumerate(slopes) if slope)
            lead, pivot = basis.pop(index), slopes.pop(index)
            mixed = ([pivot * a - slope * b for a, b in zip(old, lead)] for old, slope in zip(basis, slopes))
            basis = [primitive(direction)[0] for direction in mixed]
    return basis


def runs(lengths: Array) -> tuple[Array, Array]:
    """Every pair (i, k) with k < lengths[i], as two arrays."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]


def runs_in_batches(lengths: Array, batch: int) -> Iterator[tuple[Array, Array]]:
    """The pairs of `runs`, about `batch` at a time."""
    cuts = np.flatnonzero(np.diff(np.cumsum(lengths) // batch)) + 1
    for start, stop in pairwise([0, *cuts.tolist(), len(lengths)]):
        owner, member = runs(lengths[start:stop])
        yield owner + start, member
