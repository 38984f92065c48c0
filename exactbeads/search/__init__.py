"""From forbidden sets to a schedule and the proof of a bound."""

from exactbeads.model.result import Stopped
from exactbeads.search import batches, cycles, unlimited
from exactbeads.search.session import Session, Stop

__all__ = ["Session", "search"]


def search(session: Session) -> Stopped:
    """Leave the best schedule and proof in the session. Returns why it ended, if before they met."""
    strategy = {"all": unlimited, "period": cycles, "mix": cycles}.get(session.goal.kind, batches)
    strategy.begin(session)
    stopped: Stopped = "gap"
    try:
        strategy.improve(session)
    except Stop:
        stopped = "time-limit"
    except KeyboardInterrupt:
        stopped = "interrupt"
    session.wind_up()
    if session.goal.kind == "period":
        session.restate(cycles.with_period(session.best, session.goal.counts[0]))
    return None if session.optimal and stopped != "interrupt" else stopped
