"""Drive the tree: search in floats, replay the proof exactly, and resume exactly at any leaf that fails."""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, TypeAlias

from exactbeads.checker.rules import Facts
from exactbeads.checker.trees import Frame, OpenLeaf, Replay
from exactbeads.model.certificate import BatchStep, CycleStep, PrefixStep, Tree
from exactbeads.model.limits import MAX_PROOF_TOKENS
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Real
from exactbeads.search.realise import floored, realise, scheduled
from exactbeads.search.session import Session
from exactbeads.search.spans import telling_spans
from exactbeads.search.subtrees import Subtrees
from exactbeads.search.tree import Shape
from exactbeads.search.walk import Outcome, Setup, Walk

TreeStep: TypeAlias = BatchStep | CycleStep | PrefixStep

NO_TREE = Tree((), ())
SPREAD_AFTER = 3000  # nodes; a smaller tree is not worth handing to workers


def _premises(session: Session, step: TreeStep, frame: Frame) -> list[tuple[int, int, int]]:
    beads, lanes, unit = len(frame.lanes), frame.lanes, frame.unit
    if not isinstance(step, CycleStep):
        lengths = telling_spans(session, step.thread, step.gaps)
        premises = [(i, i + gaps, 0) for i in range(beads) for gaps in lengths if i + gaps < beads]
        return premises + ([(step.gaps, 0, 1)] if isinstance(step, BatchStep) else [(k, 0, k) for k in range(1, beads)])
    premises = [(0, 0, unit), *((k, 0, k) for k in range(1, unit))]
    for thread, count in enumerate(step.counts):
        if count:
            first = lanes.index(thread)
            for gaps in telling_spans(session, thread, max(1, count - 1)):
                premises += [(first + i, first + (i + gaps) % count, (i + gaps) // count * unit) for i in range(count)]
            premises += [(0, first, 0), (first + count - 1, 0, unit)] if first else []
    return list(dict.fromkeys(premises))


class Exploration:
    """The search for a batch, cycle or prefix whose span, cycle time or pace is under the step's bound.

    Each better batch or cycle lowers the bound, to its own value over 1 + `slack`, and goes to `keep`.
    With other `facts` than the session's, the search only finds schedules and proves nothing.
    """

    def __init__(
        self,
        session: Session,
        step: TreeStep,
        keep: Callable[[Schedule], object] | None = None,
        slack: Any = 0,
        facts: Facts | None = None,
    ) -> None:
        self.session, self.step, self._keep, self._slack = session, step, keep, slack
        self.frame = frame = (facts or session.facts).frame(step)
        self._premises = _premises(session, step, frame)
        self._values = [frame.premise(*premise) or ZERO for premise in self._premises]
        self._counts = [frame.lanes.count(thread) for thread in range(session.scene.threads)]
        self._longest = step.bound * (step.gaps if isinstance(step, PrefixStep) else 1)
        self.exact = not session.scene.fits_floats or self._longest > session.scene.scale * (1 << 40)
        self._setup = self._set_up(self.exact)
        self._walk, self._cap = Walk(self._setup), self._scaled(step.bound, self.exact)
        self._shrink = None if isinstance(step, PrefixStep) else 1 / float(1 + slack)
        self._subtrees: Subtrees | None = None
        self.finds: list[tuple[Any, float]] = []  # in floats, and not yet made exact
        self._replay: Replay | None = None
        self._tokens: Any = [] if self.exact else array("q")
        self._open: list[OpenLeaf] = []

    def _set_up(self, exact: bool) -> Setup:
        scene, frame = self.session.scene, self.frame
        costs = {id(value): value for value in self._values}
        scaled = {key: value / scene.scale if exact else scene.to_float(value) for key, value in costs.items()}
        edges = [(0, *premise, scaled[id(value)]) for premise, value in zip(self._premises, self._values)]
        unit, starts = frame.unit * frame.repeats, array("q", accumulate(self._counts, initial=0))
        shape = Shape(len(frame.lanes), starts, unit, unit if frame.tick else 0, not (exact or unit), 0, None)
        eps = ZERO if exact else scene.eps(scene.to_float(self._longest))
        return Setup.of(scene.exact_rows if exact else scene.rows, shape, edges, eps)

    def _scaled(self, bound: Real, exact: bool) -> Any:
        x = bound / self.frame.unit / self.session.scene.scale
        return x if exact else float(x)

    @property
    def nodes(self) -> int:
        return (self._subtrees or self._walk).nodes

    def lower(self, value: Real) -> None:
        """A schedule of this value is known."""
        if (bound := value / (1 + self._slack)) < self.step.bound:
            self.step = replace(self.step, bound=bound)
            self._cap = min(self._cap, self._scaled(bound, self.exact))

    def advance(self, nodes: float, max_tokens: int = MAX_PROOF_TOKENS, spread: bool = True) -> Outcome:
        """Search so many nodes more. Only a prefix is ever "found"; in floats it is then in `finds`."""
        session, until = self.session, self.nodes + nodes
        pool = session.pool if spread and not self.exact else None
        outcome: Outcome = "paused"
        if not self._subtrees:
            outcome = self._advance_alone(min(until, SPREAD_AFTER) if pool else until, max_tokens)
        if pool and outcome == "paused" and self.nodes < until:
            self._subtrees = self._subtrees or Subtrees(pool, self._setup, self._walk, self._shrink)
            outcome = self._advance_spread(self._subtrees, until, max_tokens)
        session.flush()
        return outcome

    def _advance_alone(self, until: float, max_tokens: int) -> Outcome:
        run = self.session.run_exactly if self.exact else self.session.run
        while (outcome := self._walk.advance(self._cap, until, run, max_tokens)) == "found":
            if not self.exact:
                self._note([self._walk.find()])
            if self._shrink is None:
                break
            if self.exact:
                self._keep_exact(self._walk)
        return outcome

    def _advance_spread(self, subtrees: Subtrees, until: float, max_tokens: int) -> Outcome:
        while not subtrees.closed:
            if subtrees.nodes >= until or subtrees.length > max_tokens:
                return "paused" if subtrees.length <= max_tokens else "too large"
            self._note(subtrees.step(self._cap, self.session.poll))
            if self.finds and self._shrink is None:
                return "found"
            self.session.flush()
            self._check(subtrees.ready())  # while the workers go on
        return "closed"

    def _note(self, finds: Sequence[tuple[Any, float]]) -> None:
        for releases, x in finds:
            if self._shrink is None or x * self._shrink < self._cap:
                self.finds.append((releases, x))
            if self._shrink is not None and self.finds:
                self._cap, self.session.pending = min(self._cap, x * self._shrink), self._keep_finds

    def _keep_finds(self) -> None:
        floor = self._values[0] if self.frame.repeats else ZERO
        for releases, x in reversed(self.finds):
            if schedule := realise(self.session, releases, x * self._setup.shape.unit, self._counts, floor):
                self._accept(schedule)
                break
        self.finds = []

    def _keep_exact(self, walk: Walk) -> None:
        (releases, x), scene = walk.find(), self.session.scene
        cycle = x * self.frame.unit if self.frame.repeats else None
        self._accept(floored(scene, scheduled(scene, releases, cycle, walk.shape.starts)))

    def _accept(self, schedule: Schedule) -> None:
        if self._keep:
            self._keep(schedule)
        self.lower(schedule.cycle_time or schedule.span)

    def _check(self, tokens: Any) -> Replay:
        """Replay the next tokens. A leaf that is closed stays closed, since the bound only comes down."""
        self._replay, done = self._replay or Replay(self.frame, self._premises), len(self._tokens)
        for start, stop, path in self._replay.open_leaves(tokens, self.step.bound, self.session.poll):
            self._open.append(OpenLeaf(done + start, done + stop, path))
        self._tokens += tokens
        return self._replay

    def prove(self) -> bool:
        """After "closed": put the step into the session's proof. False if exact arithmetic finds it untrue."""
        self._check(self._subtrees.ready() if self._subtrees else self._walk.tokens).finish()
        if not self._open:
            self.session.record(replace(self.step, tree=Tree(self._premises, self._tokens)))
            return True
        tokens: list[int] = []
        setup, scale, done = self._set_up(exact=True), self.session.scene.scale, 0
        for start, stop, path in self._open:
            walk = Walk(setup, [(slot, i, j, k, value / scale) for slot, i, j, k, value in path])
            while True:
                outcome = walk.advance(self._scaled(self.step.bound, True), float("inf"), self.session.run_exactly)
                if outcome == "closed":
                    break
                if outcome != "found" or self._shrink is None:
                    return False
                self._keep_exact(walk)
            tokens += (*self._tokens[done:start], *walk.tokens)
            done = stop
        self.session.prove(replace(self.step, tree=Tree(self._premises, [*tokens, *self._tokens[done:]])))
        return True
