"""A stage on flat axes. There is no perspective, so a bead is a disc of its true size wherever it is."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from exactbeads.model.errors import InputError, located
from exactbeads.model.values import exact_rational, is_list
from exactbeads.views.palette import FAINT
from exactbeads.views.plots.canvas import SMALL, library
from exactbeads.views.stage import Floats, Stage

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRAINS = 4000  # across a line's own extent; finer detail is left out
_POSTS = 70


class Projection:
    def __init__(self, ax: Axes, stage: Stage, view: tuple[float, float]) -> None:
        self.ax, self.stage, self.solid = ax, stage, len(stage.axes) == 3
        with located("view"):
            if not is_list(view) or len(angles := list(view)) != 2:
                raise InputError("give an azimuth and an elevation, in degrees")
            degrees = [float(exact_rational(angle) % 360) for angle in angles]
        a, e = np.radians(degrees if self.solid else (0, 90))
        rows = [
            (np.cos(a), -np.sin(a), 0),
            (np.sin(a) * np.sin(e), np.cos(a) * np.sin(e), np.cos(e)),
            (-np.sin(a) * np.cos(e), -np.cos(a) * np.cos(e), np.sin(e)),
        ]
        self._matrix: Floats = np.array(rows).T[: len(stage.axes)]  # to right, up and toward the eye
        points = np.vstack([self.flat(track.points) for track in stage.tracks])
        self._corners = np.array([points.min(axis=0) - stage.separation / 2, points.max(axis=0) + stage.separation / 2])

    def flat(self, places: Floats) -> Floats:
        return places[..., self.stage.axes] @ self._matrix[:, :2]

    def side(self, across: float) -> int:
        """−1 in the left half of the picture, 1 in the right."""
        return 1 if across > self._corners[:, 0].mean() else -1

    def line(self, places: Floats, **style: Any) -> None:
        points = self.flat(places)
        cells = np.floor((points - points[0]) / (np.ptp(points, axis=0).max() / _GRAINS or 1))
        kept = np.concatenate([[True], np.diff(cells, axis=0).any(axis=1)[:-1], [True]])
        self.ax.plot(*points[kept].T, solid_capstyle="round", solid_joinstyle="round", **style)

    def discs(self, places: Floats, faces: Any, **style: Any) -> None:
        """Beads to scale, the nearest on top, each with a dot that shows even if the disc is too small to."""
        order = np.argsort(places[:, self.stage.axes] @ self._matrix[:, 2], kind="stable")
        centres, size = self.flat(places)[order], self.stage.separation
        colours = np.broadcast_to(faces, len(places))[order]
        placing = {"units": "xy", "offsets": centres, "offset_transform": self.ax.transData}
        beads = library("collections").EllipseCollection(size, size, 0, facecolors=colours, **placing, **style)
        self.ax.add_collection(beads, autolim=False)
        self.ax.scatter(centres[:, 0], centres[:, 1], s=7, c=colours, linewidths=0, zorder=beads.get_zorder() - 0.1)

    def frame(self) -> None:
        """Equal scales with room for the beads; in three dimensions, a floor in place of the axes."""
        ax, stage = self.ax, self.stage
        ax.update_datalim(self._corners)
        ax.margins(0.08)
        ax.set_aspect("equal", adjustable="datalim")
        if self.solid:
            self._floor()
        elif len(stage.axes) == 1:
            ax.set_yticks([])
            ax.spines["left"].set_visible(False)

    def _floor(self) -> None:
        stage, height = self.stage, self.stage.axes[2]
        places = np.vstack([track.points for track in stage.tracks])
        corner = places.min(axis=0) - stage.separation / 2

        def lowered(points: Floats) -> Floats:
            return np.where(np.arange(stage.dimension) == height, corner, points)

        for track in stage.tracks:
            self.line(lowered(track.points), color=FAINT, linewidth=1.2, zorder=0)
            tops = track.at(np.linspace(0, track.duration, _POSTS))
            posts = np.stack([self.flat(tops), self.flat(lowered(tops))], axis=1)
            self.ax.add_collection(library("collections").LineCollection(posts, colors=FAINT, linewidths=0.6, zorder=0))
        self._draw_rulers(float(f"{max(np.ptp(places, axis=0).max(), stage.separation) / 9:.0e}"))
        self.ax.set_axis_off()

    def _draw_rulers(self, length: float) -> None:
        """One along each axis, in the lower left corner."""
        stage, drawn = self.stage, self.ax.dataLim
        foot = np.array([drawn.x0 - length, drawn.y0])
        for axis, direction in zip(stage.axes, self._matrix[:, :2]):
            self.ax.plot(*np.transpose([foot, foot + length * direction]), color="0.55", linewidth=1)
            nudge: Any = tuple(7 * direction / (np.linalg.norm(direction) or 1))
            style: dict[str, Any] = {"textcoords": "offset points", "va": "center", "ha": "center", "size": SMALL}
            self.ax.annotate(stage.axis_name(axis), tuple(foot + length * direction), nudge, color="0.4", **style)
        size = f"{length:g}" + f" × 1e{stage.unit.exponent}" * bool(stage.unit.exponent)
        self.ax.annotate(f"length {size}", tuple(foot), (0, -13), textcoords="offset points", color="0.4", size=SMALL)
