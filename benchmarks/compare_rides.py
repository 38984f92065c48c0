"""All schedules in the default time limit, and the cost of verifying and checking beside that of solving."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import exactbeads as eb
from benchmarks import routes
from benchmarks.harness import Options, agree, table, timed


def _problems(folder: Path | None) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """With a folder, also the cases of ../cases/rides.json beside it, which carry the best known figures."""
    for name, thread in routes.rides(folder):
        yield name, thread, {}
    if folder and (path := folder.parent / "cases" / "rides.json").exists():
        for case in json.loads(path.read_text())["cases"]:
            yield case["name"], eb.ForbiddenSet(case["input"]["forbidden"]), case


def _rows(options: Options, file: Path) -> Iterator[list[Any]]:
    for name, problem, known in _problems(options.data):
        limit = 1 if options.quick else 30
        solving, result = timed(lambda: eb.solve(problem, time_limit=limit, certificate=file))  # noqa: B023
        fresh = problem.replace() if isinstance(problem, eb.Thread) else problem
        verifying, verdict = timed(lambda: eb.verify(fresh, result.schedule))  # noqa: B023
        checking, check = timed(lambda: eb.check(file))
        agree(
            verdict.feasible and check.valid and result.mean_gap >= eb.Real(known.get("lower_bound", 0)) * 0.999999,
            name,
        )
        figures = [format(eb.Real(known[key]), ".6g") if known else "" for key in ("best", "lower_bound")]
        gap = "optimal" if result.optimal else f"{result.gap:.3%}"
        ours = [f"{result.mean_gap:.6g}", gap, result.schedule.beads]
        yield [name, *figures, *ours, solving, verifying / solving, checking / solving]


def run(options: Options) -> None:
    eb.solve(eb.read("example:figure-eight"), engine="fast", time_limit=None)  # loads compiled code
    header = [
        "route",
        "known best",
        "known bound",
        "mean gap",
        "proved",
        "period",
        "solve s",
        "verify share",
        "check share",
    ]
    with tempfile.TemporaryDirectory() as folder:
        table("All schedules", header, _rows(options, Path(folder) / "proof.json"))
