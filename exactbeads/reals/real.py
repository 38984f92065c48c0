"""Real: a rational combination of roots √r and √(a + b√m), with an exact sign.

Representation: terms (see atoms.py), never changed after construction and not kept canonical.
Cost: adding up n values takes linear time, also one by one. A comparison tries cached 128-bit enclosures,
then the canonical form, which settles zero, and then more precision, which settles everything else.
"""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import isqrt_rem, mpq, mpz

from exactbeads.reals import products
from exactbeads.reals.atoms import Terms, enclose, magnitude
from exactbeads.reals.canonical import canonical
from exactbeads.reals.errors import InputError, LimitError
from exactbeads.reals.rational import Rational, rational

_FIRST_BITS = 128
_LAZY_TERMS = 200
_NOUGHT, _ONE = mpq(0), mpq(1)
MAX_SIGN_WORK = 1 << 29  # terms × bits of precision
MAX_SIGN_BITS = 1 << 22


class Real:
    """An exact real number. Text and floats mean the decimal that they show.

    >>> sqrt(5 + 2 * sqrt(6)) == sqrt(2) + sqrt(3)
    True
    >>> print(10 + 1 / sqrt(2), format(Real("1/3"), ".5f"))
    10 + √2/2 0.33333
    """

    __slots__ = ("_enclosure", "_pending", "_plain", "_terms")
    _terms: Terms
    _plain: Rational | None  # the value, if the terms hold no root: the commonest case, which has short cuts
    _enclosure: tuple[int, int, int] | None
    _pending: tuple[Real, Terms, int] | None  # instead of terms: an earlier sum, and what to add with which sign

    def __new__(cls, value: Number = 0) -> Real:
        if isinstance(value, Real):
            return value
        if isinstance(value, str) and "sqrt" in value:
            from exactbeads.reals.codec import Reader

            return Reader().read(value)
        number = value if type(value) is mpq else mpq(value) if type(value) is int else rational(value)
        return _from_rational(number)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_terms, (self._terms,)

    # Sign and order

    def enclose(self, bits: int) -> tuple[int, int]:
        """Integers with low ≤ self · 2**bits ≤ high, a few units apart."""
        low, high = enclose(self._terms, max(bits, 0))
        return (low, high) if bits >= 0 else (low >> -bits, -(-high >> -bits))

    def _first_enclosure(self) -> tuple[int, int, int]:
        if self._enclosure is None:
            bits = max(0, _FIRST_BITS - magnitude(self._terms))
            self._enclosure = bits, *enclose(self._terms, bits)
        return self._enclosure

    def sign(self) -> int:
        """−1, 0 or 1."""
        if self._plain is not None:
            return 1 if self._plain > 0 else -1 if self._plain else 0
        if len(self._terms) <= 1:
            return next((1 if c > 0 else -1 for c in self._terms.values()), 0)
        bits, low, high = self._first_enclosure()
        if low <= 0 <= high:  # the canonical form expands long sums, so it is worth one more try without
            low, high = enclose(self._terms, bits + 2 * _FIRST_BITS)
        if low <= 0 <= high:
            terms, extra = canonical(self._terms), 2 * _FIRST_BITS
            if not terms:
                return 0
            while low <= 0 <= high:
                extra *= 2
                if extra > MAX_SIGN_BITS or extra * len(terms) > MAX_SIGN_WORK:
                    raise LimitError(f"a sum of roots is not zero, but its sign needs over {extra:,} bits")
                low, high = enclose(terms, bits + extra)
        return 1 if low > 0 else -1

    def _compare(self, other: object, holds: Callable[[Any, Any], bool]) -> bool:
        if self._plain is not None:
            theirs = other._plain if type(other) is Real else other if type(other) is int else None
            if theirs is not None:
                return holds(self._plain, theirs)
        if isinstance(other, float) and not math.isfinite(other):
            return holds(0, other)
        that = _operand(other)
        if that is None:
            return NotImplemented  # type: ignore[no-any-return]
        if not that._terms:
            return holds(self.sign(), 0)
        if self._terms == that._terms:
            return holds(0, 0)
        bits, low, high = self._first_enclosure()
        their_bits, their_low, their_high = that._first_enclosure()
        mine, yours = max(0, their_bits - bits), max(0, bits - their_bits)
        if high << mine < their_low << yours:
            return holds(-1, 0)
        if low << mine > their_high << yours:
            return holds(1, 0)
        return holds((self - that).sign(), 0)

    def __eq__(self, other: object) -> bool:
        return self._compare(other, operator.eq)

    def __lt__(self, other: Number) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Number) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Number) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Number) -> bool:
        return self._compare(other, operator.ge)

    def __bool__(self) -> bool:
        return self.sign() != 0

    def __hash__(self) -> int:
        exact = self.as_rational()
        if exact is not None:
            return hash(exact)
        try:
            return hash(float(self))
        except OverflowError:
            return hash(math.floor(self))

    # Arithmetic

    def _plus(self, other: object, sign: int) -> Real:
        that = _operand(other)
        if that is None:
            return NotImplemented  # type: ignore[no-any-return]
        if self._plain is not None and that._plain is not None:
            return _from_rational(self._plain + that._plain if sign > 0 else self._plain - that._plain)
        if self._pending is None and len(self._terms) < _LAZY_TERMS:
            return from_terms(_add_into(self._terms.copy(), that._terms, sign))
        # Copying a long sum for each new term would make sum() quadratic.
        real = object.__new__(Real)
        real._plain, real._enclosure, real._pending = None, None, (self, that._terms, sign)
        return real

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Terms:
            """Reached only for a slot that is not set: work out the terms of a sum that was put off."""
            if name != "_terms":
                raise AttributeError(f"a Real has no attribute {name!r}")
            earlier, additions = self, []
            while pending := earlier._pending:
                earlier = pending[0]
                additions.append(pending[1:])
            terms = earlier._terms.copy()
            for more, sign in reversed(additions):
                _add_into(terms, more, sign)
            self._terms, self._pending = terms, None
            return terms

    def _scaled(self, factor: Rational) -> Real:
        if self._plain is not None:
            return _from_rational(self._plain * factor)
        return from_terms({atom: c * factor for atom, c in self._terms.items()} if factor else {})

    def __add__(self, other: Number) -> Real:
        return self._plus(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Number) -> Real:
        return self._plus(other, -1)

    def __rsub__(self, other: Number) -> Real:
        return (-self)._plus(other, 1)

    def __neg__(self) -> Real:
        return self._scaled(-1)

    def __pos__(self) -> Real:
        return self

    def __abs__(self) -> Real:
        return -self if self.sign() < 0 else self

    def __mul__(self, other: Number) -> Real:
        if type(other) is int or type(other) is mpq:
            return self._scaled(other)
        that = _operand(other)
        if that is None:
            return NotImplemented
        for one, two in ((self, that), (that, self)):
            if (factor := two._plain) is not None:
                return one._scaled(factor)
        return from_terms(products.product(self._terms, that._terms))

    __rmul__ = __mul__

    def __truediv__(self, other: Number) -> Real:
        that = _operand(other)
        if that is None:
            return NotImplemented
        if divisor := that._plain:
            return self._scaled(1 / divisor)
        return self * from_terms(products.reciprocal(that._terms))

    def __rtruediv__(self, other: Number) -> Real:
        that = _operand(other)
        return NotImplemented if that is None else that / self

    def __pow__(self, exponent: int) -> Real:
        if not isinstance(exponent, int):
            return NotImplemented
        if exponent <= 0:
            return 1 / self**-exponent if exponent else Real(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __floordiv__(self, other: Number) -> int:
        """The exact floor of the quotient, also where the quotient is no Real."""
        that = _operand(other)
        if that is None:
            return NotImplemented
        top, bottom = self._plain, that._plain
        if top is not None and bottom:
            return int(top // bottom)
        if that.sign() <= 0:
            if not that:
                raise ZeroDivisionError("division by zero")
            return -self // -that
        bits = 64 - magnitude(that._terms)
        while True:
            (low, high), (small, large) = self.enclose(bits), that.enclose(bits)
            if small > 0:
                first, last = min(low // small, low // large), max(high // small, high // large)
                if first == last or (last == first + 1 and self < that * last):
                    return int(first)
                if last == first + 1:
                    return int(last)
            bits += max(64, abs(bits))

    def __mod__(self, other: Number) -> Real:
        return self - Real(other) * (self // other)

    # Conversion

    def as_rational(self) -> Rational | None:
        """The value as an mpq, or None if it is irrational."""
        exact = self._plain
        return exact if exact is not None else from_terms(canonical(self._terms))._plain

    def __floor__(self) -> int:
        return self // 1

    def __ceil__(self) -> int:
        return -(-self // 1)

    def __trunc__(self) -> int:
        return math.floor(self) if self.sign() >= 0 else math.ceil(self)

    __int__ = __trunc__

    def __round__(self, places: int | None = None) -> Any:
        if places is not None:
            return Real(round(self * mpq(10) ** places) / mpq(10) ** places)
        raised = self + mpq(1, 2)
        nearest = math.floor(raised)
        return nearest - 1 if nearest % 2 and raised == nearest else nearest

    def __float__(self) -> float:
        """The nearest double."""
        if self._plain is not None:
            return int(self._plain.numerator) / int(self._plain.denominator)
        bits, low, high = self._first_enclosure()
        while True:
            below, above = int(low) / (1 << bits), int(high) / (1 << bits)
            if below == above:
                return above
            if (exact := self.as_rational()) is not None:
                return float(Real(exact))
            bits = 2 * bits + _FIRST_BITS
            low, high = self.enclose(bits)

    def __format__(self, spec: str) -> str:
        from exactbeads.reals.text import formatted

        return formatted(self, spec)

    def __str__(self) -> str:
        from exactbeads.reals.text import closed_form

        return closed_form(self) or f"{self:.15g}…"

    def __repr__(self) -> str:
        return f"<Real {self}>"

    def _sympy_(self) -> Any:
        from exactbeads.reals.text import to_sympy

        return to_sympy(self)

    def to_json(self) -> dict[str, Any]:
        """{"decimal", "exact"}, and "sums" if the exact form names long sums."""
        from exactbeads.reals.codec import encode

        document: dict[str, Any] = encode({"value": self})
        return {**document.pop("value"), **document}

    @staticmethod
    def from_json(value: Any, sums: Any = None) -> Real:
        """Read what `to_json` or a `--json` command wrote. `sums` is that output's key of the same name."""
        from exactbeads.reals.codec import Reader

        return Reader(value.get("sums", sums) if isinstance(value, dict) else sums).read(value)


def from_terms(terms: Terms) -> Real:
    real = object.__new__(Real)
    real._terms, real._enclosure, real._pending = terms, None, None
    real._plain = None if len(terms) > 1 else terms.get(1) if terms else _NOUGHT
    return real


def _from_rational(value: Rational) -> Real:
    real = object.__new__(Real)
    real._terms, real._plain, real._enclosure, real._pending = {1: value} if value else {}, value, None, None
    return real


def _add_into(terms: Terms, more: Terms, sign: int) -> Terms:
    for atom, coefficient in more.items():
        if sign < 0:
            coefficient = -coefficient
        if atom not in terms:
            terms[atom] = coefficient
        elif total := terms[atom] + coefficient:
            terms[atom] = total
        else:
            del terms[atom]
    return terms


def _operand(value: object) -> Real | None:
    if type(value) is Real:
        return value
    if type(value) is mpq or isinstance(value, int):
        return _from_rational(mpq(value))
    return Real(value) if isinstance(value, numbers.Real | Decimal) else None  # type: ignore[arg-type]


def sqrt(value: Number) -> Real:
    """The exact square root of a rational, or of a + b√m.

    >>> print(sqrt(8), sqrt("2.25"), sqrt(2 + sqrt(2)), sep=", ")
    2√2, 3/2, √(2 + √2)
    """
    if type(value) is int and value >= 0:
        root, rest = isqrt_rem(value)
        return from_terms({mpz(value): _ONE}) if rest else _from_rational(mpq(root))
    if (terms := products.square_root(Real(value)._terms)) is None:
        raise InputError(f"{Real(value)} is negative and has no real square root")
    return from_terms(terms)


Number: TypeAlias = Real | int | float | str | Fraction | Decimal
ZERO = Real(0)
