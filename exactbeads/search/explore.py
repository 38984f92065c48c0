"""Drive the tree: search in floats, replay the proof exactly, and resume exactly at any leaf that fails."""

import operator
from array import array
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, Literal, TypeAlias

from exactbeads.checker.rules import Facts
from exactbeads.checker.trees import Frame, Replay
from exactbeads.model import limits
from exactbeads.model.certificate import BatchStep, CycleStep, PrefixStep, Tree
from exactbeads.model.errors import InternalError
from exactbeads.model.schedule import Schedule
from exactbeads.reals import ZERO, Real
from exactbeads.search import tree
from exactbeads.search.constraints import add_edge
from exactbeads.search.realise import floored, realise, scheduled
from exactbeads.search.scene import empty_graph, integers, numbers
from exactbeads.search.session import Pace, Session
from exactbeads.search.spans import telling_spans

TreeStep: TypeAlias = BatchStep | CycleStep | PrefixStep
Outcome: TypeAlias = Literal["closed", "paused", "found", "too large"]
Constraint: TypeAlias = tuple[int, int, int, int, Real]  # (slot, i, j, k, c)

NO_TREE = Tree((), ())
_MAX_STACK_CELLS = 20_000_000
_FIRST_LEVELS = 16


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


class Walk:
    """One run of the tree kernel under fixed constraints. Caps and finds are in the scene's scale."""

    def __init__(self, session: Session, frame: Frame, fixed: Sequence[Constraint], longest: Real, exact: bool) -> None:
        scene, beads = session.scene, len(frame.lanes)
        self.session, self.exact, self._pace = session, exact, Pace(8, 1 << 16)
        self.rows = scene.exact_rows if exact else scene.rows
        self.eps: Any = ZERO if exact else scene.eps(scene.to_float(longest))
        self.graph = empty_graph(beads, len(fixed) + _FIRST_LEVELS, exact)
        costs: dict[int, Any] = {}
        for edge, (_, i, j, k, value) in enumerate(fixed):
            if id(value) not in costs:
                costs[id(value)] = value / scene.scale if exact else scene.to_float(value)
            add_edge(self.graph, edge, i, j, k, costs[id(value)])
        slots = array("q", [constraint[0] for constraint in fixed])
        slots.append(max(slots) + 1)
        starts = array("q", accumulate((frame.lanes.count(s) for s in range(scene.threads)), initial=0))
        unit = frame.unit if frame.repeats else 0
        self.shape = tree.Shape(beads, starts, unit, unit if frame.tick else 0, not (exact or unit), len(fixed), slots)
        cells = _FIRST_LEVELS * beads
        self.stack = tree.Stack(
            integers(5),
            integers(_FIRST_LEVELS * tree.FIELDS),
            numbers(_FIRST_LEVELS, exact),
            numbers(cells, exact),
            integers(cells),
            integers(cells),
            integers(1024 + 4 * beads),
        )

    @property
    def nodes(self) -> int:
        return int(self.stack.state[tree.NODES])

    @property
    def tokens(self) -> Any:
        return self.stack.tape[: self.stack.state[tree.LENGTH]]

    def find(self) -> tuple[Any, Any]:
        """After "found": the releases, and x."""
        depth, beads = self.stack.state[tree.DEPTH], self.shape.beads
        return self.stack.r[depth * beads : (depth + 1) * beads], self.stack.x[depth]

    def advance(self, cap: Any, until: float, max_tokens: int = limits.MAX_PROOF_TOKENS // 2) -> Outcome:
        """Search until the node count reaches `until`."""
        while self.nodes < until:
            self.session.poll()
            arguments = self.graph, self.rows, self.shape, self.stack, cap, self.eps
            with self._pace.timing() as amount:
                steps = int(min(amount, until - self.nodes))
                run: Any = operator.call if self.exact else self.session.run
                status = run(tree.grow_tree, *arguments, steps)
            if status in (tree.CLOSED, tree.FOUND):
                return "closed" if status == tree.CLOSED else "found"
            if status == tree.FULL and not self._make_room(max_tokens):
                return "too large"
        return "paused"

    def _make_room(self, max_tokens: int) -> bool:
        stack, graph = self.stack, self.graph
        if stack.state[tree.DEPTH] + 2 <= len(stack.x):
            room = min(len(stack.tape), max_tokens - len(stack.tape))
            stack.tape.extend(integers(room))
            return room > 0
        if len(stack.r) > _MAX_STACK_CELLS:
            return False
        for buffer in (graph.src, graph.dst, graph.wind, graph.cost, graph.link):
            buffer.extend(buffer[:1] * len(stack.x))
        for buffer in (stack.levels, stack.r, stack.parent, stack.why, stack.x):
            buffer *= 2
        return True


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
        self._fixed = [(slot, *p, frame.premise(*p) or ZERO) for slot, p in enumerate(self._premises)]
        self._longest = step.bound * (step.gaps if isinstance(step, PrefixStep) else 1)
        scene = session.scene
        exact = not scene.fits_floats or self._longest > scene.scale * (1 << 40)
        self.walk = Walk(session, frame, self._fixed, self._longest, exact)
        self._cap = self._scaled(step.bound, exact)
        self._finds: list[tuple[Any, float]] = []

    def _scaled(self, bound: Real, exact: bool) -> Any:
        x = bound / self.frame.unit / self.session.scene.scale
        return x if exact else float(x)

    def lower(self, value: Real) -> None:
        """A schedule of this value is known."""
        if (bound := value / (1 + self._slack)) < self.step.bound:
            self.step = replace(self.step, bound=bound)
            self._cap = min(self._cap, self._scaled(bound, self.walk.exact))

    def advance(self, nodes: float, max_tokens: int = limits.MAX_PROOF_TOKENS // 2) -> Outcome:
        """Search so many nodes more. Only a prefix is ever "found": it stays in `walk`."""
        until = self.walk.nodes + nodes
        while (outcome := self.walk.advance(self._cap, until, max_tokens)) == "found":
            if isinstance(self.step, PrefixStep):
                return outcome
            if self.walk.exact:
                self._keep_exact(self.walk)
                continue
            releases, x = self.walk.find()
            x = x if self.frame.repeats else releases[-1]
            self._finds.append((releases, x * self.walk.shape.unit))
            self._cap, self.session.pending = x / float(1 + self._slack), self._keep_finds
        self.session.flush()
        return outcome

    def _counts(self) -> list[int]:
        return [self.frame.lanes.count(thread) for thread in range(self.session.scene.threads)]

    def _keep_finds(self) -> None:
        floor = self._fixed[0][4] if self.frame.repeats else ZERO
        for releases, cycle in reversed(self._finds):
            if schedule := realise(self.session, releases, cycle, self._counts(), floor):
                self._accept(schedule)
                break
        self._finds = []

    def _keep_exact(self, walk: Walk) -> None:
        (releases, x), scene = walk.find(), self.session.scene
        cycle = x * self.frame.unit if self.frame.repeats else None
        self._accept(floored(scene, scheduled(scene, releases, cycle, walk.shape.starts)))

    def _accept(self, schedule: Schedule) -> None:
        if self._keep:
            self._keep(schedule)
        self.lower(schedule.cycle_time or schedule.span)

    def prove(self) -> bool:
        """After "closed": put the step into the session's proof. False if exact arithmetic finds it untrue."""
        first = self.walk.tokens
        proof = Tree(self._premises, first)
        open_leaves = list(Replay(self.frame, self.step.bound, self.session.poll).open_leaves(proof))
        if open_leaves:
            tokens, done = array("q"), 0
            for leaf in open_leaves:
                walk = Walk(self.session, self.frame, [*self._fixed, *leaf.path], self._longest, exact=True)
                while (outcome := walk.advance(self._scaled(self.step.bound, True), float("inf"))) != "closed":
                    if outcome != "found" or isinstance(self.step, PrefixStep):
                        return False
                    self._keep_exact(walk)
                tokens += first[done : leaf.start] + walk.tokens
                done = leaf.stop
            proof = Tree(self._premises, tokens + first[done:])
            if next(Replay(self.frame, self.step.bound, self.session.poll).open_leaves(proof), None):
                raise InternalError("the exact search left a leaf open")
        self.session.record(replace(self.step, tree=proof))
        return True
