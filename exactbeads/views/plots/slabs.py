"""The slabs of forbidden gaps for period 2, and the optimal vertex (the paper's Figure 5)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from exactbeads.arrangement import Arrangement, Slab
from exactbeads.arrangement.slabs import slabs_meeting
from exactbeads.model.errors import InputError
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.thread import Thread
from exactbeads.reals import ZERO
from exactbeads.views.palette import BEAD, INK, NEAR_MISS
from exactbeads.views.plots.canvas import add_polygons, label, legend_below, look_at, prepared
from exactbeads.views.plots.intervals import name_bands
from exactbeads.views.stage import Floats, Unit
from exactbeads.views.subject import Subject
from exactbeads.views.words import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def check_period(period: int) -> None:
    if period != 2:
        raise InputError(f"only an arrangement of period 2 lies in a plane and can be drawn, not one of {period}")


def _strip(slab: Slab, unit: Unit, low: float, high: float) -> Floats:
    """Four corners, far enough along the slab to cross the box."""
    length = math.hypot(*slab.normal)
    normal = np.array(slab.normal) / length
    along, middle = np.array([-normal[1], normal[0]]), np.full(2, (low + high) / 2)
    near, far = (unit.count(end) / length - middle @ normal for end in (slab.low, slab.high))
    reach = 2 * (high - low)
    offsets = np.clip([near, far, far, near], -reach, reach)
    return np.asarray(middle + np.outer(offsets, normal) + np.outer([-reach, -reach, reach, reach], along))


def plot_slabs(shown: Arrangement | Thread | ForbiddenSet, *, ax: Axes | None = None) -> Axes:
    """The plane of two alternating gaps. Slabs are forbidden, white is free, and the star is the optimum."""
    arrangement = shown if isinstance(shown, Arrangement) else Arrangement(shown, 2)
    check_period(arrangement.period)
    unit = Unit.fitting(arrangement.box[1])
    # A little beyond the arrangement's box, since the optimum is often on its edge.
    pad = (arrangement.box[1] - arrangement.box[0]) / 14
    window = arrangement.box[0], arrangement.box[1] + pad
    slabs = list(slabs_meeting(arrangement.forbidden, 2, window))
    low, high = map(unit.count, (max(ZERO, window[0] - pad), window[1]))
    bands = Subject(arrangement.forbidden).all_bands
    colours = [bands[arrangement.forbidden.find((s.low + s.high) / 2) or 0].colour for s in slabs]
    ax = prepared(ax, (6.4, 6.8))
    strips = [_strip(slab, unit, low, high) for slab in slabs]
    add_polygons(ax, strips, facecolors=colours, linewidths=0, alpha=0.45)
    # Free cells may be too thin to see, or single points.
    free = [list(map(unit.count, vertex.gaps)) for cell in arrangement.free_cells for vertex in cell.vertices]
    ax.plot(*np.transpose(free), "o", color=BEAD, markersize=3, label="free vertices", zorder=3)
    best = list(map(unit.count, arrangement.gaps))
    equal = f"equal mean gap {rounded(arrangement.mean_gap)}"
    ax.axline((best[0], best[1]), slope=-1, color=INK, linestyle="--", linewidth=1, label=equal)
    name = f"optimum ({', '.join(rounded(gap, 5) for gap in arrangement.gaps)})"
    ax.plot(*best, "*", color=NEAR_MISS, markeredgecolor=INK, markersize=17, label=name, zorder=4, clip_on=False)
    look_at(ax, [(low + high) / 2] * 2, (high - low) / 2)
    name_bands(ax, bands)
    label(ax, "Slabs of forbidden gaps, by interval; white is free", *map(unit.label, ("gap t1", "gap t2")))
    legend_below(ax)
    return ax
