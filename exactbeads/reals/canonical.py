"""Rewrite a sum of roots over a linearly independent basis, so that it is zero only if it has no terms.

Plain roots: √r and √s are rational multiples of each other exactly when rs is a square, and roots of
different square classes are independent. Nested roots: let N = a² − b²m. If N is a square, √(a + b√m) is a
sum of two plain roots. If not, its class over the field of all plain roots is the unordered pair of the
square classes of m and N, and the products (plain class) · (nested class) are independent by Kummer theory.

Nothing is factored. The cost is near linear in the number of terms. The classes belong to one computation.
"""

import random
from collections.abc import Sequence
from itertools import repeat
from math import prod

from gmpy2 import gcd, is_square, isqrt, jacobi, mpq, mpz, next_prime, remove

from exactbeads.reals.atoms import Nested, Terms, add_nested, add_root, add_term, expanded
from exactbeads.reals.rational import Rational

# The primes only sort radicands into buckets; a square test decides. Drawing them afresh keeps a hostile
# file from putting every radicand into one bucket, and cannot change a result.
_PRIMES = tuple(next_prime(random.SystemRandom().randrange(1 << 20, 1 << 28)) for _ in range(20))


class SquareClasses:
    """The first radicand seen of each square class represents it."""

    def __init__(self, primes: Sequence[int] = _PRIMES) -> None:
        self._primes = primes
        self._product = mpz(prod(primes))
        self._buckets: dict[tuple[int, ...], list[int]] = {}
        self._known: dict[int, tuple[int, Rational]] = {}
        self.split(1)

    def split(self, radicand: int) -> tuple[int, Rational]:
        """(representative, factor) with √radicand = factor · √representative, for an integer > 0."""
        known = self._known.get(radicand)
        if known is None:
            bucket = self._buckets.setdefault(self._fingerprint(mpz(radicand)), [])
            match = next((member for member in bucket if is_square(member * radicand)), None)
            if match is None:
                bucket.append(radicand)
                known = radicand, mpq(1)
            else:
                known = match, mpq(isqrt(match * radicand), match)
            self._known[radicand] = known
        return known

    def _fingerprint(self, radicand: int) -> tuple[int, ...]:
        odd_part = 1
        if gcd(radicand, self._product) != 1:
            for prime in self._primes:
                radicand, power = remove(radicand, prime)
                odd_part *= prime if power % 2 else 1
        return odd_part, *map(jacobi, repeat(radicand), self._primes)


def canonical(terms: Terms) -> Terms:
    """The same value, as terms that are linearly independent over the rationals."""
    classes = SquareClasses()
    representatives: dict[frozenset[int], tuple[Rational, Rational, int]] = {}
    # The cofactor of each nested representative, in plain roots. None stands for no nested root.
    cofactors: dict[tuple[Rational, Rational, int] | None, Terms] = {None: {}}

    def add(a: Rational, b: Rational, m: int, coefficient: Rational) -> None:
        m, factor = classes.split(m)
        b *= factor
        norm = a * a - b * b * m
        whole_norm = norm.numerator * norm.denominator
        if norm > 0 and is_square(whole_norm):
            for radicand, sign in _denested(a, b, m):
                add_root(cofactors[None], radicand, sign * coefficient)
            return
        norm_class = classes.split(abs(whole_norm))[0] * (1 if norm > 0 else -1)
        rho = c, d, rho_m = representatives.setdefault(frozenset((m, norm_class)), (a, b, m))
        if rho_m != m:
            # The classes of m and N are swapped: √α = (√(2a + 2√N) ± √(2a − 2√N)) / 2.
            twice = mpq(2, norm.denominator)
            add(2 * a, twice, whole_norm, coefficient / 2)
            add(2 * a, -twice, whole_norm, coefficient / (2 if b > 0 else -2))
            return
        # √α = √(αρ) · √ρ / ρ, where αρ has a square norm and 1/ρ = (c − d√m) / (c² − d²m).
        cofactor = cofactors.setdefault(rho, {})
        coefficient /= c * c - d * d * m
        for radicand, sign in _denested(a * c + b * d * m, a * d + b * c, m):
            add_root(cofactor, radicand, sign * coefficient * c)
            add_root(cofactor, radicand * m, -sign * coefficient * d)

    for atom, coefficient in expanded(terms).items():
        if type(atom) is Nested:
            add(mpq(atom.a), mpq(atom.b), atom.m, coefficient)
        else:
            add_term(cofactors[None], atom, coefficient)

    result: Terms = {}
    for rho, cofactor in cofactors.items():
        merged: Terms = {}
        for radicand, coefficient in cofactor.items():
            representative, factor = classes.split(radicand)
            add_term(merged, representative, coefficient * factor)
        if rho is None:
            result.update(merged)
        else:
            for radicand, coefficient in merged.items():
                add_nested(result, rho[0] * radicand, rho[1] * radicand, rho[2], coefficient)
    return result


def _denested(a: Rational, b: Rational, m: int) -> list[tuple[Rational, int]]:
    """√(a + b√m) as two signed plain roots, when a² − b²m is the square of a rational."""
    norm = a * a - b * b * m
    root = mpq(isqrt(norm.numerator), isqrt(norm.denominator))
    return [((a + root) / 2, 1), ((a - root) / 2, 1 if b > 0 else -1)]
