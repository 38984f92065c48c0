"""A claim about a problem, with everything needed to recheck it. docs/certificates.md states the rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from exactbeads.model.forbidden import Interval, PairSets
from exactbeads.model.problem import Conditions, Goal, Problem
from exactbeads.model.schedule import Schedule
from exactbeads.reals import Real

# The first token of a branch in a tree. A leaf starts with its number of cycles instead.
LOW_FIRST, HIGH_FIRST = -1, -2


@dataclass(frozen=True)
class Tree:
    """A case analysis over difference constraints, in preorder.

    A constraint (i, j, k, c) says r[j] − r[i] + k·x ≥ c. Premises give (i, j, k) and fill the first slots.
    Branch: LOW_FIRST or HIGH_FIRST, slot, i, j, k, interval.   Leaf: count, then (length, slots...) each.
    """

    premises: Sequence[tuple[int, int, int]]
    tokens: Sequence[int] = field(repr=False)


@dataclass(frozen=True)
class SumStep:
    """A run of gaps is as long as its parts, each (gaps, repeats), and its length is an allowed value."""

    thread: int
    parts: Sequence[tuple[int, int]]


@dataclass(frozen=True)
class BatchStep:
    """Any run of this many gaps spans at least `bound`."""

    thread: int
    gaps: int
    bound: Real
    tree: Tree


@dataclass(frozen=True)
class PrefixStep:
    """No schedule stays ahead of the pace `bound` for this many gaps, so none has a smaller mean gap."""

    thread: int
    gaps: int
    bound: Real
    tree: Tree


@dataclass(frozen=True)
class StatesStep:
    """The same on a grid of time, by a closed table of (blocked future ticks, lead over the pace)."""

    thread: int
    grid: Real
    bound: Real
    states: Sequence[tuple[int, int]] = field(repr=False)


@dataclass(frozen=True)
class CliqueStep:
    """Any two times in these pieces collide, so the mean gap is at least their total length."""

    thread: int
    pieces: Sequence[Interval]


@dataclass(frozen=True)
class WidthStep:
    """The bounds that one interval's width gives: on the mean gap, the cycle time and the span of `gaps` gaps."""

    thread: int
    interval: int
    gaps: int = 0


@dataclass(frozen=True)
class CycleStep:
    """These many of the goal's beads on each thread already need a cycle time of `bound`."""

    counts: Sequence[int]
    bound: Real
    tree: Tree


Step: TypeAlias = SumStep | BatchStep | PrefixStep | StatesStep | CliqueStep | WidthStep | CycleStep


@dataclass(frozen=True, repr=False)
class Certificate:
    """The schedule is feasible and reaches `value`, and nothing in the goal's class is better than `bound`.

    Both are mean gaps, spans ("beads"), cycle times ("mix"), or counts of beads ("window", "loop").
    """

    problem: Problem
    conditions: Conditions
    goal: Goal
    value: Real
    bound: Real
    optimal: bool
    schedule: Schedule
    forbidden: PairSets = field(hash=False)
    proof: tuple[Step, ...] = field(hash=False)

    @property
    def claim(self) -> str:
        among = f"among {self.goal}{self.conditions}"
        reached = f"a {self.goal.measure} of {self.value:.12g} is feasible"
        if self.optimal:
            return f"{reached}, and optimal {among}"
        return f"{reached}, and {among} none is {'above' if self.goal.counts_beads else 'below'} {self.bound:.12g}"

    def __repr__(self) -> str:
        return f"<Certificate: {self.claim}>"
