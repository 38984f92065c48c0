"""How large an arrangement may be. All but the last limit are tested before anything is built."""

from collections.abc import Iterable

from exactbeads.model.errors import LimitError

MAX_PERIOD = 10
MAX_SLABS = 20_000
MAX_IN_FLIGHT = 1_000_000  # max B / b0, which bounds the entries of the normals
MAX_SYSTEMS = 10_000_000  # choices of p normals; each is one matrix to invert
MAX_SUBSETS = 200_000_000  # choices of p hyperplanes, no two parallel; an upper bound on the vertices
MAX_CROSSINGS = 3_000_000  # those that meet in the box


def require(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise LimitError(
            f"this arrangement is past the limit of {limit:,} {what}; "
            "`solve --period` finds the same optimum without building it"
        )


def subsets(family_sizes: Iterable[int], count: int) -> int:
    """The number of ways to take `count` hyperplanes, at most one from each parallel family."""
    ways = [1] + [0] * count
    for size in family_sizes:
        for taken in range(count, 0, -1):
            ways[taken] += ways[taken - 1] * size
    return ways[count]
