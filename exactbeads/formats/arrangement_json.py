"""The JSON of an arrangement. The documents hold Reals until results_json.to_text writes them."""

from typing import Any

from exactbeads.arrangement import Arrangement, Location, Slab
from exactbeads.formats.problem_json import number_json
from exactbeads.model import limits

MAX_WRITTEN_VERTICES = 300_000


def summary_json(arrangement: Arrangement) -> dict[str, Any]:
    """Counts and the optimum. It reads back as a schedule."""
    tick = arrangement.forbidden.tick
    return {
        "period": arrangement.period,
        "box": arrangement.box,
        "slabs": len(arrangement.slabs),
        "hyperplanes": len(arrangement.hyperplanes),
        "vertices": len(arrangement.vertices),
        "free_cells": len(arrangement.free_cells),
        "gaps": arrangement.gaps,
        "mean_gap": arrangement.mean_gap,
        **({"tick": number_json(tick)} if tick else {}),
        "optimal": True,
        "verified": True,
    }


def arrangement_json(arrangement: Arrangement) -> dict[str, Any]:
    """The summary with a list in place of each count. Parts name each other by their index from 0."""
    limits.within(len(arrangement.vertices), MAX_WRITTEN_VERTICES, "vertices to write")
    return summary_json(arrangement) | {
        "slabs": list(map(_slab, arrangement.slabs)),
        "hyperplanes": [{"normal": plane.normal, "offset": plane.offset} for plane in arrangement.hyperplanes],
        "vertices": [{"gaps": v.gaps, "hyperplanes": v.hyperplanes, "free": v.free} for v in arrangement.vertices],
        "free_cells": [
            {"dimension": cell.dimension, "vertices": [vertex.index for vertex in cell.vertices]}
            for cell in arrangement.free_cells
        ],
        "optimal_vertex": arrangement.optimal_vertex.index,
    }


def location_json(arrangement: Arrangement, location: Location) -> dict[str, Any]:
    return {
        "status": location.status,
        "inside": list(map(_slab, location.inside)),
        "touching": list(map(_slab, location.touching)),
        "free_cell": None if location.cell is None else arrangement.free_cells.index(location.cell),
    }


def _slab(slab: Slab) -> dict[str, Any]:
    return {"normal": slab.normal, "low": slab.low, "high": slab.high, "beads": slab.beads}
