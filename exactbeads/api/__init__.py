"""`solve` and its siblings. They join the stages, and do nothing else. `verifying` loads only when used."""

from exactbeads.api.solving import DEFAULT_TIME_LIMIT, check, forbidden, seconds, solve
from exactbeads.api.sweeping import sweep

__all__ = ["DEFAULT_TIME_LIMIT", "check", "forbidden", "seconds", "solve", "sweep"]
