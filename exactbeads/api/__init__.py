"""`solve` and its siblings. They join the stages, and do nothing else."""

from exactbeads.api.solving import DEFAULT_TIME_LIMIT, check, forbidden, seconds, solve
from exactbeads.api.sweeping import sweep
from exactbeads.api.verifying import verify

__all__ = ["DEFAULT_TIME_LIMIT", "check", "forbidden", "seconds", "solve", "sweep", "verify"]
