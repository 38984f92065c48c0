"""Hypothesis strategies and assertions, for testing code that schedules beads. See docs/testing.md."""

from exactbeads.model.extras import require

require("hypothesis", "testing", "exactbeads.testing")

from exactbeads.testing.assertions import CounterexampleError, assert_intervals, assert_solver  # noqa: E402
from exactbeads.testing.degenerate import KINDS, degenerate_threads  # noqa: E402
from exactbeads.testing.routes import threads  # noqa: E402
from exactbeads.testing.timings import forbidden_sets, schedules  # noqa: E402

__all__ = [
    "KINDS",
    "CounterexampleError",
    "assert_intervals",
    "assert_solver",
    "degenerate_threads",
    "forbidden_sets",
    "schedules",
    "threads",
]
