"""The one door to matplotlib, and the look that all plots share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from exactbeads.model.errors import InputError
from exactbeads.model.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SMALL = 8.5


def library(module: str) -> Any:
    return require(f"matplotlib.{module}", "plot", "a plot")


def prepared(ax: Axes | None, size: tuple[float, float] = (7.5, 5)) -> Axes:
    """The caller's axes, or those of a new pyplot figure."""
    if ax is None:
        _, ax = library("pyplot").subplots(figsize=size, layout="constrained")
    elif getattr(ax, "name", None) != "rectilinear":
        raise InputError("ax must be ordinary 2D matplotlib axes; a 3D route is projected onto them, as `view` says")
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=SMALL)
    return ax


def label(ax: Axes, title: str, across: str = "", up: str = "") -> None:
    ax.set_title(title, loc="left", fontsize=10)
    ax.set_xlabel(across, fontsize=9)
    ax.set_ylabel(up, fontsize=9)


def legend_below(ax: Axes, columns: int = 3) -> None:
    """Clear of the axis's own labels, whatever the height of the axes."""
    if ax.get_legend_handles_labels()[0]:
        below = library("transforms").offset_copy(ax.transAxes, ax.figure, y=-30 * ax.axison, units="points")
        style: dict[str, Any] = {"frameon": False, "fontsize": SMALL, "columnspacing": 1.2, "handlelength": 1.4}
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, ncols=columns, **style)


def look_at(ax: Axes, middle: Any, reach: float) -> float:
    """A square window with equal scales, no smaller than floats can tell apart. Returns half its side."""
    x, y = map(float, middle)
    reach = max(reach, 1e-11 * abs(x), 1e-11 * abs(y), 1e-100)
    ax.set_aspect("equal", adjustable="box")
    ax.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
    return reach


def add_polygons(ax: Axes, corners: Sequence[Any], **style: Any) -> None:
    ax.add_collection(library("collections").PolyCollection(corners, **style), autolim=False)


def bar(low: float, high: float, middle: float, height: float) -> list[tuple[float, float]]:
    bottom, top = middle - height / 2, middle + height / 2
    return [(low, bottom), (high, bottom), (high, top), (low, top)]
