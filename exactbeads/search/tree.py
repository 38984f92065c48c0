"""Kernel: branch and bound over difference constraints, writing its own proof.

Solve the constraints so far; find two beads whose difference is inside a forbidden (a, b); branch on "at most
a" and "at least b". A leaf is closed by the cycles that put x at or above the cap. A branch that its subtree
never used is cut out of the proof, and its other side is skipped. All state is in the buffers, so the search
can pause after any node.
"""

from typing import Any, NamedTuple

from exactbeads.model.certificate import HIGH_FIRST, LOW_FIRST
from exactbeads.search.constraints import FEASIBLE, STALLED, Graph, add_edge, cycle_floor, cycle_turns, restart, settle

CLOSED, PAUSED, FOUND, FULL = range(4)  # what `grow_tree` returns
DEPTH, PHASE, LENGTH, LEAVES, NODES = range(5)  # places in Stack.state
ENTER, LEAVE = range(2)  # phases
# The fields of a level: its branch, where the two sides start on the tape and among the leaves, the first and
# last leaf that use its constraint, and the level that holds the cycle behind x.
_I, _J, _K, _ROW, _SIDE, _START, _MIDDLE, _LEAF, _MIDDLE_LEAF, _FIRST_USE, _LAST_USE, _WHY, _WHY_LENGTH = range(13)
FIELDS = 13


class Rows(NamedTuple):
    """The forbidden intervals of every pair of threads."""

    low: Any
    high: Any
    first: Any  # the two threads
    second: Any
    number: Any  # the interval's index in its own set
    widest: Any  # the rows, widest first


class Shape(NamedTuple):
    beads: int
    starts: Any  # where each thread's beads start, and then their count
    unit: int  # the cycle time is unit · x; 0 for beads that do not repeat
    whole: int  # as for cycle_floor
    pinned: bool  # only ask whether x can be just under the cap
    fixed: int  # how many edges come before the branches' own
    slots: Any  # their slots in the proof, and then the first branch's


class Stack(NamedTuple):
    state: Any
    levels: Any
    x: Any
    r: Any
    parent: Any
    why: Any
    tape: Any


def _choose(level: Any, out: int, i: int, j: int, k: int, row: int) -> None:
    level[out + _I], level[out + _J], level[out + _K], level[out + _ROW] = i, j, k, row


