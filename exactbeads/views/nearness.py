"""Which moments of two tracks are within the separation, on a grid of time as fine as a budget allows."""

from typing import Any, NamedTuple

import numpy as np

from exactbeads.views.stage import Floats, Track

_MAX_NUMBERS = 3_000_000  # pairs of boxes × coordinates, in one round


class Cells(NamedTuple):
    """Cell k spans step `first[k]` of the first track and step `second[k]` of the second, of `steps` each."""

    first: Any
    second: Any
    steps: int

    def ages(self, first: Track, second: Track) -> tuple[Floats, Floats]:
        return (self.first + 0.5) * first.duration / self.steps, (self.second + 0.5) * second.duration / self.steps


def _boxes(track: Track, levels: int) -> list[tuple[Floats, Floats]]:
    """For each level, the corners of the boxes round 2**level equal spans of time."""
    cuts = np.linspace(0, track.duration, (1 << levels) + 1)
    ends = track.at(cuts)
    low, high = np.minimum(ends[:-1], ends[1:]), np.maximum(ends[:-1], ends[1:])
    spans = np.clip(np.searchsorted(cuts, track.times) - 1, 0, len(low) - 1)
    np.minimum.at(low, spans, track.points)
    np.maximum.at(high, spans, track.points)
    boxes = [(low, high)]
    while len(low) > 1:
        low, high = np.minimum(low[::2], low[1::2]), np.maximum(high[::2], high[1::2])
        boxes.append((low, high))
    return boxes[::-1]


def near_cells(first: Track, second: Track, separation: float, levels: int, beyond: float = -np.inf) -> Cells:
    """The cells in which two beads collide while the first is older by more than `beyond`.

    A collision too small for the grid still gets its cell, so that no crossing vanishes from a picture.
    """
    dimension = first.points.shape[1]
    levels = min(levels, int(np.log2(_MAX_NUMBERS / dimension)))
    i = j = np.zeros(1, dtype=np.int64)
    for level, ((low, high), (other_low, other_high)) in enumerate(zip(_boxes(first, levels), _boxes(second, levels))):
        apart = np.linalg.norm(np.maximum(0, np.maximum(low[i] - other_high[j], other_low[j] - high[i])), axis=1)
        kept = (apart <= separation) & ((i + 1) * first.duration - j * second.duration > beyond * (1 << level))
        i, j = i[kept], j[kept]
        if level == levels or 4 * len(i) * dimension > _MAX_NUMBERS:
            break
        i, j = (2 * i[:, None] + [0, 0, 1, 1]).ravel(), (2 * j[:, None] + [0, 1, 0, 1]).ravel()
    here, there = Cells(i, j, 1 << level).ages(first, second)
    blur = (np.linalg.norm(high[i] - low[i], axis=1) + np.linalg.norm(other_high[j] - other_low[j], axis=1)) / 2
    kept = np.linalg.norm(first.at(here) - second.at(there), axis=1) < np.maximum(separation, blur)
    return Cells(i[kept], j[kept], 1 << level)


def runs(steps: Any) -> list[tuple[int, int]]:
    """These whole numbers as half-open ranges."""
    ordered = np.unique(steps)
    pieces = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return [(int(piece[0]), int(piece[-1]) + 1) for piece in pieces if len(piece)]
