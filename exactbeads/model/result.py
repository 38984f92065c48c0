"""What `solve` and `check` return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from exactbeads.model.certificate import Certificate
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Real

Stopped: TypeAlias = Literal["gap", "time-limit", "interrupt"] | None


@dataclass(frozen=True, repr=False)
class Result:
    """A verified schedule and a proved bound. `stopped` says why the search ended before they met."""

    certificate: Certificate
    stopped: Stopped
    verified: bool

    @property
    def schedule(self) -> Schedule:
        return self.certificate.schedule

    @property
    def optimal(self) -> bool:
        """True only if the bound equals the value exactly, for the class of schedules asked for."""
        return self.certificate.optimal

    @property
    def lower_bound(self) -> Real | None:
        """On the mean gap, the span (`beads`) or the cycle time (`mix`). None for `window` and `loop`."""
        return None if self.certificate.goal.counts_beads else self.certificate.bound

    @property
    def upper_bound(self) -> int | None:
        """On the number of beads, for `window` and `loop`."""
        return int(self.certificate.bound) if self.certificate.goal.counts_beads else None

    @property
    def gap(self) -> float:
        """How far apart value and bound are, as a share of the smaller. For display."""
        small, large = sorted((self.certificate.value, self.certificate.bound))
        return ratio(large - small, small) if small else 0.0

    @property
    def mean_gap(self) -> Real:
        lap = self.certificate.conditions.lap
        return self.schedule.mean_gap if lap is None else lap / self.schedule.beads

    @property
    def throughput(self) -> float:
        """Beads per unit of time. A float, because the reciprocal of a Real is seldom one."""
        return ratio(Real(1), self.mean_gap) if self.mean_gap else float("inf")

    @property
    def gaps(self) -> tuple[Real, ...]:
        return self.schedule.gaps

    @property
    def releases(self) -> tuple[Real, ...] | tuple[tuple[Real, ...], ...]:
        return self.schedule.lanes if self.certificate.goal.kind == "mix" else self.schedule.lanes[0]

    @property
    def span(self) -> Real:
        return self.schedule.span

    @property
    def cycle_time(self) -> Real | None:
        return self.schedule.cycle_time

    def __repr__(self) -> str:
        return f"<Result: {self.certificate.claim}>"


def ratio(top: Real, bottom: Real) -> float:
    """top / bottom for display, whatever their scale."""
    bits = 80
    while top and abs(scaled := top * (1 << bits) // bottom) < 1 << 60 and bits < 1200:
        bits += 80
    try:
        return scaled / (1 << bits) if top else 0.0
    except OverflowError:
        return float("inf")


@dataclass(frozen=True)
class Progress:
    """The state of a running search, for display."""

    best: Real
    bound: Real
    seconds: float


@dataclass(frozen=True)
class CheckResult:
    """The answer of `check`. `reason` names the rule that a false certificate breaks."""

    valid: bool
    claim: str
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid
