"""Stated limits, listed in docs/limits.md. Those on single numbers stand in reals/rational.py."""

from exactbeads.model.errors import LimitError

MAX_POINTS = 5_000_000
MAX_DIMENSION = 1_000
MAX_THREADS = 64
MAX_INTERVALS = 1_000_000
MAX_PERIOD = 2_000
MAX_BEADS = 100_000
MAX_RELEASES = 10_000_000
MAX_WORKERS = 1_024
MAX_SWEEP = 1_000
MAX_NESTING = 64
MAX_FILE_BYTES = 1 << 30
MAX_PROOF_TOKENS = 30_000_000


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**18 else "so many"
        raise LimitError(f"{shown} {what} are past the limit of {limit:,}")
