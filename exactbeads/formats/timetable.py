"""Release times as CSV, for a controller."""

from exactbeads.model import limits
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Rational
from exactbeads.reals.rational import rational_text


def timetable_text(schedule: Schedule, horizon: Rational | None) -> str:
    """Every release of a schedule with rational times, from 0 up to and including the horizon."""
    cycle = (schedule.cycle_time or ZERO).as_rational()
    repeats = int(horizon // cycle) + 1 if cycle and horizon is not None else 1
    limits.within(repeats * schedule.beads, limits.MAX_RELEASES, "rows of the timetable")
    first = sorted((time.as_rational(), thread) for thread, lane in enumerate(schedule.lanes) for time in lane)
    several, sent = len(schedule.lanes) > 1, [0] * len(schedule.lanes)
    lines = ["thread,bead,release" if several else "bead,release"]
    for repeat in range(repeats):
        for start, thread in first:
            time = start + repeat * cycle  # type: ignore[operator]
            if horizon is None or time <= horizon:
                lines.append(f"{thread}," * several + f"{sent[thread]},{rational_text(time)}")
                sent[thread] += 1
    return "\n".join(lines) + "\n"
