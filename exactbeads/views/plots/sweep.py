"""How the optimum changes with the separation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactbeads.model import limits
from exactbeads.model.errors import InputError
from exactbeads.model.problem import threads_of
from exactbeads.model.result import Result
from exactbeads.model.values import listed
from exactbeads.reals import Rational
from exactbeads.views.palette import BEAD, FAINT, ROUTE
from exactbeads.views.plots.canvas import label, legend_below, prepared
from exactbeads.views.stage import Unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _separation(result: Result) -> Rational:
    return threads_of(result.certificate.problem)[0].separation


def plot_sweep(results: Sequence[Result], *, ax: Axes | None = None) -> Axes:
    """The value that `sweep` reached at each separation, with the proved bound where the two differ."""
    rows = listed(results, "results", limits.MAX_SWEEP)
    if not rows or not all(isinstance(row, Result) and threads_of(row.certificate.problem) for row in rows):
        raise InputError("expected the results of a sweep: one or more, each for a route")
    rows.sort(key=_separation)
    goal = rows[0].certificate.goal
    if any(row.certificate.goal != goal for row in rows):
        raise InputError("these results answer different questions, so they cannot share an axis")
    across, up = Unit.fitting(_separation(rows[-1])), Unit.fitting(max(row.certificate.value for row in rows) or 1)
    points = [
        (across.count(_separation(r)), up.count(r.certificate.value), up.count(r.certificate.bound)) for r in rows
    ]
    ax = prepared(ax, (7, 4.4))
    ax.plot(*list(zip(*points))[:2], ":", color=ROUTE, linewidth=0.9)
    if proved := [point[:2] for point, row in zip(points, rows) if row.optimal]:
        ax.plot(*zip(*proved), "o", color=BEAD, label="proved optimal")
    if still_open := [point for point, row in zip(points, rows) if not row.optimal]:
        separations, values, bounds = zip(*still_open)
        ax.vlines(separations, bounds, values, color=BEAD, linewidth=1)
        ax.plot(separations, values, "o", color=BEAD, markerfacecolor="white", label="best found")
        ax.plot(separations, bounds, "_", color=BEAD, markersize=11, label="proved bound")
    ax.set_ylim(bottom=0)
    ax.grid(axis="y", color=FAINT)
    ax.locator_params(axis="y", integer=goal.counts_beads)
    title = f"{goal.measure.capitalize()} among {goal}{rows[0].certificate.conditions}"
    label(ax, title, across.label("separation"), up.label(goal.measure))
    legend_below(ax)
    return ax
