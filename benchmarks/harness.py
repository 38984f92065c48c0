"""Timing and tables for the comparisons. Each module named compare_*.py has a function `run(options)`."""

import math
import multiprocessing
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Options:
    data: Path | None  # a folder of real routes
    quick: bool  # small sizes, to see that it all runs
    limit: float  # seconds for one run of a peer; a time-out counts at this limit


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The least wall time of so many runs, and the last result."""
    best, result = math.inf, None
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - started)
    return best, result


def geometric_mean(ratios: Iterable[float]) -> float:
    logs = [math.log(ratio) for ratio in ratios]
    return math.exp(sum(logs) / len(logs))


def agree(holds: bool, what: str) -> None:
    if not holds:
        raise SystemExit(f"The answers differ: {what}")


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[Sequence[Any]]:
    """Print a Markdown table row by row, as the rows are measured, and return them."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    kept = []
    for row in rows:
        kept.append(row)
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)
    return kept


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{value:,}" if type(value) is int else str(value)


def apart(function: Callable[..., Any], *arguments: Any, limit: float) -> Any:
    """The result from a fresh process, or None if it fails or takes much longer than the limit."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(limit + 5)
        except Exception:
            return None
