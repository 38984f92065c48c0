"""The whole exact forbidden set beside shapely listing the near pairs of edges; growth; the two engines."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import exactbeads as eb
from benchmarks import routes
from benchmarks.harness import Options, agree, apart, table, timed


def _forbidden(points: Any, separation: Any) -> Any:
    """From the array of floats to 30 digits of each endpoint."""
    spans = eb.forbidden(eb.Thread(points, separation), engine="fast")
    return spans, [format(end, ".30g") for span in spans for end in span]


def _near_pairs(points: Any, separation: float) -> tuple[float, Any]:
    import shapely

    edges = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    return timed(lambda: shapely.STRtree(edges).query(edges, predicate="dwithin", distance=separation))


def _against_shapely(sizes: list[int]) -> Iterator[list[Any]]:
    for edges in sizes:
        points = routes.figure_eight(edges)
        arcs = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
        # A separation spans about 10 edges, or 100. At a million edges shapely would list 220 million pairs for that.
        for separation in (6000 / edges, 60_000 / edges)[: 1 if edges == 10**6 else 2]:
            ours, (spans, _) = timed(lambda: _forbidden(points, separation))  # noqa: B023
            theirs, (i, j) = _near_pairs(points, separation)
            apart_most = arcs[np.maximum(i, j) + 1] - arcs[np.minimum(i, j)]
            agree(0 <= apart_most.max() - float(spans[-1][1]) <= 4 * np.diff(arcs).max(), "the farthest near pair")
            yield [edges, separation, len(i), theirs, ours, theirs / ours, spans.report.fallbacks]


def measure(shape: str, edges: int, separation: Any) -> tuple[float, float, float]:
    """In a fresh process: the seconds for the forbidden set and for the verifier, and the peak MiB."""
    _forbidden(routes.staircase(3), 1)
    points = getattr(routes, shape)(edges)
    finding, (spans, _) = timed(lambda: _forbidden(points, separation))
    tight = eb.Schedule(releases=[0, spans[0][1]])
    thread = eb.Thread(points, separation)
    verifying, verdict = timed(lambda: eb.verify(thread, tight))
    agree(verdict.feasible, "the verifier refuses an endpoint")
    # Linux only. getrusage would report the parent's peak.
    (peak,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return finding, verifying, int(peak) / 1024


def _growth(sizes: list[int]) -> Iterator[list[Any]]:
    for shape, separation in (("figure_eight", 1), ("line", 7), ("staircase", 7)):
        before = None
        for edges in sizes:
            now = apart(measure, shape, edges, separation, limit=300)
            agree(now is not None, f"{shape} with {edges} edges did not finish")
            growth = [f"{x / y:.1f}×" for x, y in zip(now[:2], before)] if before else ["", ""]
            yield [shape.replace("_", " "), edges, now[0], growth[0], now[1], growth[1], now[2]]
            before = now


def _engines(options: Options) -> Iterator[list[Any]]:
    for name, thread in routes.rides(options.data):
        (exact, first), (fast, second) = (
            timed(lambda: eb.forbidden(thread.replace(), engine=engine))  # noqa: B023
            for engine in ("exact", "fast")
        )
        agree(first == second, name)
        yield [name, thread.edges, exact, fast, exact / fast, second.report.cells, second.report.fallbacks]


def run(options: Options) -> None:
    sizes = [10**3, 10**4] if options.quick else [10**4, 10**5, 10**6]
    _forbidden(routes.staircase(3), 1)
    header = ["edges", "separation", "near pairs", "shapely s", "exactbeads s", "ratio", "fallbacks"]
    table("Forbidden set of a figure eight", header, _against_shapely(sizes))
    table("Growth", ["route", "edges", "forbidden s", "growth", "verify s", "growth", "peak MiB"], _growth(sizes))
    table("Engines", ["route", "edges", "exact s", "fast s", "ratio", "cells", "fallbacks"], _engines(options))
