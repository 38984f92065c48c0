"""One run of the tree kernel, and the buffers that it needs. In floats it holds no Real, so workers can run it."""

from array import array
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from exactbeads.compiler import is_loaded
from exactbeads.model.limits import MAX_PROOF_TOKENS
from exactbeads.search import tree
from exactbeads.search.constraints import Graph, add_edge
from exactbeads.search.scene import empty_graph, integers, numbers
from exactbeads.search.session import Pace

Outcome: TypeAlias = Literal["closed", "paused", "found", "too large"]
Edge: TypeAlias = tuple[int, int, int, int, Any]  # (slot, i, j, k, c), with c in the scene's scale

_PADDING = 128  # Python packs small buffers side by side, where two threads would fight over a cache line
_MAX_STACK_CELLS = 10_000_000


class Setup(NamedTuple):
    """A tree's intervals, beads and premises. A walk starts from a copy of the graph."""

    rows: tree.Rows
    shape: tree.Shape
    graph: Graph
    eps: Any

    @classmethod
    def of(cls, rows: tree.Rows, shape: tree.Shape, premises: Sequence[Edge], eps: Any) -> "Setup":
        graph = empty_graph(shape.beads, len(premises), exact=not isinstance(eps, float))
        for edge, (_, i, j, k, cost) in enumerate(premises):
            add_edge(graph, edge, i, j, k, cost)
        return cls(rows, shape._replace(fixed=len(premises), slots=array("q", range(len(premises)))), graph, eps)


class Walk:
    """The subtree at the end of `path`."""

    def __init__(self, setup: Setup, path: Sequence[Edge] = (), pace: Pace | None = None, levels: int = 16) -> None:
        self.rows, shape, graph, self.eps = setup
        self.path, self.exact = path, not isinstance(self.eps, float)
        self._pace = pace or Pace(1024 if is_loaded(tree.grow_tree) and not self.exact else 8, 1 << 16)
        self.graph = Graph(*(buffer[:] for buffer in graph))
        self._add_edges(len(path) + levels)
        for buffer in (self.graph.head, self.graph.dirty, self.graph.cycle):
            buffer.extend(integers(_PADDING))
        for edge, (_, i, j, k, cost) in enumerate(path, shape.fixed):
            add_edge(self.graph, edge, i, j, k, cost)
        slots = shape.slots + array("q", [step[0] for step in path])
        slots.append(slots[-1] + 1)
        self.shape, cells = shape._replace(fixed=shape.fixed + len(path), slots=slots), levels * shape.beads
        self.stack = tree.Stack(
            state=integers(5 + _PADDING),
            levels=integers(levels * tree.FIELDS, exact=self.exact),
            x=numbers(levels, self.exact),
            r=numbers(cells, self.exact),
            parent=integers(cells),
            why=integers(cells),
            tape=integers(256 * levels + 4 * shape.beads, exact=self.exact),
        )

    def _add_edges(self, count: int) -> None:
        for buffer in (self.graph.src, self.graph.dst, self.graph.wind, self.graph.cost, self.graph.link):
            buffer.extend(buffer[:1] * count)

    @property
    def nodes(self) -> int:
        return int(self.stack.state[tree.NODES])

    @property
    def tokens(self) -> Any:
        return self.stack.tape[: self.stack.state[tree.LENGTH]]

    def find(self) -> tuple[Any, Any]:
        """After "found": the releases, and x."""
        depth, beads = self.stack.state[tree.DEPTH], self.shape.beads
        releases = self.stack.r[depth * beads : (depth + 1) * beads]
        return releases, releases[-1] if self.shape.pinned else self.stack.x[depth]

    def pieces(self) -> list[Any]:
        """After "paused": the tokens so far, then the paths of the subtrees that must follow them.

        A branch that no leaf has used yet is left out, as it would most likely be cut out in the end.
        """
        tokens, path, others, cuts = self.tokens, list(self.path), [], []
        for depth in range(self.stack.state[tree.DEPTH]):
            slot, (side, used, start) = self.shape.slots[-1] + depth, tree.level_state(self.stack, depth)
            if not side and not used and self.stack.state[tree.LEAVES]:
                cuts.append(start)
                continue
            if not side:
                others.append([*path, (slot, *tree.side_of(self.rows, self.stack, depth, 1))])
            path.append((slot, *tree.side_of(self.rows, self.stack, depth, side)))
        for start in reversed(cuts):
            del tokens[start : start + 6]
        return [tokens, path, *reversed(others)]

    def advance(self, cap: Any, until: float, run: Callable[..., int], max_tokens: int = MAX_PROOF_TOKENS) -> Outcome:
        """Search until the node count reaches `until`. `run(kernel, *arguments)` calls the kernel."""
        while self.nodes < until:
            with self._pace.timing() as amount:
                steps = int(min(amount, until - self.nodes))
                status = run(tree.grow_tree, self.graph, self.rows, self.shape, self.stack, cap, self.eps, steps)
            if status in (tree.CLOSED, tree.FOUND):
                return "closed" if status == tree.CLOSED else "found"
            if status == tree.FULL and not self._make_room(max_tokens):
                return "too large"
        return "paused"

    def _make_room(self, max_tokens: int) -> bool:
        stack = self.stack
        if stack.state[tree.DEPTH] + 2 <= len(stack.x):
            room = max(0, min(len(stack.tape), max_tokens - len(stack.tape)))
            stack.tape.extend(integers(room))
            return room > 0
        if len(stack.r) + len(stack.levels) > _MAX_STACK_CELLS:
            return False
        self._add_edges(len(stack.x))
        for buffer in (stack.levels, stack.r, stack.parent, stack.why, stack.x):
            buffer *= 2
        return True
