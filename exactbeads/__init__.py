"""Certified optimal release schedules for agents that share a path."""

from exactbeads.model.errors import InputError, LimitError
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Junction, Thread
from exactbeads.reals import Real, sqrt

__version__ = "0.1.0"

__all__ = ["ForbiddenSet", "InputError", "Junction", "LimitError", "Real", "Schedule", "Thread", "sqrt"]
