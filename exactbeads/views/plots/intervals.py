"""The forbidden intervals on a time line, and their scaled copies (the paper's Figure 3)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from exactbeads.model.errors import InputError
from exactbeads.model.schedule import Schedule
from exactbeads.views.palette import BEAD, COLLISION, FAINT, INK
from exactbeads.views.plots.canvas import SMALL, add_polygons, bar, label, legend_below, library, prepared
from exactbeads.views.stage import Floats
from exactbeads.views.subject import Band, Drawable, Subject, subject_of
from exactbeads.views.words import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_ROWS = 21
_MAX_IN_LEGEND = 12
_INCHES_AN_ENTRY = 1.7
_MAX_K = 1e12  # past it, floats cannot tell one copy from the next
_MAX_COPIES = 40_000
_MARKS_ACROSS = 1500


def plot_forbidden(shown: Drawable, schedule: Schedule | None = None, *, ax: Axes | None = None) -> Axes:
    """The forbidden intervals, a row for each pair of threads, with the differences of the schedule's releases."""
    subject = subject_of(shown, schedule)
    rows, margin = list(subject.bands.items())[:MAX_ROWS], 2 * subject.unit.count(subject.conditions.jitter)
    low = min(row[0].low - margin * (s != t) for (s, t), row in rows)
    high = max(row[-1].high for _, row in rows) + margin
    pad = (high - low) / 40
    ax = prepared(ax, (7.5, 1.9 + 0.45 * len(rows)))
    ax.set(xlim=(low - pad * (low < 0), high + pad), ylim=(len(rows) - 0.45, -0.45))
    title, marks = "Forbidden release differences", []
    for place, ((s, t), row) in enumerate(rows):
        ax.axhline(place, color=FAINT, linewidth=1, zorder=0)
        _draw_bands(ax, row, [bar(b.low, b.high, place, 0.6) for b in row])
        if margin:
            _draw_bands(ax, row, [bar(b.low - margin, b.high + margin, place, 0.6) for b in row], alpha=0.3)
        if subject.traffic is not None:
            values, _, complete = subject.traffic.differences(s, t, (low - pad) * (s != t), high + pad)
            marks += [(value, place, kind) for value, kind in _classified(subject, (s, t), values, margin, high - low)]
            title = title if complete else "Forbidden release differences, with those of the first beads"
    name_bands(ax, subject.all_bands)
    _draw_marks(ax, subject, marks, [pair for pair, _ in rows])
    names = [f"thread {s}" if s == t else f"{t} after {s}" for (s, t), _ in rows] if subject.lanes > 1 else []
    ax.set_yticks(range(len(names)), names)
    ax.spines["left"].set_visible(False)
    title += ", widened for jitter" * bool(margin)
    title += f" (the first {MAX_ROWS} pairs of threads)" * (len(subject.bands) > MAX_ROWS)
    label(ax, title, subject.unit.label("time between two releases"))
    legend_below(ax, max(1, round(ax.bbox.width / ax.figure.dpi / _INCHES_AN_ENTRY)))
    return ax


def name_bands(ax: Axes, bands: list[Band]) -> None:
    """Entries for the legend, unless there would be too many to read."""
    for band in bands if len(bands) <= _MAX_IN_LEGEND else ():
        ax.plot([], [], "s", color=band.colour, label=f"{band.number}: {band.text}")


def _draw_bands(ax: Axes, bands: list[Band], bars: list[Any], **style: Any) -> None:
    """The outline keeps a bar thinner than a pixel in sight."""
    colours = [band.colour for band in bands]
    add_polygons(ax, bars, facecolors=colours, edgecolors=colours, linewidths=0.4, **style)


def _classified(subject: Subject, pair: tuple[int, int], values: Floats, margin: float, width: float) -> Any:
    """(difference, kind), thinned to what can be told apart. Only the verifier may call one a collision."""
    low, high = np.array([(b.low, b.high) for b in subject.bands[pair]])[subject.nearest_band(pair, values)].T
    touching = np.abs(np.maximum(low - margin - values, values - high - margin)) < 1e-9 * width
    for kind, chosen in (("clear", values), ("touching", values[touching])):
        _, distinct = np.unique(np.round(chosen * (_MARKS_ACROSS / width)), return_index=True)
        yield from ((value, kind) for value in chosen[distinct])


