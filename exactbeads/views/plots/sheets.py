"""Whole figures: the plots that suit a subject, laid out together, and their bytes."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from exactbeads.model.schedule import Schedule
from exactbeads.reals import Number
from exactbeads.views.plots.canvas import library
from exactbeads.views.plots.free_space import plot_cell, plot_free_space
from exactbeads.views.plots.intervals import MAX_ROWS, plot_forbidden, plot_uniform
from exactbeads.views.plots.route import plot_collision, plot_route
from exactbeads.views.subject import Drawable, Subject, subject_of
from exactbeads.views.words import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Panel: TypeAlias = Callable[..., Any]  # draws on its keyword `ax`
Row: TypeAlias = tuple[float, Sequence[Panel]]  # a height in inches, and the panels side by side

WIDTH = 10.0
_LETTERS_AN_INCH = 10


def sheet(rows: Sequence[Row], heading: Sequence[str] = (), width: float = WIDTH, *, pyplot: bool = False) -> Figure:
    """The heading is shown letter for letter: it may hold a user's file name. Only `pyplot` may open a window."""
    lines = [line for text in heading for line in textwrap.wrap(printable(text, 200), int(width * _LETTERS_AN_INCH))]
    heights = [height for height, _ in rows]
    size = (width, sum(heights) + 0.25 * len(lines))
    make = library("pyplot").figure if pyplot else library("figure").Figure
    figure: Figure = make(figsize=size, layout=library("layout_engine").ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.07))
    if lines:
        figure.suptitle("\n".join(lines), x=0.15 / width, ha="left", fontsize=11.5, parse_math=False, usetex=False)
    parts = figure.subfigures(len(rows), 1, height_ratios=heights, squeeze=False)[:, 0]
    for part, (_, panels) in zip(parts, rows):
        for panel, ax in zip(panels, part.subplots(1, len(panels), squeeze=False)[0]):
            panel(ax=ax)
    return figure


def route_row(subject: Subject, **options: Any) -> list[Row]:
    return [(5.0 if len(subject.stage.axes) > 1 else 2.2, [partial(plot_route, subject, **options)])]


def intervals_row(subject: Subject) -> list[Row]:
    legend = 0.2 * (min(len(subject.all_bands), 12) // 4)
    return [(1.6 + legend + 0.4 * min(len(subject.bands), MAX_ROWS), [partial(plot_forbidden, subject)])]


def overview_rows(subject: Subject) -> list[Row]:
    schedule, verdict, routed = subject.schedule, subject.verdict, bool(subject.threads)
    if verdict is not None and verdict.collision is not None:
        views = [partial(plot_collision, subject, close_up=close_up) for close_up in (False, True)]
        return [(5.0, views)] * routed + intervals_row(subject)
    rows = (route_row(subject) if routed else []) + intervals_row(subject)
    if schedule is None and routed:
        rows.append((5.0, [partial(plot_free_space, subject), partial(plot_cell, subject)]))
    if (schedule is None or schedule.cycle_time is not None) and subject.uniform is not None:
        rows.append((3.2, [partial(plot_uniform, subject)]))
    return rows


def plot(
    shown: Drawable,
    schedule: Schedule | None = None,
    *,
    title: str = "",
    tick: Number | None = None,
    jitter: Number | None = None,
    loop: bool = False,
) -> Figure:
    """As a pyplot figure, what `--plot` writes for a problem, a result, or a problem and a schedule to verify."""
    library("figure")
    subject = subject_of(shown, schedule, tick=tick, jitter=jitter, loop=loop)
    return sheet(overview_rows(subject), [str(title), subject.headline], pyplot=True)


def rendered(figure: Figure, kind: str, dpi: int = 130) -> bytes:
    """PNG, SVG or PDF, with no date in it, so that the same plot gives the same bytes."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    buffer = io.BytesIO()
    with warnings.catch_warnings(), library("style").context({"svg.hashsalt": "exactbeads"}):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=undated)
    return buffer.getvalue()
