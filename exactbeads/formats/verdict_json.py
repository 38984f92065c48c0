"""The documents that `verify --json` prints."""

import math
from typing import Any

from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import BeadPair, Collision, IntervalsVerdict, Optimality, Verdict
from exactbeads.reals import Real
from exactbeads.reals.text import decimal_text


def _pair_json(pair: BeadPair) -> dict[str, Any]:
    return {name: getattr(pair, name) for name in ("beads", "threads", "releases", "difference", "interval")}


def collision_json(collision: Collision) -> dict[str, Any]:
    def number(value: Real) -> Any:
        return value if collision.exact else {"decimal": decimal_text(value), "exact": None}

    positions, distance = collision.positions, collision.distance
    return _pair_json(collision) | {
        "depth": collision.depth,
        "shift": Real(collision.shift),
        "time": collision.time,
        "positions": positions and [list(map(number, position)) for position in positions],
        "distance": None if distance is None else number(distance),
    }


def _schedule_json(schedule: Schedule) -> dict[str, Any]:
    if schedule.cycle_time is None:
        return {"releases": schedule.releases}
    gaps = {"gaps": schedule.gaps} if len(schedule.lanes) == 1 else {}
    return {**gaps, "releases": schedule.releases, "cycle_time": schedule.cycle_time}


def _optimality_json(found: Optimality) -> dict[str, Any]:
    return {
        "goal": found.goal.kind,
        "measure": found.goal.measure,
        **{name: getattr(found, name) for name in ("value", "best", "bound", "optimal", "stopped")},
        "excess": [share if math.isfinite(share) else None for share in found.excess],
    }


def verdict_json(verdict: Verdict, repair: bool = False) -> dict[str, Any]:
    """The keys of an option appear only if it was given."""
    document: dict[str, Any] = {
        "feasible": verdict.feasible,
        "collision": verdict.collision and collision_json(verdict.collision),
        "reason": verdict.reason,
        "clashes": verdict.clashes,
        "rounding_slip": verdict.rounding_slip,
        "margin": verdict.margin,
        "tightest": verdict.tightest and _pair_json(verdict.tightest),
    }
    if verdict.tolerance is not None:
        document |= {"tolerance": Real(verdict.tolerance), "within_tolerance": verdict.within_tolerance}
    if verdict.tolerance is not None or repair:
        document["largest_move"] = verdict.largest_move
    if repair:
        document |= {
            "repairable": verdict.repairable,
            "repaired": verdict.repaired and _schedule_json(verdict.repaired),
        }
    if verdict.optimality:
        document["optimality"] = _optimality_json(verdict.optimality)
    return document


def intervals_verdict_json(verdict: IntervalsVerdict) -> dict[str, Any]:
    findings = [
        {name: getattr(finding, name) for name in ("kind", "threads", "stretch", "size", "witness")}
        | {"collision": finding.collision and collision_json(finding.collision)}
        for finding in verdict.findings
    ]
    document = {"correct": verdict.correct, "safe": verdict.safe, "errors": verdict.errors, "findings": findings}
    if verdict.tolerance is not None:
        document |= {"tolerance": Real(verdict.tolerance), "within_tolerance": verdict.within_tolerance}
    return document
