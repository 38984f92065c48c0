"""The free-space diagram of a whole route, and one of its cells (the paper's Figure 2)."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from exactbeads.geometry.cell import Cell
from exactbeads.model.errors import InputError
from exactbeads.model.motion import Motion
from exactbeads.model.result import ratio
from exactbeads.model.values import listed, whole
from exactbeads.reals import Rational, Real
from exactbeads.views.nearness import near_cells
from exactbeads.views.palette import FAINT, INK, ROUTE, interval_colour
from exactbeads.views.plots.canvas import label, legend_below, library, look_at, prepared
from exactbeads.views.stage import Floats
from exactbeads.views.subject import Drawable, Subject, subject_of
from exactbeads.views.words import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEVELS = 10
_MAX_GRID_LINES = 60
_MAX_BOUNDED = 12
_OUTLINE_POINTS = 4000


def _pair(given: Sequence[int], name: str, counts: Sequence[int]) -> tuple[int, int]:
    values = listed(given, f"{name}s", 1000)
    if len(values) != 2:
        raise InputError(f"give two {name}s, not {len(values)}")
    first, second = (whole(value, f"each {name}", 10**18, 0) for value in values)
    for value, count in zip((first, second), counts):
        if value >= count:
            raise InputError(f"there is no {name} {value}; they count from 0 to {count - 1}")
    return first, second


def _threads(subject: Subject, given: Sequence[int] | None) -> tuple[int, int]:
    """By default, the first two threads that meet."""
    if given is None:
        return next((pair for pair in subject.bands if pair[0] != pair[1]), (0, 0))
    s, t = _pair(given, "thread", [subject.lanes] * 2)
    if s > t:
        raise InputError(f"give the lower thread first: ({t}, {s})")
    return s, t


def _sides(subject: Subject, s: int, t: int) -> list[str]:
    names = ["the earlier bead", "the later bead"] if s == t else [f"the bead on thread {k}" for k in (s, t)]
    return [subject.unit.label(f"age of {name}") for name in names]


def plot_free_space(shown: Drawable, *, threads: Sequence[int] | None = None, ax: Axes | None = None) -> Axes:
    """The pairs of ages at which two beads collide. A release difference is a diagonal, and must miss them all."""
    subject = subject_of(shown)
    stage, (s, t) = subject.stage, _threads(subject, threads)
    first, second, row = stage.tracks[s], stage.tracks[t], subject.bands.get((s, t), [])
    ax = prepared(ax, (6, 5.6))
    if row:
        cells = near_cells(first, second, stage.separation, _LEVELS)
        differences = np.subtract(*cells.ages(first, second))
        colours = library("colors").to_rgba_array([band.colour for band in row])
        image = np.ones((cells.steps, cells.steps, 4), np.float32) * (1, 1, 1, 0)
        image[cells.second, cells.first] = colours[subject.nearest_band((s, t), differences)]
        image[cells.second, cells.first, 3] = (differences >= 0) | (s != t)
        ax.imshow(image, origin="lower", extent=(0, first.duration, 0, second.duration), aspect="auto", zorder=2)
    for band in row[:_MAX_BOUNDED]:
        for end, contact in zip((band.low, band.high), band.contacts):
            ax.plot([end, end + second.duration], [0, second.duration], ":", color=band.colour, linewidth=0.9)
            if contact:
                ax.plot(*map(subject.unit.count, contact.times), ".", color=band.colour, markersize=5, clip_on=False)
    if max(len(first.times), len(second.times)) <= _MAX_GRID_LINES:
        ax.vlines(first.times, 0, first.times if s == t else second.duration, color=FAINT, linewidth=0.6, zorder=0)
        ax.hlines(second.times, second.times if s == t else 0, first.duration, color=FAINT, linewidth=0.6, zorder=0)
    ax.set(xlim=(0, first.duration), ylim=(0, second.duration))
    ax.set_box_aspect(1)
    label(ax, "Free space: beads collide in the coloured parts", *_sides(subject, s, t))
    return ax


def _telling_edges(subject: Subject, pair: tuple[int, int]) -> tuple[int, int]:
    """Those of a tangent contact, if there is one, and of a crossing rather than a bend."""
    bands = subject.bands.get(pair, [])
    contacts = [contact for band in (*bands[1:], *bands[:1]) for contact in band.contacts if contact]
    if not contacts:
        raise InputError("beads on threads {} and {} never collide, so no cell has an ellipse".format(*pair))
    return min(contacts, key=lambda contact: contact.kind != "tangent").edges


def _exact_cell(one: Motion, i: int, two: Motion, j: int, separation: Rational) -> Cell:
    here, there = one.vertices.row(i), two.vertices.row(j)
    ends = (here, there), (one.vertices.row(i + 1), here), (two.vertices.row(j + 1), there)
    w, u, v = ([x - y for x, y in zip(*pair)] for pair in ends)
    return Cell(w, u, v, one.clock.step(i), two.clock.step(j), separation**2)


def _outline(w: Floats, u: Floats, v: Floats, separation: float) -> Floats:
    """The fractions (α, β) at which |w + αu − βv| is the separation. A strip becomes a very long ellipse."""
    slight = 1e-3
    matrix = np.vstack([np.column_stack([u, -v]) / separation, slight * np.eye(2)])
    offset = np.concatenate([w / separation, [-slight / 2] * 2])
    centre = np.linalg.lstsq(matrix, -offset, rcond=None)[0]
    room = max(0.0, 1 - float(np.sum((matrix @ centre + offset) ** 2)))
    _, sizes, directions = np.linalg.svd(matrix, full_matrices=False)
    angles = np.linspace(0, 2 * np.pi, _OUTLINE_POINTS + 1)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(centre + np.sqrt(room) * (circle / sizes) @ directions)


def plot_cell(
    shown: Drawable, edges: Sequence[int] | None = None, *, threads: Sequence[int] | None = None, ax: Axes | None = None
) -> Axes:
    """The cell of two edges: its ellipse, and the two diagonals that bound the differences it forbids.

    `edges` count from 0, the earlier bead's first. By default they are those behind an end of an interval.
    """
    subject = subject_of(shown)
    stage, pair = subject.stage, _threads(subject, threads)
    routes = [subject.threads[k] for k in pair]
    chosen = _telling_edges(subject, pair) if edges is None else _pair(edges, "edge", [r.edges for r in routes])
    # Edges in one straight line at one pace make one leg, and so one cell.
    (one, two), (first, second) = (route._motion for route in routes), (stage.tracks[k] for k in pair)
    i, j = (min(bisect_right(motion.sources, edge), motion.legs) - 1 for motion, edge in zip((one, two), chosen))
    corner = np.array([first.times[i], second.times[j]])
    size = np.array([subject.unit.count(one.clock.step(i)), subject.unit.count(two.clock.step(j))])
    ax = prepared(ax, (6, 5.6))
    box = library("patches").Rectangle(corner, *size, fill=False, edgecolor=ROUTE, zorder=3)
    ax.add_patch(box)
    found = _exact_cell(one, i, two, j, routes[0].separation).extremes()
    middle, reach = corner + size / 2, 0.8 * size.max()
    if found is not None:
        ends = [one.clock[i] - two.clock[j] + extreme.value for extreme in found]
        index = subject.sets[pair].find((ends[0] + ends[1]) / 2)
        colour = interval_colour(None) if index is None else subject.bands[pair][index].colour
        steps = first.points[i + 1] - first.points[i], second.points[j + 1] - second.points[j]
        outline = corner + size * _outline(first.points[i] - second.points[j], *steps, max(stage.separation, 1e-150))
        ax.plot(*outline.T, color=colour, linewidth=0.9)
        ax.fill(*outline.T, color=colour, linewidth=0)[0].set_clip_path(box)
        inside = np.clip(outline, corner, corner + size)
        middle = (inside.min(axis=0) + inside.max(axis=0)) / 2
        reach = min(reach, 1.5 * np.ptp(inside, axis=0).max()) or reach
        for extreme, end, dashes in zip(found, ends, ("--", ":")):
            fractions = [ratio(Real(x), Real(extreme.scale)) for x in (extreme.alpha, extreme.beta)]
            _draw_bound(ax, corner + size * fractions, end, extreme.kind, dashes)
    look_at(ax, middle, reach)
    ax.locator_params(nbins=5)
    title = "The cell of edges {} and {}".format(*chosen) + ": no collision" * (found is None)
    label(ax, title, *_sides(subject, *pair))
    legend_below(ax, 1)
    return ax


def _draw_bound(ax: Axes, point: Any, difference: Real, kind: str, dashes: str) -> None:
    name = f"released {rounded(difference)} apart ({kind} contact)"
    ax.axline(tuple(point), slope=1, color=INK, linestyle=dashes, linewidth=1.1, label=name)
    ax.plot(*point, "o", color=INK, markersize=4, zorder=4)
