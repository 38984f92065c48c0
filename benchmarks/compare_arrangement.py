"""The slab arrangement beside sympy, which solves each p-subset of the same hyperplanes."""

import math
import random
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

import sympy
from sympy.matrices.exceptions import NonInvertibleMatrixError

import exactbeads as eb
from benchmarks.harness import Options, agree, table, timed
from exactbeads.arrangement import Arrangement, Vertex

THREADS = {
    "crossing": [(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)],
    "hammer": [(0, 0), (12, 0), (12, -2), (15, -2), (15, 2), (12, 2), (12, "0.5"), (0, "0.5")],
    "star": [(0, 10), (6, -8), (-10, 3), (10, 3), (-6, -8), (0, 10)],
}

Row = tuple[tuple[int, ...], Any]  # a normal and an offset


def by_lu(rows: Sequence[Row]) -> Any:
    normals, offsets = zip(*rows)
    try:
        return sympy.Matrix(normals).LUsolve(sympy.Matrix(offsets))
    except NonInvertibleMatrixError:
        return None


def by_linsolve(rows: Sequence[Row]) -> Any:
    normals, offsets = zip(*rows)
    points = sympy.linsolve((sympy.Matrix(normals), sympy.Matrix(offsets)))
    return next((point for point in points if not point.free_symbols), None)


def build(points: Sequence[Any], period: int) -> tuple[Arrangement, list[Vertex]]:
    """Everything: the geometry, each vertex's exact coordinates, the free cells and the verified optimum."""
    arrangement = Arrangement(eb.Thread(points), period)
    agree(bool(arrangement.free_cells), "no free cell")
    return arrangement, list(arrangement.vertices)


def sample(
    solver: Callable[[Sequence[Row]], Any], rows: Sequence[Row], subsets: Sequence[tuple[int, ...]], limit: float
) -> tuple[float, list[Any]]:
    """Seconds for one subset, and the solutions of as many as the limit allows."""
    started, points = time.perf_counter(), []
    for subset in subsets:
        points.append(solver([rows[index] for index in subset]))
        if time.perf_counter() - started > limit:
            break
    return (time.perf_counter() - started) / len(points), points


def compare(name: str, period: int, limit: float) -> list[Any]:
    ours, (arrangement, vertices) = timed(lambda: build(THREADS[name], period), repeats=3)
    rows = [(plane.normal, sympy.sympify(plane.offset)) for plane in arrangement.hyperplanes]
    subsets = list(combinations(range(len(rows)), period))
    random.Random(period).shuffle(subsets)
    each, points = min((sample(solver, rows, subsets, limit) for solver in (by_lu, by_linsolve)), key=lambda r: r[0])
    meeting = {subset: vertex for vertex in vertices for subset in combinations(vertex.hyperplanes, period)}
    low, high = map(float, arrangement.box)
    for subset, point in zip(subsets, points):
        if point is not None:
            gaps = list(map(float, point))
            if subset in meeting:
                agree(all(map(math.isclose, gaps, map(float, meeting[subset].gaps))), f"{name}: vertex {subset}")
            else:
                agree(min(gaps) < low or max(gaps) > high, f"{name}: a missing vertex {subset}")
    theirs, share = each * len(subsets), f"{len(points) / len(subsets):.0%}"
    return [name, period, len(rows), len(vertices), ours, theirs, share, theirs / ours]


def rows(options: Options) -> Iterator[list[Any]]:
    for period in (2, 3):
        for name in list(THREADS)[: 1 if options.quick else None]:
            yield compare(name, period, min(options.limit, 1) if options.quick else options.limit)


def run(options: Options) -> None:
    header = ["Thread", "p", "Hyperplanes", "Vertices", "exactbeads, s", "sympy, s", "Subsets run", "Ratio"]
    table("Slab arrangement", header, rows(options))