def _draw_marks(ax: Axes, subject: Subject, marks: list[tuple[float, int, str]], pairs: list[tuple[int, int]]) -> None:
    def points(wanted: str, drop: float = 0) -> Any:
        return np.reshape([(x, y + drop) for x, y, kind in marks if kind == wanted], (-1, 2)).T

    if marks:
        thickness = 1.2 if len(marks) < 200 else 0.5
        ax.plot(*points("clear"), "|", color=BEAD, markersize=12, mew=thickness, label="the schedule's differences")
    if points("touching").size:
        ax.plot(*points("touching", 0.42), "^", color=INK, markersize=5, label="at an interval's end", clip_on=False)
    hit = None if subject.verdict is None else subject.verdict.collision
    if hit is not None and hit.threads in pairs:
        spot = subject.unit.count(hit.difference + hit.shift), pairs.index(hit.threads)
        name = "beads {} and {}, {} apart".format(*hit.beads, rounded(hit.difference))
        ax.plot(*spot, "X", color=COLLISION, markeredgecolor=INK, markersize=11, label=name, clip_on=False)


def plot_uniform(shown: Drawable, *, ax: Axes | None = None) -> Axes:
    """Why no smaller uniform gap works: beads k apart rule out each forbidden interval divided by k."""
    subject = subject_of(shown)
    if subject.lanes > 1 or subject.conditions.lap is not None:
        raise InputError("a uniform gap is for one thread, and not for a loop")
    if subject.uniform is None:
        raise InputError("the best uniform gap of this problem takes too long to find for a plot")
    best, margin = subject.unit.count(subject.uniform), 2 * subject.unit.count(subject.conditions.jitter)
    first, *others = subject.all_bands
    least, right = max(first.high + margin, 1e-150), 1.3 * best
    copies, share = [(first, 1)], max(1, _MAX_COPIES // (len(others) + 1))
    complete = True
    for band in others:
        start = max(1, math.ceil((band.low - margin) / max(right, least)))
        stop = math.ceil((band.high + margin) / least)
        copies += [(band, k) for k in range(start, min(start + share, stop))]
        complete &= stop <= start + share and band.high < least * _MAX_K
    last = max(k for _, k in copies)
    union = -max(0.4, last / 9)
    ax = prepared(ax, (7.5, 3.6))
    ends = [((band.low - margin) / k, (band.high + margin) / k, k) for band, k in copies]
    _draw_bands(ax, [band for band, _ in copies], [bar(a, b, k, max(0.7, last / 70)) for a, b, k in ends])
    add_polygons(ax, [bar(a, b, union, max(0.7, last / 14)) for a, b, _ in ends], color=INK, linewidths=0)
    ax.axvline(best, color=INK, linestyle="--", linewidth=1.1, label=f"best uniform gap {rounded(subject.uniform)}")
    if subject.schedule is not None and subject.schedule.cycle_time is not None:
        mean = subject.schedule.mean_gap
        style: dict[str, Any] = {"color": BEAD, "linestyle": ":", "label": f"the schedule's mean gap {rounded(mean)}"}
        ax.axvline(subject.unit.count(mean), **style)
    ticks = [1, *(k for k in library("ticker").MaxNLocator(5, integer=True).tick_values(0, last) if 1 < k <= last)]
    ax.set_yticks([union, *ticks], ["all k", *(f"{k:g}" for k in ticks)], fontsize=SMALL)
    ax.set(xlim=(0, right or 1), ylim=(last + max(0.6, last / 25), union - max(0.6, last / 14)))
    title = f"Uniform gaps that beads k apart rule out{subject.conditions}" + " (too many to draw all)" * (not complete)
    label(ax, title, subject.unit.label("uniform gap"), "k")
    legend_below(ax)
    return ax