def _own_repeat_clash(rows: Rows, shape: Shape, cycle: Any, eps: Any, level: Any, out: int) -> bool:
    for row in rows.widest:
        lane = rows.first[row]
        if lane == rows.second[row] and rows.number[row] and shape.starts[lane] < shape.starts[lane + 1]:
            k = int((rows.low[row] + eps) // cycle) + 1
            if cycle * k < rows.high[row] - eps:
                _choose(level, out, shape.starts[lane], shape.starts[lane], k * shape.unit, row)
                return True
    return False


def _cyclic_clash(rows: Rows, shape: Shape, r: Any, at: int, cycle: Any, eps: Any, level: Any, out: int) -> bool:
    """The deepest clash of the first bead that has one with an earlier bead.

    Settling the early beads first gave trees a tenth the size of those from the widest interval first.
    """
    starts, deepest = shape.starts, eps
    for last in range(1, shape.beads):
        for row in range(len(rows.low)):
            one, two = rows.first[row], rows.second[row]
            if (one == two and not rows.number[row]) or not starts[two] <= last < starts[two + 1]:
                continue
            turns = int(rows.low[row] // cycle)
            start, width = rows.low[row] - cycle * turns, rows.high[row] - rows.low[row]
            for other in range(starts[one], min(starts[one + 1], last)):
                for turned in range(2 if one == two else 1):
                    i, j = (last, other) if turned else (other, last)
                    inside, k = r[at + j] - r[at + i] - start - cycle, turns - 1
                    while inside <= eps:
                        inside, k = inside + cycle, k + 1
                    if min(inside, width - inside) > deepest:
                        deepest = min(inside, width - inside)
                        _choose(level, out, i, j, k * shape.unit, row)
        if deepest > eps:
            return True
    return False


def _earliest_clash(rows: Rows, beads: int, r: Any, at: int, since: int, eps: Any, level: Any, out: int) -> bool:
    for j in range(max(since, 1), beads):
        row = 1
        for i in range(j - 1, -1, -1):
            difference = r[at + j] - r[at + i]
            while row < len(rows.low) and rows.high[row] <= difference + eps:
                row += 1
            if row == len(rows.low):
                break
            if difference > rows.low[row] + eps:
                _choose(level, out, i, j, 0, row)
                return True
    return False


def _write_cycle(shape: Shape, stack: Stack, edges: Any, at: int, length: int) -> None:
    place, leaf = stack.state[LENGTH], stack.state[LEAVES]
    stack.tape[place] = length
    for k in range(length):
        depth = edges[at + k] - shape.fixed
        stack.tape[place + 1 + k] = shape.slots[edges[at + k]] if depth < 0 else shape.slots[shape.fixed] + depth
        if depth >= 0:
            _mark_used(stack, depth, leaf)
    stack.state[LENGTH] = place + 1 + length


def _mark_used(stack: Stack, depth: int, leaf: int) -> None:
    if stack.levels[depth * FIELDS + _FIRST_USE] < 0:
        stack.levels[depth * FIELDS + _FIRST_USE] = leaf
    stack.levels[depth * FIELDS + _LAST_USE] = leaf


def _write_leaf(graph: Graph, shape: Shape, stack: Stack, with_why: bool, length: int) -> None:
    """A leaf from the cycle behind x, the cycle just found, or both. With neither, it is left open."""
    depth = stack.state[DEPTH]
    stack.tape[stack.state[LENGTH]] = int(with_why) + int(length > 0)
    stack.state[LENGTH] += 1
    if with_why:
        why = stack.levels[depth * FIELDS + _WHY]
        _write_cycle(shape, stack, stack.why, why * shape.beads, stack.levels[why * FIELDS + _WHY_LENGTH])
    if length > 0:
        _write_cycle(shape, stack, graph.cycle, 0, length)
    elif not with_why:
        for level in range(depth):
            _mark_used(stack, level, stack.state[LEAVES])
    stack.state[LEAVES] += 1


def _solve_node(graph: Graph, shape: Shape, stack: Stack, cap: Any, eps: Any) -> bool:
    """Whether the node's constraints allow an x under the cap. If not, its leaf is written."""
    depth, beads = stack.state[DEPTH], shape.beads
    at, level = depth * beads, depth * FIELDS
    if shape.pinned:
        stack.x[depth], graph.dirty[beads - 1] = cap - 2 * eps, 1  # the cap may have come down
    for _ in range(100 + 4 * beads):
        if not shape.pinned and stack.levels[level + _WHY] >= 0 and stack.x[depth] >= cap - eps:
            _write_leaf(graph, shape, stack, True, 0)
            return False
        length = settle(graph, beads, stack.r, stack.parent, at, stack.x[depth], eps)
        if length == FEASIBLE:
            return True
        if length == STALLED:
            break
        turns = cycle_turns(graph, length)
        if turns <= 0 or shape.pinned:
            _write_leaf(graph, shape, stack, turns < 0 and stack.levels[level + _WHY] >= 0, length)
            return False
        stack.x[depth] = cycle_floor(graph, length, shape.whole, eps)
        stack.levels[level + _WHY], stack.levels[level + _WHY_LENGTH] = depth, length
        for k in range(length):
            stack.why[at + k] = graph.cycle[k]
        restart(graph, beads, stack.r, stack.parent, at, eps * 0)
    _write_leaf(graph, shape, stack, False, 0)
    return False


def level_state(stack: Stack, depth: int) -> tuple[int, bool, int]:
    """The side that a branch is on, whether a leaf has used it, and where it stands on the tape."""
    level = stack.levels[depth * FIELDS : (depth + 1) * FIELDS]
    return level[_SIDE], level[_FIRST_USE] >= 0, level[_START]


def side_of(rows: Rows, stack: Stack, depth: int, side: int) -> tuple[int, int, int, Any]:
    """The constraint (i, j, k, c) of a branch's first side (0) or its second (1)."""
    levels, level = stack.levels, depth * FIELDS
    i, j, k, row = levels[level + _I], levels[level + _J], levels[level + _K], levels[level + _ROW]
    if (stack.tape[levels[level + _START]] == LOW_FIRST) == (side == 0):
        return j, i, -k, -rows.low[row]
    return i, j, k, rows.high[row]


def _descend(graph: Graph, rows: Rows, shape: Shape, stack: Stack, depth: int) -> None:
    levels, level, beads = stack.levels, depth * FIELDS, shape.beads
    i, j, k, cost = side_of(rows, stack, depth, levels[level + _SIDE])
    add_edge(graph, shape.fixed + depth, i, j, k, cost)
    levels[level + _FIRST_USE], levels[level + FIELDS + _WHY] = -1, levels[level + _WHY]
    levels[level + _MIDDLE], levels[level + _MIDDLE_LEAF] = stack.state[LENGTH], stack.state[LEAVES]
    for bead in range(beads):
        at = depth * beads + bead
        stack.r[at + beads], stack.parent[at + beads], graph.dirty[bead] = stack.r[at], stack.parent[at], 0
    graph.dirty[i], stack.x[depth + 1] = 1, stack.x[depth]
    stack.state[DEPTH], stack.state[PHASE] = depth + 1, ENTER


def _pin_first(rows: Rows, stack: Stack, at: int, depth: int, eps: Any) -> None:
    """If "at most a" would drag the earlier bead out of its window from bead 0, branch on that window first."""
    levels, r, level = stack.levels, stack.r, depth * FIELDS
    i, j = levels[level + _I], levels[level + _J]
    pushed, row = r[at + j] - r[at] - rows.low[levels[level + _ROW]], 1
    while row < len(rows.low) and rows.low[row] < r[at + i] - r[at] - eps:
        row += 1
    if i == 0 or row == len(rows.low) or pushed <= rows.low[row] + eps:
        return
    for above in range(0, level, FIELDS):
        if levels[above + _I] == 0 and levels[above + _J] == i and levels[above + _ROW] == row:
            return
    levels[level + _I], levels[level + _J], levels[level + _ROW] = 0, i, row


def _branch(graph: Graph, rows: Rows, shape: Shape, stack: Stack, eps: Any) -> bool:
    """Branch on a clash, the nearer side first. False if there is no clash."""
    depth, levels, r = stack.state[DEPTH], stack.levels, stack.r
    at, level = depth * shape.beads, depth * FIELDS
    if shape.unit:
        cycle = stack.x[depth] * shape.unit
        found = _own_repeat_clash(rows, shape, cycle, eps, levels, level)
        found = found or _cyclic_clash(rows, shape, r, at, cycle, eps, levels, level)
    else:
        since = 0  # beads before the last clash that have not moved are still apart
        while depth and since < levels[level - FIELDS + _J] and r[at + since] == r[at - shape.beads + since]:
            since += 1
        found = _earliest_clash(rows, shape.beads, r, at, since, eps, levels, level)
        if found:
            _pin_first(rows, stack, at, depth, eps)
    if found:
        i, j, k, row = levels[level + _I], levels[level + _J], levels[level + _K], levels[level + _ROW]
        difference = r[at + j] - r[at + i] + stack.x[depth] * k
        place, tape = stack.state[LENGTH], stack.tape
        tape[place] = LOW_FIRST if difference - rows.low[row] < rows.high[row] - difference else HIGH_FIRST
        tape[place + 1], tape[place + 5] = shape.slots[shape.fixed] + depth, rows.number[row]
        tape[place + 2], tape[place + 3], tape[place + 4] = i, j, k
        stack.state[LENGTH] = place + 6
        levels[level + _SIDE], levels[level + _START], levels[level + _LEAF] = 0, place, stack.state[LEAVES]
        _descend(graph, rows, shape, stack, depth)
    return found


def _ascend(graph: Graph, rows: Rows, shape: Shape, stack: Stack) -> None:
    depth, levels = stack.state[DEPTH] - 1, stack.levels
    level, edge = depth * FIELDS, shape.fixed + depth
    graph.head[graph.src[edge]], stack.state[DEPTH] = graph.link[edge], depth
    if levels[level + _FIRST_USE] < 0:
        # This side's proof holds without the branch, so it replaces the branch.
        start, shift = levels[level + _START], levels[level + _MIDDLE] - levels[level + _START]
        stack.state[LENGTH] -= shift
        for place in range(start, stack.state[LENGTH]):
            stack.tape[place] = stack.tape[place + shift]
        for above in range(0, level if levels[level + _SIDE] else 0, FIELDS):
            if (
                levels[above + _FIRST_USE] >= levels[level + _LEAF]
                and levels[above + _LAST_USE] < levels[level + _MIDDLE_LEAF]
            ):
                levels[above + _FIRST_USE] = -1
    elif levels[level + _SIDE] == 0:
        levels[level + _SIDE] = 1
        _descend(graph, rows, shape, stack, depth)


def grow_tree(graph: Graph, rows: Rows, shape: Shape, stack: Stack, cap: Any, eps: Any, steps: int) -> int:
    """Search for so many nodes. After FOUND, read the releases, lower the cap and go on."""
    state = stack.state
    if state[NODES] == 0:
        stack.levels[_WHY] = -1
        restart(graph, shape.beads, stack.r, stack.parent, 0, eps * 0)
    stop = state[NODES] + steps
    while True:
        while state[PHASE] == LEAVE:
            if state[DEPTH] == 0:
                return CLOSED
            _ascend(graph, rows, shape, stack)
        if state[NODES] >= stop:
            return PAUSED
        if state[DEPTH] + 2 > len(stack.x) or state[LENGTH] + 2 * shape.beads + 8 > len(stack.tape):
            return FULL
        state[NODES] += 1
        if not _solve_node(graph, shape, stack, cap, eps):
            state[PHASE] = LEAVE
        elif not _branch(graph, rows, shape, stack, eps):
            return FOUND
