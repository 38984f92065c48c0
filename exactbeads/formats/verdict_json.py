"""The document that `verify --json` prints."""

from typing import Any

from exactbeads.model.verdict import Collision, Verdict
from exactbeads.reals import Real
from exactbeads.reals.text import decimal_text


def collision_json(collision: Collision) -> dict[str, Any]:
    def number(value: Real) -> Any:
        return value if collision.exact else {"decimal": decimal_text(value), "exact": None}

    positions, distance = collision.positions, collision.distance
    return {
        "beads": collision.beads,
        "threads": collision.threads,
        "releases": collision.releases,
        "difference": collision.difference,
        "interval": collision.interval,
        "shift": Real(collision.shift),
        "time": collision.time,
        "positions": positions and [list(map(number, position)) for position in positions],
        "distance": None if distance is None else number(distance),
    }


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    collision = verdict.collision and collision_json(verdict.collision)
    return {"feasible": verdict.feasible, "collision": collision, "reason": verdict.reason}
