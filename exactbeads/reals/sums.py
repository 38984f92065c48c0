"""Running totals of roots, such as the time at which a bead reaches each vertex, in linear memory."""

from collections.abc import Sequence
from itertools import accumulate

from gmpy2 import is_square, isqrt, mpq

from exactbeads.reals.atoms import Prefix, RootTable, Terms, add_root
from exactbeads.reals.rational import Rational
from exactbeads.reals.real import Real, from_terms

_FEW_KINDS = 12


class RunningTotals:
    """totals[k] = factor · (√radicands[0] + ... + √radicands[k − 1]), for positive rational radicands.

    Grids and staircases tie all the time, so when the roots are whole or of few kinds a total is a short
    closed form that compares at once. Otherwise it points into one shared table.
    """

    def __init__(self, radicands: Sequence[Rational], factor: Rational) -> None:
        self.radicands, self.factor = radicands, mpq(factor)
        self.table = RootTable(radicands)
        self._kinds: list[Rational] = []
        self._counts: list[int] = []  # how many of each kind come before k, packed into one integer
        self._width = len(radicands).bit_length()
        if all(r.denominator == 1 and is_square(r.numerator) for r in radicands):
            self._kinds, self._width = [1], 0
            self._counts = list(accumulate((int(isqrt(r.numerator)) for r in radicands), initial=0))
        elif len(set(radicands[:1000])) <= _FEW_KINDS and len(kinds := set(radicands)) <= _FEW_KINDS:
            self._kinds = sorted(kinds)
            weights = {kind: 1 << self._width * place for place, kind in enumerate(self._kinds)}
            self._counts = list(accumulate(map(weights.__getitem__, radicands), initial=0))

    def __getitem__(self, count: int) -> Real:
        if not self._kinds:
            return from_terms({Prefix(self.table, count): self.factor} if count else {})
        terms: Terms = {}
        packed = self._counts[count]
        for kind in self._kinds:
            packed, amount = divmod(packed, 1 << self._width) if self._width else (0, packed)
            add_root(terms, kind, amount * self.factor)
        return from_terms(terms)

    def step(self, index: int) -> Real:
        """totals[index + 1] − totals[index], as one root."""
        terms: Terms = {}
        add_root(terms, self.radicands[index], self.factor)
        return from_terms(terms)

    def floors(self, bits: int) -> tuple[Rational, list[int]]:
        """(unit, ticks) with ticks[k] ≤ totals[k] / unit ≤ ticks[k] + k, and 2**bits ticks to any step."""
        smallest = mpq(min(self.radicands))
        size = (smallest.numerator.bit_length() - smallest.denominator.bit_length() - 1) // 2
        places, ticks = self.table.floors(bits - size)
        return self.factor / (1 << places), ticks
