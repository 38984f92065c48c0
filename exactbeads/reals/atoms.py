"""The irrational building blocks of a Real, and integer enclosures of sums of them.

An atom is positive, and is one of
  r            the root of an integer that is not a square,
  Nested       the root of a + b√m, for integers with b ≠ 0 and m not a square,
  Prefix       the sum of the first `length` roots of a shared RootTable.
Terms map atoms to nonzero rational coefficients. The key 1 holds the rational part.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import is_square, isqrt, mpq, mpz

from exactbeads.reals.rational import Rational


class RootTable:
    """A long list of roots of rationals whose prefix sums many values share, as arc lengths do."""

    def __init__(self, radicands: Sequence[Rational]) -> None:
        self.radicands = radicands
        self.magnitude = (_magnitude(mpq(max(radicands))) + 1) // 2 + len(radicands).bit_length()
        self._floors: tuple[int, list[int]] | None = None

    def floors(self, bits: int) -> tuple[int, list[int]]:
        """(b, sums) with b ≥ bits and sums[k] ≤ 2**b · (the first k roots) ≤ sums[k] + k."""
        known = self._floors
        if known is None or known[0] < bits:
            # Spare bits, so that the requests of one computation share one pass.
            bits = max(0, bits + 32, 224 - self.magnitude)
            scale = mpz(1) << 2 * bits
            roots = (isqrt(radicand * scale // 1) for radicand in self.radicands)
            known = self._floors = bits, list(accumulate(roots, initial=mpz(0)))
        return known

    def __reduce__(self) -> tuple[Any, ...]:
        return RootTable, (self.radicands,)


class Nested(NamedTuple):
    a: int
    b: int
    m: int


class Prefix(NamedTuple):
    table: RootTable
    length: int


Atom: TypeAlias = Any  # int | Nested | Prefix
Terms: TypeAlias = dict[Atom, Rational]


def add_term(terms: Terms, atom: Atom, coefficient: Rational) -> None:
    total = terms.get(atom, 0) + coefficient
    if total:
        terms[atom] = total
    else:
        terms.pop(atom, None)


def add_root(terms: Terms, radicand: Rational, coefficient: Rational) -> None:
    """Add coefficient · √radicand, for a rational radicand ≥ 0."""
    top, bottom = radicand.numerator, radicand.denominator
    if is_square(bottom):
        coefficient = mpq(coefficient) / isqrt(bottom)
    else:
        top, coefficient = top * bottom, mpq(coefficient) / bottom
    if is_square(top):
        add_term(terms, 1, coefficient * isqrt(top))
    else:
        add_term(terms, top, coefficient)


def add_nested(terms: Terms, a: Rational, b: Rational, m: int, coefficient: Rational) -> None:
    """Add coefficient · √(a + b√m), for rational a and b and an integer m that is not a square."""
    if not b:
        add_root(terms, a, coefficient)
        return
    scale = a.denominator * b.denominator
    if scale != 1:
        a, b = a * scale * scale, b * scale * scale
    add_term(terms, Nested(mpz(a), mpz(b), m), mpq(coefficient, scale))


def runs(terms: Terms) -> list[tuple[RootTable, int, int, Rational]]:
    """The Prefix terms, telescoped into disjoint (table, start, stop, coefficient)."""
    ends: dict[RootTable, list[tuple[int, Rational]]] = defaultdict(list)
    for atom, coefficient in terms.items():
        if type(atom) is Prefix:
            ends[atom.table].append((atom.length, coefficient))
    found = []
    for table, marks in ends.items():
        start, weight = 0, sum(coefficient for _, coefficient in marks)
        for stop, coefficient in sorted(marks):
            if weight:
                found.append((table, start, stop, weight))
            start, weight = stop, weight - coefficient
    return found


def expanded(terms: Terms) -> Terms:
    """The same sum with no Prefix."""
    result = {atom: c for atom, c in terms.items() if type(atom) is not Prefix}
    # Count first, for each weight up to sign: equal arcs then cancel without rational arithmetic.
    counts: dict[Rational, Counter[Rational]] = defaultdict(Counter)
    for table, start, stop, weight in runs(terms):
        run = Counter(table.radicands[start:stop])
        (counts[abs(weight)].update if weight > 0 else counts[abs(weight)].subtract)(run)
    for weight, counter in counts.items():
        for radicand, count in counter.items():
            if count:
                add_root(result, radicand, weight * count)
    return result


def _magnitude(value: Rational) -> int:
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def magnitude(terms: Terms) -> int:
    """Roughly log2 of the largest term. It only steers the choice of precision."""
    sizes = []
    for atom, coefficient in terms.items():
        if type(atom) is Prefix:
            size = atom.table.magnitude
        elif type(atom) is Nested:
            size = max(atom.a.bit_length(), atom.b.bit_length() + atom.m.bit_length() // 2) // 2
        else:
            size = atom.bit_length() // 2
        sizes.append(size + _magnitude(coefficient))
    return max(sizes, default=0)


def enclose(terms: Terms, bits: int) -> tuple[int, int]:
    """Integers with low ≤ 2**bits · sum ≤ high, at most 3 apart for each term. `bits` is ≥ 0."""
    low = high = 0
    for atom, coefficient in terms.items():
        top, bottom = abs(coefficient.numerator) << bits, coefficient.denominator
        if type(atom) is Prefix:
            needed = top.bit_length() - bottom.bit_length() + atom.length.bit_length() + 1
            places, sums = atom.table.floors(needed)
            bottom <<= places
            below = sums[atom.length] * top // bottom
            above = (sums[atom.length] + atom.length) * top // bottom + 1
        elif type(atom) is Nested:
            # floor(√floor(y)) = floor(√y), so only the inner root needs care.
            square = top * top
            inner = isqrt(atom.b * atom.b * square * square * atom.m)
            below = isqrt(atom.a * square + (inner if atom.b > 0 else -inner - 1)) // bottom
            above = below + 1
        elif atom == 1:
            below, above = top // bottom, -(-top // bottom)
        else:
            below = isqrt(atom * top * top) // bottom
            above = below + 1
        if coefficient > 0:
            low, high = low + below, high + above
        else:
            low, high = low - above, high - below
    return low, high
