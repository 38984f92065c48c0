"""What `verify` and `verify_intervals` return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from exactbeads.model.forbidden import Interval
from exactbeads.model.problem import Goal
from exactbeads.model.result import Stopped, ratio
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Rational, Real


@dataclass(frozen=True)
class BeadPair:
    """Two beads, and the forbidden interval that their release difference is in or near.

    Beads count from 0 along each thread, in the schedule's order and on through its repeats.
    """

    beads: tuple[int, int]
    threads: tuple[int, int]
    releases: tuple[Real, Real]
    interval: Interval

    @property
    def difference(self) -> Real:
        """The second's release less the first's."""
        return self.releases[1] - self.releases[0]

    def named(self, with_threads: bool) -> str:
        if with_threads:
            return " and ".join(f"bead {bead} of thread {thread}" for bead, thread in zip(self.beads, self.threads))
        return "beads {} and {}".format(*self.beads)


@dataclass(frozen=True)
class Collision(BeadPair):
    """Two beads that come too close.

    `depth` is how far their difference is from an allowed one; None on a loop with room for only one carrier.
    With jitter, `shift` is how much later than planned the second leaves relative to the first. `time`,
    `positions` and `distance` are None when the problem has no coordinates. Unless `exact`, positions and
    distance are cut off at 40 digits or more; the true distance is proved to be below the separation in any case.
    """

    shift: Rational = 0
    time: Real | None = None
    positions: tuple[tuple[Real, ...], tuple[Real, ...]] | None = None
    distance: Real | None = None
    exact: bool = True
    depth: Real | None = None


@dataclass(frozen=True)
class Optimality:
    """A schedule's `value` beside the `best` verified one and the proved `bound`, in the goal's measure.

    `optimal` is true only for a feasible schedule whose value equals the bound exactly.
    """

    goal: Goal
    value: Real
    best: Real
    bound: Real
    optimal: bool
    stopped: Stopped

    @property
    def excess(self) -> tuple[float, float]:
        """For display: the least and the most that the value is worse than the optimum, as shares of that."""
        sign = -1 if self.goal.counts_beads else 1
        least, most = (ratio((self.value - x) * sign, x) if x else 0.0 for x in (self.best, self.bound))
        return least, most


@dataclass(frozen=True, repr=False)
class Verdict:
    """The answer of `verify`. It is true exactly when the schedule is feasible as given; else `reason` says why not.

    Not feasible: `clashes` counts the colliding pairs (of one cycle, if it repeats), `collision` is the deepest,
    and `rounding_slip` says whether even that one is only as deep as rounding would explain.
    Feasible: all releases may at once be up to `margin` early or late, and the `tightest` pair sets that limit.
    `within_tolerance` and `repairable` are proved either way, or None if not asked for or if the search gave up.
    A `repaired` schedule is verified, and none of its times is more than `largest_move` from the given one.
    """

    feasible: bool
    collision: Collision | None = None
    reason: str | None = None
    clashes: int = 0
    rounding_slip: bool = False
    margin: Real | None = None
    tightest: BeadPair | None = None
    tolerance: Rational | None = None
    within_tolerance: bool | None = None
    repairable: bool | None = None
    repaired: Schedule | None = None
    largest_move: Real | None = None
    optimality: Optimality | None = None

    def __bool__(self) -> bool:
        return self.feasible

    def __repr__(self) -> str:
        if not self.feasible:
            return f"<Verdict: not feasible{f', {self.reason}' if self.reason else ''}>"
        return f"<Verdict: feasible{'' if self.margin is None else f', margin {self.margin:.6g}'}>"


@dataclass(frozen=True, repr=False)
class Finding:
    """A stretch of release differences, perhaps one point, that a claim gets wrong.

    "missing" and "too-narrow" stretches are claimed allowed, yet two beads `witness` apart have this `collision`.
    "spurious" and "too-wide" ones are claimed forbidden, yet two beads `witness` apart are verified feasible.
    """

    kind: Literal["missing", "too-narrow", "spurious", "too-wide"]
    threads: tuple[int, int]
    stretch: Interval
    witness: Real
    collision: Collision | None

    @property
    def size(self) -> Real:
        return self.stretch[1] - self.stretch[0]

    def __repr__(self) -> str:
        return f"<Finding: {self.kind} by {self.size:.3g} at {self.witness:.12g}>"


@dataclass(frozen=True, repr=False)
class IntervalsVerdict:
    """The answer of `verify_intervals`. It is true exactly when the claim is the forbidden set.

    A claim is `safe` if it forbids all that collides. Of its `errors`, `findings` holds the largest, in that order.
    """

    safe: bool
    errors: int
    findings: tuple[Finding, ...]
    tolerance: Rational | None = None

    @property
    def correct(self) -> bool:
        return not self.errors

    @property
    def within_tolerance(self) -> bool | None:
        """Whether no wrong stretch is longer than the tolerance, if one was given."""
        return None if self.tolerance is None else all(finding.size <= self.tolerance for finding in self.findings)

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"<IntervalsVerdict: {'correct' if self.correct else 'wrong but safe' if self.safe else 'unsafe'}>"
