"""The least mean gap over all schedules: raise the bound and improve the schedule, by turns, until they meet.

Each turn has a budget of work, never of time, so a run that finishes gives the same answer on any machine.
"""

from gmpy2 import mpq

from exactbeads.checker.rules import Facts
from exactbeads.model.certificate import CycleStep, PrefixStep
from exactbeads.model.problem import Goal
from exactbeads.model.schedule import Schedule
from exactbeads.model.values import exact_rational
from exactbeads.reals import Real
from exactbeads.search.cliques import prove_clique
from exactbeads.search.cycles import best_uniform
from exactbeads.search.explore import NO_TREE, Exploration
from exactbeads.search.heuristics import Packer
from exactbeads.search.realise import shortest_period
from exactbeads.search.session import Session
from exactbeads.search.spans import prove_spans, prove_widths
from exactbeads.search.states import StateSearch

_MAX_PREFIX = 1500
_LADDER_TOKENS = 4_000_000  # a bound that is not the optimum does not earn a larger certificate
_MAX_SEARCHED_PERIOD = 48


def begin(session: Session) -> None:
    session.offer(Schedule([session.scene.reach]))


def improve(session: Session) -> None:
    session.offer(best_uniform(session))
    states = None if session.done else StateSearch.on_common_grid(session)
    if states and session.has_time and not states.advance(4000):
        states = None
    if not session.done:
        prove_widths(session, 0)
    if not session.done:
        prove_clique(session, 0)
    if not session.done:
        _by_turns(session, states)
    if session.optimal:
        _shorten(session)


def _by_turns(session: Session, states: StateSearch | None) -> None:
    packer = Packer(session, session.value, session.offer) if session.scene.fits_floats else None
    prefixes, period, budget = _Prefixes(session, packer), 2, 250
    while not session.done:
        while period <= _MAX_SEARCHED_PERIOD and _search_period(session, period, session.value, budget // 2):
            period += 1
            if period * period > budget // 8:
                break
        if packer and not session.done:
            packer.lower(session.value)
            if budget == 4000:
                packer.cut(packer.greedy(3 * packer.most), [3 * packer.most - 1])
            packer.pack(budget * 100)
        prefixes.at_the_best(budget)
        if budget >= 4000:
            prefixes.climb(budget)
        if states and not session.done and not states.advance(min(4 * budget, 4000 + budget // 4)):
            states = None
        budget = min(2 * budget, 4_096_000)


def _search_period(session: Session, period: int, mean: Real, budget: int) -> bool:
    """Look for a schedule of this period under the mean. Whether the search ran to its end."""
    facts = Facts(session.scene.sets, Goal("period", (period,)), session.conditions)
    prove_spans(session, 0, period)
    facts.spans, facts.means = session.facts.spans, session.facts.means
    step = CycleStep((period,), mean * period, NO_TREE)
    search = Exploration(session, step, lambda found: session.offer(shortest_period(found)), facts=facts)
    return search.advance(budget) == "closed"


def _shorten(session: Session) -> None:
    """Among optimal schedules prefer a short period, as far as a short search can tell."""
    tick = session.scene.tick
    step = int(exact_rational(session.value / tick).denominator) if tick else 1  # a cycle is whole ticks
    for period in range(max(2, step), _MAX_SEARCHED_PERIOD, step):
        if period >= session.best.beads:
            return
        if not _search_period(session, period, session.value * (1 + mpq(1, 1 << 30)), 5000):
            return


class _Prefixes:
    """Proofs that no schedule stays ahead of a pace. A prefix that does may hold a better cycle."""

    def __init__(self, session: Session, packer: Packer | None) -> None:
        self.session, self.packer = session, packer
        self._top: Exploration | None = None
        self._pace: Real | None = None
        self._top_gaps = self._gaps = 8
        self._stride = mpq(1, 4)

    def _start(self, pace: Real, gaps: int) -> Exploration:
        prove_spans(self.session, 0, min(gaps, 100))
        return Exploration(self.session, PrefixStep(0, gaps, pace, NO_TREE))

    def _cut(self, search: Exploration) -> None:
        if self.packer and not search.exact:
            line = search.finds[0][0]
            self.packer.lower(self.session.value)
            self.packer.cut(line, range(len(line) - 1, len(line) // 2, -max(1, len(line) // 24)))

    def at_the_best(self, budget: int) -> None:
        session = self.session
        while budget > 0 and not session.done:
            if self._pace != (pace := session.value / (1 + session.gap)):
                self._pace, self._top_gaps = pace, min(self._top_gaps, 200)
                self._top = self._start(pace, self._top_gaps)
            if self._top is None:
                return
            before = self._top.nodes
            outcome = self._top.advance(_nodes(budget, self._top_gaps))
            if outcome == "paused":
                return
            budget -= self._top.nodes - before + 4 * self._top_gaps
            if outcome == "closed" and self._top.prove():
                return
            if outcome == "found":
                self._cut(self._top)
            self._top_gaps += self._top_gaps // 2 * (pace == session.value / (1 + session.gap))
            deeper = outcome != "too large" and self._top_gaps <= _MAX_PREFIX
            self._top = self._start(pace, self._top_gaps) if deeper else None

    def climb(self, budget: int) -> None:
        """Raise the bound by a share of what is open: more after an easy proof, less after none."""
        session = self.session
        while budget > 0 and not session.done and self._stride > mpq(1, 2000):
            bound = session.facts.bound()
            unit = session.scene.scale / (1 << 40)
            search = self._start(Real((bound + (session.value - bound) * self._stride) // unit * unit), self._gaps)
            outcome = search.advance(_nodes(budget, self._gaps), _LADDER_TOKENS)
            spent = search.nodes + 4 * self._gaps
            if outcome == "found" and self._gaps < _MAX_PREFIX:
                self._cut(search)
                self._gaps += self._gaps // 2
            elif outcome == "closed" and search.step.bound > bound and search.prove():
                self._stride = min(mpq(1, 2), self._stride * (2 if 8 * spent < budget else 1))
                spent *= 4  # the replay
            else:
                self._stride /= 2
                return
            budget -= spent


def _nodes(budget: int, gaps: int) -> int:
    """A node costs more the longer the prefix is."""
    return budget * 64 // max(64, gaps)
