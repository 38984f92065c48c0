"""The edges of an arrangement: the stretches between neighbouring vertices on each of its lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from exactbeads.arrangement.matrices import null_space
from exactbeads.arrangement.parts import Hyperplane, Normal, Vertex
from exactbeads.arrangement.planes import primitive

Members = tuple[int, ...]


def edges(vertices: Sequence[Vertex], hyperplanes: Sequence[Hyperplane]) -> Iterator[tuple[int, int, Members]]:
    """The indices of each edge's two vertices, and of the hyperplanes that hold it."""

    @cache
    def lines_at(normals: tuple[Normal, ...]) -> list[Members]:
        return list(_lines({normal: (k,) for k, normal in enumerate(normals)}, (), -1))

    @cache
    def moving_axis(normals: tuple[Normal, ...]) -> int:
        (direction,) = null_space(normals, len(hyperplanes[0].normal))
        return next(axis for axis, entry in enumerate(direction) if entry)

    lines: dict[Members, list[Vertex]] = defaultdict(list)
    for vertex in vertices:
        for members in lines_at(tuple(hyperplanes[plane].normal for plane in vertex.hyperplanes)):
            lines[tuple(vertex.hyperplanes[member] for member in members)].append(vertex)
    for planes, stops in lines.items():
        if len(stops) > 1:  # else the line only touches the box
            axis = moving_axis(tuple(hyperplanes[plane].normal for plane in planes))
            for first, second in pairwise(sorted(stops, key=lambda vertex: vertex.gaps[axis])):
                yield first.index, second.index, planes


def _lines(cuts: dict[Normal, Members], held: Members, latest: int) -> Iterator[Members]:
    """The lines through a point within the flat that the hyperplanes `held` share, as those that hold each.

    `cuts` has the other hyperplanes by their normal within the flat. Each line is reached once: by always cutting
    with the first of its hyperplanes that is not yet held.
    """
    dimension = len(next(iter(cuts)))
    if dimension == 1:
        yield tuple(sorted(held))
        return
    later = [(lead, members) for lead, members in cuts.items() if members[0] > latest]
    for lead, members in later[: max(0, len(later) - dimension + 2)]:
        axis = next(axis for axis, entry in enumerate(lead) if entry)
        smaller: dict[Normal, Members] = defaultdict(tuple)
        for normal, others in cuts.items():
            if normal != lead:
                rest = [lead[axis] * a - normal[axis] * b for a, b in zip(normal, lead)]
                del rest[axis]
                smaller[primitive(rest)[0]] += others
        yield from _lines(smaller, held + members, members[0])
