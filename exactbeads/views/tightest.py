"""The moment at which a schedule's beads come closest, found in floats."""

import math
from typing import NamedTuple

import numpy as np

from exactbeads.views.stage import Floats
from exactbeads.views.subject import Subject
from exactbeads.views.traffic import Traffic, closest_approach

_MAX_WORK = 6_000_000  # pairs of beads × numbers in their tracks
_MAX_PAIRS = 1500


class Moment(NamedTuple):
    """`places` holds the two beads of interest, or none."""

    time: float
    places: Floats
    distance: float


def _candidates(subject: Subject, traffic: Traffic) -> list[tuple[int, int, float, float]]:
    """(s, t, release on s, difference), first those deepest in a forbidden interval or nearest to one."""
    found = []
    for s, t in subject.sets:
        values, releases, _ = traffic.differences(s, t, -subject.durations[t] * (s != t), subject.durations[s])
        clearance = np.full(len(values), np.inf)
        if (s, t) in subject.bands:
            low, high = np.array([(b.low, b.high) for b in subject.bands[s, t]])[subject.nearest_band((s, t), values)].T
            clearance = np.maximum(low - values, values - high)
        found += [(clearance[k], s, t, releases[k], values[k]) for k in np.argsort(clearance)[:_MAX_PAIRS]]
    return [candidate[1:] for candidate in sorted(found)]


def tightest_moment(subject: Subject, traffic: Traffic) -> Moment:
    """Of a large schedule, only the likeliest pairs are tried. In a tie, a crossing beats two beads in a row."""
    stage = subject.stage
    pairs = min(_MAX_PAIRS, max(8, _MAX_WORK // max(track.points.size for track in stage.tracks)))
    best, best_rank = Moment(traffic.last, np.empty((0, stage.dimension)), math.inf), (math.inf, False, 0.0)
    for s, t, release, difference in _candidates(subject, traffic)[:pairs]:
        distance, age = closest_approach(stage.tracks[s], stage.tracks[t], difference)
        rank = (round(distance / max(stage.separation, 1e-150), 6), s == t, -abs(difference))
        if math.isfinite(distance) and rank < best_rank:
            places = np.array([stage.tracks[s].at(age), stage.tracks[t].at(age - difference)])
            best, best_rank = Moment(release + age, places, distance), rank
    if traffic.cycle is None:
        return best
    # Whole cycles later the same happens with the route full.
    cycles = math.ceil((traffic.last + max(subject.durations) - best.time) / traffic.cycle)
    return best._replace(time=best.time + max(0, cycles) * traffic.cycle)
