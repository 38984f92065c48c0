"""Spread the rest of a float tree over workers, and hand its proof back in order.

A worker searches a few subtrees for a fixed number of nodes, and returns their tokens, with a hole for each
part that it did not reach. The tree is closed only when no hole is left. Answers are taken in the order in
which they were asked for, so the result does not depend on which worker is quicker.
"""

from array import array
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from exactbeads.compiler import compiled
from exactbeads.search.session import Pace
from exactbeads.search.walk import Edge, Setup, Walk
from exactbeads.workers import Pool, Task

_TASK_WORK = 500_000  # nodes × beads: about a twentieth of a second
_SLICE = 200_000
_HOLES_A_TASK = 24
_TASKS_A_WORKER = 4


class Answer(NamedTuple):
    pieces: list[Any]  # arrays of tokens, and the paths of holes
    finds: list[tuple[Any, float]]
    nodes: int


def _run(kernel: Callable[..., int], *arguments: Any) -> int:
    return compiled(kernel, arguments)(*arguments)  # type: ignore[no-any-return]


def search_subtrees(setup: Setup, paths: Sequence[Sequence[Edge]], cap: float, shrink: float | None) -> Answer:
    """Each find lowers the cap to its x times `shrink`. With None, the first find ends the search."""
    pieces: list[Any] = []
    finds: list[tuple[Any, float]] = []
    nodes, budget = 0, max(1000, _TASK_WORK // setup.shape.beads)
    for done, path in enumerate(paths):
        if nodes >= budget:
            return Answer([*pieces, *paths[done:]], finds, nodes)
        walk = Walk(setup, path, Pace(budget, budget), levels=128)
        while (outcome := walk.advance(cap, budget - nodes, _run)) == "found":
            finds.append(walk.find())
            if shrink is None:
                return Answer(list(paths), finds, nodes)
            cap = finds[-1][1] * shrink
        nodes += walk.nodes
        pieces += [walk.tokens] if outcome == "closed" else walk.pieces()
    return Answer(pieces, finds, nodes)


class Subtrees:
    def __init__(self, pool: Pool, setup: Setup, walk: Walk, shrink: float | None) -> None:
        self._pool, self._setup, self._shrink = pool, setup, shrink
        self._pieces: list[Any] = walk.pieces()  # and tasks, where they will put theirs
        self._tasks: deque[Task[Answer]] = deque()
        self.nodes, self.length = walk.nodes, len(self._pieces[0])

    @property
    def closed(self) -> bool:
        return not self._pieces

    def step(self, cap: float, poll: Callable[[], None]) -> list[tuple[Any, float]]:
        """Keep the workers busy, and take in one answer. Returns its finds."""
        self._submit(cap)
        if not self._tasks:
            return []
        answer = self._tasks[0].result(poll)
        task = self._tasks.popleft()
        place = next(place for place, piece in enumerate(self._pieces) if piece is task)
        self._pieces[place : place + 1] = answer.pieces
        self.nodes += answer.nodes
        self.length += sum(len(piece) for piece in answer.pieces if isinstance(piece, array))
        if not answer.finds:
            self._submit(cap)
        return answer.finds

    def _submit(self, cap: float) -> None:
        pieces, start, most = self._pieces, 0, _TASKS_A_WORKER * self._pool.size
        batch = min(_HOLES_A_TASK, 1 + sum(isinstance(piece, list) for piece in pieces) // most)
        while start < len(pieces) and len(self._tasks) < most:
            stop = start
            while stop < min(len(pieces), start + batch) and isinstance(pieces[stop], list):
                stop += 1
            if stop > start:
                self._tasks.append(
                    Task(self._pool, search_subtrees, self._setup, pieces[start:stop], cap, self._shrink)
                )
                pieces[start:stop] = [self._tasks[-1]]
            start += 1

    def ready(self) -> Any:
        """The next tokens before the first hole. Not too many, lest the workers run dry during their replay."""
        tokens = array("q")
        while self._pieces and isinstance(self._pieces[0], array) and len(tokens) < _SLICE:
            tokens += self._pieces.pop(0)
        return tokens
