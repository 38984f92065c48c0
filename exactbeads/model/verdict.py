"""What `verify` returns."""

from __future__ import annotations

from dataclasses import dataclass

from exactbeads.reals import Rational, Real


@dataclass(frozen=True)
class Collision:
    """Two beads that come too close.

    Beads count from 0 along each thread, in the schedule's order and on through its repeats. `difference` is
    the second's release less the first's, and lies inside `interval`. With jitter, `shift` is how much later
    than planned the second leaves relative to the first. `time`, `positions` and `distance` are None when
    the problem has no coordinates. Unless `exact`, positions and distance are cut off at 40 digits or more;
    the true distance is proved to be below the separation in any case.
    """

    beads: tuple[int, int]
    threads: tuple[int, int]
    releases: tuple[Real, Real]
    interval: tuple[Real, Real]
    shift: Rational = 0
    time: Real | None = None
    positions: tuple[tuple[Real, ...], tuple[Real, ...]] | None = None
    distance: Real | None = None
    exact: bool = True

    @property
    def difference(self) -> Real:
        return self.releases[1] - self.releases[0]


@dataclass(frozen=True)
class Verdict:
    """The answer of `verify`. `reason` says in words why a schedule is not feasible."""

    feasible: bool
    collision: Collision | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.feasible
