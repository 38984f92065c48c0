"""The route with its beads: at their tightest moment, or in a collision."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from exactbeads.model.errors import InputError
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import Collision
from exactbeads.reals import ZERO, Number, Real
from exactbeads.views.palette import BEAD, COLLISION, INK, NEAR_MISS, ROUTE
from exactbeads.views.plots.canvas import SMALL, label, look_at, prepared
from exactbeads.views.plots.projection import Projection
from exactbeads.views.stage import VIEW, Floats
from exactbeads.views.subject import Drawable, Subject, subject_of
from exactbeads.views.tightest import Moment, tightest_moment
from exactbeads.views.words import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_NUMBERED = 12
_MAX_STRETCHES = 400
_DART = np.array([1, -0.8 + 0.6j, -0.35, -0.8 - 0.6j, 1])
_CLOSE_UP = 3  # separations to each side


def plot_route(
    shown: Drawable,
    schedule: Schedule | None = None,
    *,
    time: Number | None = None,
    causes: bool = True,
    view: tuple[float, float] = VIEW,
    ax: Axes | None = None,
) -> Axes:
    """The route, with a result's or a schedule's beads at `time`, or else at their tightest moment.

    `causes` marks the places behind each forbidden interval. `view` is the azimuth and elevation for 3D, in degrees.
    """
    subject = subject_of(shown, schedule)
    stage, traffic = subject.stage, subject.traffic
    if traffic is None and time is not None:
        raise InputError("a time needs a schedule, or a result")
    moment, title = None, "The route" + ", and where each forbidden interval comes from" * causes
    if traffic is not None and time is not None:
        moment = Moment(subject.unit.count(Real(time) - traffic.origin), np.empty((0, stage.dimension)), math.inf)
        title = f"The beads at time {rounded(Real(time))}"
    elif traffic is not None:
        moment, title = tightest_moment(subject, traffic), "The beads; no two are under way together"
        if len(moment.places):
            apart, least = Real(moment.distance) * stage.unit.size, rounded(subject.threads[0].separation)
            title = f"The tightest moment: the yellow beads are about {apart:.4g} apart; the separation is {least}"
    picture = Projection(prepared(ax), stage, view)
    _draw(picture, subject, moment, NEAR_MISS, title)
    if causes:
        _draw_causes(picture, subject)
    picture.ax.autoscale_view()
    return picture.ax


def plot_collision(
    problem: Drawable,
    schedule: Schedule | None = None,
    *,
    tick: Number | None = None,
    jitter: Number | None = None,
    loop: bool = False,
    close_up: bool = True,
    view: tuple[float, float] = VIEW,
    ax: Axes | None = None,
) -> Axes:
    """The collision that `verify` finds for these arguments: close up, or on the whole route."""
    subject = subject_of(problem, schedule, tick=tick, jitter=jitter, loop=loop)
    stage, verdict = subject.stage, subject.verdict
    if verdict is None or verdict.collision is None or subject.traffic is None:
        why = "there is no schedule" if verdict is None else verdict.reason or "the schedule is feasible"
        raise InputError(f"there is no collision to draw: {why}")
    hit = verdict.collision
    places = np.array([stage.place(position) for position in hit.positions or ()])
    moment = Moment(subject.unit.count((hit.time or ZERO) - subject.traffic.origin), places, 0)
    apart = f"{rounded(hit.distance or ZERO, 5)} apart; the separation is {rounded(subject.threads[0].separation)}"
    picture = Projection(prepared(ax), stage, view)
    _draw(picture, subject, moment, COLLISION, apart if close_up else f"At time {rounded(hit.time or ZERO)}")
    middle = picture.flat(places).mean(axis=0)
    if close_up:
        _close_in(picture, hit, picture.flat(places))
    else:
        picture.ax.plot(*middle, "o", markersize=44, markerfacecolor="none", color=COLLISION, zorder=7)
    return picture.ax


def _close_in(picture: Projection, hit: Collision, centres: Any) -> None:
    ax, middle = picture.ax, centres.mean(axis=0)
    reach = look_at(ax, middle, _CLOSE_UP * picture.stage.separation)
    upper = int(centres[1, 1] > centres[0, 1])
    for k, (bead, thread) in enumerate(zip(hit.beads, hit.threads)):
        name = f"bead {bead}" + f" on thread {thread}" * (len(picture.stage.tracks) > 1)
        spot = (centres[k, 0], centres[k, 1] + reach * (0.45 if k == upper else -0.45))
        line = {"arrowstyle": "-", "color": INK, "linewidth": 0.8}
        ax.annotate(name, centres[k], spot, ha="center", fontsize=9, arrowprops=line, bbox=_backing("white"), zorder=8)


def _backing(colour: str) -> dict[str, Any]:
    return {"boxstyle": "square,pad=0.22", "facecolor": colour, "edgecolor": "none", "alpha": 0.92}


def _draw(picture: Projection, subject: Subject, moment: Moment | None, highlight: str, title: str) -> None:
    ax, stage = picture.ax, picture.stage
    for thread, track in enumerate(stage.tracks):
        picture.line(track.points, color=ROUTE, linewidth=1.1, zorder=3)
        start, ahead = picture.flat(track.points[[0, (track.points != track.points[0]).any(axis=1).argmax()]])
        dart = _DART * np.exp(1j * math.atan2(*(ahead - start)[::-1]))
        ax.plot(*start, marker=np.column_stack([dart.real, dart.imag]), markersize=12, color=INK, zorder=6)
        name = "start" if len(stage.tracks) == 1 else f"thread {thread}"
        style: dict[str, Any] = {"textcoords": "offset points", "va": "center", "zorder": 6}
        side = picture.side(start[0])
        style |= {"ha": "left" if side > 0 else "right", "fontsize": SMALL, "color": INK, "bbox": _backing("white")}
        beside = start[0] + side * stage.separation / 2 * (moment is not None), start[1]
        ax.annotate(name, beside, (5 * side, -7), **style).set_in_layout(False)
    if moment is not None and (traffic := subject.traffic) is not None:
        beads = np.vstack([t.at(traffic.ages(k, moment.time, t.duration)) for k, t in enumerate(stage.tracks)])
        for place in moment.places if len(beads) else ():  # with jitter, a marked bead is off its planned place
            beads = np.delete(beads, np.argsort(np.linalg.norm(beads - place, axis=1))[:1], axis=0)
        picture.discs(beads, BEAD, edgecolors="white", linewidths=0.4, zorder=4)
        picture.discs(moment.places, highlight, edgecolors=INK, linewidths=0.9, alpha=0.85, zorder=5)
    picture.frame()
    label(ax, title, *([] if picture.solid else map(stage.axis_label, stage.axes)))
    if stage.caveat and (moment is not None or stage.dimension > 3):
        ax.text(1, 0, stage.caveat, transform=ax.transAxes, ha="right", va="bottom", fontsize=7.5, color=ROUTE)


def _clearest_angle(spot: Floats, taken: Floats, reach: float) -> float:
    """The direction in which a tag, so far from its spot, is farthest from everything else."""
    angles = np.radians(np.arange(15, 360, 15))
    tags = spot + reach * np.column_stack([np.cos(angles), np.sin(angles)])
    return float(angles[np.linalg.norm(tags[:, None] - taken, axis=2).min(axis=1).argmax()])


def _draw_causes(picture: Projection, subject: Subject) -> None:
    stage = picture.stage
    stretches = [(band, stretch) for band in subject.all_bands for stretch in subject.stretches.get(band.number, ())]
    for band, (thread, start, end) in stretches[:_MAX_STRETCHES]:
        picture.line(stage.tracks[thread].between(start, end), color=band.colour, linewidth=6, zorder=2)
    taken = np.vstack([picture.flat(track.at(np.linspace(0, track.duration, 600))) for track in stage.tracks])
    reach = max(np.ptp(taken, axis=0).max() / 14, stage.separation)
    starts = [picture.flat(track.points[0]) for track in stage.tracks]
    taken = np.vstack([taken, *((x + reach * picture.side(x), y - reach / 3) for x, y in starts)])  # their names
    for band in subject.all_bands[:_MAX_NUMBERED]:
        if contact := band.contacts[1]:
            spot = picture.flat(stage.place(contact.positions[0]))
            angle = _clearest_angle(spot, taken, reach)
            taken = np.vstack([taken, spot + reach * np.array([math.cos(angle), math.sin(angle)])])
            picture.ax.update_datalim(taken[-1:])
            line = {"arrowstyle": "-", "color": band.colour, "shrinkA": 0, "shrinkB": 0}
            style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "zorder": 7}
            away = (26 * math.cos(angle), 26 * math.sin(angle))
            style |= {"arrowprops": line, "bbox": _backing(band.colour), "fontsize": SMALL, "color": "black"}
            picture.ax.annotate(str(band.number), tuple(spot), away, **style)
