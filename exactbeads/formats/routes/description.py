"""What was read, in words and as data."""

from typing import Any

from exactbeads.formats.routes.route import Route, distance, figure, rough_length


def facts(route: Route) -> dict[str, Any]:
    """The length is approximate."""
    length = rough_length(route.points)
    return {
        "points": len(route.points),
        "dimension": len(route.points.columns),
        "length": float(figure(length, 12)) if length < 1e300 else None,
        **({"ground_length": float(figure(rough_length(route.flat().points), 12))} if _has_heights(route) else {}),
        "unit": route.unit or None,
        "closed": route.ends_meet,
    }


def _has_heights(route: Route) -> bool:
    return route.stretch > 0 and len(route.points.columns) == 3


def size_text(route: Route) -> str:
    length = f"{figure(rough_length(route.points))} {route.unit or '(no unit stated)'}"
    if _has_heights(route):
        length += f" ({figure(rough_length(route.flat().points))} over the ground)"
    shape = "closed" if route.ends_meet else "open"
    return f"{len(route.points):,} points in {len(route.points.columns)}D, length {length}, {shape}"


def remarks(route: Route) -> list[str]:
    """The reader's notes, and a hint if the route is a lap but for one edge."""
    row, count = route.points.row, len(route.points)
    notes = list(route.notes)
    if _has_heights(route):
        notes.append("heights are used, and noise in them can hide a level crossing; --heights ignore leaves them out")
    if count < 8 or route.ends_meet or route.times is not None:
        return notes
    gap, step = distance(row(0), row(-1)), max(distance(row(0), row(1)), distance(row(-1), row(-2)))
    if gap > 1.5 * step or 8 * gap > rough_length(route.points):
        return notes
    return [*notes, f"the ends are only {figure(gap, 3)} apart; if this is a lap, add --closed"]
