"""The least cycle time for a period (the paper's Theorems 2 and 3) or for a mix of several threads."""

from collections.abc import Callable, Sequence

from exactbeads.model.certificate import CycleStep
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Real
from exactbeads.search.climb import Climb
from exactbeads.search.explore import NO_TREE
from exactbeads.search.heuristics import Packer
from exactbeads.search.realise import shortest_period
from exactbeads.search.session import Session, Stop
from exactbeads.search.spans import prove_spans, prove_widths


def _far_apart(counts: Sequence[int], pause: Real) -> Schedule:
    lanes = [[pause * (sum(counts[:thread]) + k) for k in range(count)] for thread, count in enumerate(counts)]
    return Schedule(releases=lanes, cycle_time=pause * sum(counts))


def with_period(schedule: Schedule, period: int) -> Schedule:
    """A schedule whose period divides this one, written out in full."""
    return schedule if schedule.beads == period else Schedule(schedule.gaps * (period // schedule.beads))


def begin(session: Session) -> None:
    counts = session.goal.counts if session.goal.kind == "mix" else (1,)
    session.offer(_far_apart(counts, session.scene.reach))


def improve(session: Session) -> None:
    counts = session.goal.counts
    if session.goal.kind == "period":
        session.offer(best_uniform(session))
    for thread, count in enumerate(counts):
        prove_widths(session, thread)
        prove_spans(session, thread, count)
    if session.goal.kind == "period":
        _least_period(session, counts[0])
    else:
        _least_mix(session, counts)


def best_uniform(session: Session) -> Schedule:
    """From the least gap up: a gap with its k-th multiple in (a, b) rises to b / k."""
    spans, tick = session.scene.sets[0, 0], session.scene.tick
    gap, moved, rounds = max(high - low for low, high in spans), True, 0
    while moved:
        moved = False
        for low, high in spans.intervals[1:]:
            if gap * (multiple := low // gap + 1) < high:
                gap, moved = high / multiple, True
                gap = Real(-(-gap // tick) * tick) if tick else gap
        # A few rounds are granted even past the deadline: the only other schedule at hand is one bead at a time.
        if (rounds := rounds + len(spans)) > 500:
            session.poll()
    return Schedule([gap])


def _least_period(session: Session, period: int) -> None:
    def keep(schedule: Schedule | None) -> None:
        session.offer(shortest_period(schedule))

    if session.done:
        return
    climb = Climb(session, CycleStep((period,), session.value * period, NO_TREE), keep, session.gap)
    packer, budget = None, 2000
    while (outcome := climb.advance(budget)) != "closed" and not session.done:
        if session.scene.fits_floats and period > 1:
            packer = packer or Packer(session, session.value, keep, period)
            packer.lower(session.value)
            packer.pack(budget * (20 if outcome == "paused" else 1000))
            climb.lower(session.value * period)
        elif outcome == "too large":
            raise Stop
        budget = min(2 * budget, 4_096_000)


def _groups(session: Session, counts: Sequence[int]) -> list[tuple[int, ...]]:
    """The mix, split into groups of threads that never meet another group's."""
    groups: list[set[int]] = []
    for thread in (thread for thread, count in enumerate(counts) if count):
        met = [group for group in groups if any(len(session.scene.sets[other, thread]) for other in group)]
        groups = [group for group in groups if group not in met] + [{thread}.union(*met)]
    return [tuple(count if thread in group else 0 for thread, count in enumerate(counts)) for group in groups]


def _least_mix(session: Session, counts: Sequence[int]) -> None:
    """Groups share only the cycle time. A longer one need not suit a group, so go round until all agree."""
    groups, ceiling = _groups(session, counts), session.value
    found = {
        group: Schedule(releases=_far_apart(group, session.scene.reach).lanes, cycle_time=ceiling) for group in groups
    }
    start = dict(found)

    def keeper(group: tuple[int, ...]) -> Callable[[Schedule], None]:
        def keep(schedule: Schedule) -> None:
            found[group] = min(found[group], schedule, key=lambda known: known.cycle_time or ZERO)
            if all(other.cycle_time == schedule.cycle_time for other in found.values()):
                lanes = [max(lanes, key=len) for lanes in zip(*(other.lanes for other in found.values()))]
                session.offer(Schedule(releases=lanes, cycle_time=schedule.cycle_time))

        return keep

    slack = session.gap if len(groups) == 1 else 0
    while not session.done:
        for group in groups:
            if found[group].cycle_time != session.facts.cycle:
                found[group] = start[group]
                climb = Climb(session, CycleStep(group, ceiling, NO_TREE), keeper(group), slack)
                while (outcome := climb.advance(max(2000, climb.nodes))) != "closed":
                    if outcome == "too large":
                        raise Stop
        keeper(groups[0])(found[groups[0]])
