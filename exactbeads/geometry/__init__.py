"""From threads to their forbidden sets (the paper's Lemma 1), by the exact engine or the fast one."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from exactbeads.geometry.cover import Cover
from exactbeads.geometry.exact import walk_exactly
from exactbeads.model.errors import InputError, InternalError, quoted
from exactbeads.model.forbidden import ForbiddenSet, PairSets
from exactbeads.model.problem import Problem, threads_of
from exactbeads.model.thread import Thread
from exactbeads.workers import Pool

Engine: TypeAlias = Literal["auto", "exact", "fast"]

# Up to here the exact engine has finished before numba could have loaded.
AUTO_EXACT_LEGS = 150


def forbidden_sets(
    problem: Problem,
    engine: str = "auto",
    cross_check: bool = False,
    poll: Callable[[], None] | None = None,
    pool: Pool | None = None,
) -> PairSets:
    """`poll` is called while the fast engine is being compiled or is running, and may raise."""
    if engine not in ("auto", "exact", "fast"):
        raise InputError(f"engine must be auto, exact or fast, not {quoted(engine)}")
    if isinstance(problem, ForbiddenSet):
        return {(0, 0): ForbiddenSet.of(problem.intervals, contacts=problem.contacts)}
    threads, sets = threads_of(problem), {}
    for s, first in enumerate(threads):
        for t, second in enumerate(threads[s:], s):
            small = max(first._motion.legs, second._motion.legs) <= AUTO_EXACT_LEGS
            fast = engine == "fast" or (engine == "auto" and not small)
            other = second if s != t else None
            sets[s, t] = _forbidden(first, other, fast, poll, pool)
            if cross_check and sets[s, t] != (rival := _forbidden(first, other, not fast, poll, pool)):
                raise InternalError(f"the exact and fast engines disagree: {sets[s, t]} against {rival}")
    return sets


def _forbidden(
    first: Thread, second: Thread | None, fast: bool, poll: Callable[[], None] | None, pool: Pool | None
) -> ForbiddenSet:
    cover = Cover(first, second)
    if not fast:
        return cover.finished(walk_exactly(cover))
    from exactbeads.geometry.fast import walk_in_floats

    return cover.finished(walk_in_floats(cover, poll, pool))
