"""Reals for people: correctly rounded decimals, short closed forms, and sympy expressions."""

import math
import re
from decimal import ROUND_CEILING, Context, Decimal
from functools import cache
from typing import Any

from gmpy2 import gcd, is_square, isqrt, mpq, mpz, primorial

from exactbeads.reals.atoms import Nested, Terms, add_term, expanded, runs
from exactbeads.reals.canonical import canonical
from exactbeads.reals.rational import Rational, fixed_point, rational_text
from exactbeads.reals.real import Real

_SHORT_TERMS = 5
_SHORT_LENGTH = 60
_SPEC = re.compile(r"(.*?)(?:\.([0-9]+))?([eEfFgG%]?)", re.DOTALL)


def exponent10(value: Real) -> int:
    """floor(log10 |value|), for a value that is not zero."""
    size = abs(value)
    bits, low, _ = size._first_enclosure()
    while low < 1 << 16:
        bits = 2 * bits + 128
        low, _ = size.enclose(bits)
    exponent = math.floor((low.bit_length() - 1 - bits) * math.log10(2)) - 1
    while size >= mpq(10) ** (exponent + 1):
        exponent += 1
    return exponent


def significant(value: Real, digits: int) -> Decimal:
    """The value rounded to so many significant digits, half to even."""
    if not value:
        return Decimal(0)
    places = digits - 1 - exponent10(value)
    scaled = mpz(round(value * mpq(10) ** places))
    if abs(scaled) == mpz(10) ** digits:
        scaled, places = scaled // 10, places - 1
    return Decimal(f"{scaled}e{-places}")


def decimal_text(value: Real, digits: int = 30) -> str:
    """So many significant digits, without zeros at the end."""
    rounded = significant(value, digits)
    mantissa, e, exponent = format(rounded, "f" if -7 < rounded.adjusted() < 30 else "e").partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def decimal(value: Real | Rational, digits: int = 10) -> str:
    """Rounded for people, and marked with … unless that is exact."""
    number = Real(value)
    return format(number, f".{digits}g") + ("" if number == mpq(significant(number, digits)) else "…")


def percent_up(share: float) -> str:
    """Rounded up to three digits, so that the words claim no more than the proof."""
    return f"{Context(3, ROUND_CEILING).create_decimal(repr(share)).scaleb(2).normalize():f}%"


def formatted(value: Real, spec: str) -> str:
    """format() for a Real. It is rounded here, exactly; Decimal only lays the digits out."""
    layout, precision, kind = _SPEC.fullmatch(spec).groups("")  # type: ignore[union-attr]
    if not precision and not kind:
        return format(str(value), layout)
    digits = int(precision or 6)
    if kind in ("f", "F", "%"):
        places = digits + 2 * (kind == "%")
        rounded = Decimal(fixed_point(round(value * mpz(10) ** places), places))
    elif kind in ("e", "E"):
        rounded = significant(value, digits + 1) if value else Decimal(f"0e-{digits}")
    else:
        rounded = Decimal(decimal_text(value, max(digits, 1)))
    return format(rounded, f"{layout}.{digits}{kind or 'g'}")


@cache
def _small_primes() -> int:
    return primorial(2000)  # type: ignore[no-any-return]


def _square_part(number: int) -> int:
    """An s with s² dividing the number: the largest one, unless big primes hide it."""
    root, rest = mpz(1), mpz(number)
    once = gcd(rest, _small_primes())
    while once > 1:
        rest //= once
        twice = gcd(rest, once)
        rest //= twice
        root *= twice
        once = gcd(rest, twice)
    return root * isqrt(rest) if is_square(rest) else root  # type: ignore[no-any-return]


def _tidied(terms: Terms) -> Terms:
    """Squares pulled out of the roots, and the terms in a fixed order: rational, plain, nested."""
    result: Terms = {}
    for atom, coefficient in terms.items():
        if type(atom) is Nested:
            inner = _square_part(atom.m)
            a, b = atom.a, atom.b * inner
            root = _square_part(gcd(a, b))
            add_term(result, Nested(a // root**2, b // root**2, atom.m // inner**2), coefficient * root)
        else:
            root = _square_part(atom)
            add_term(result, atom // root**2, coefficient * root)
    return dict(sorted(result.items(), key=lambda term: (type(term[0]) is Nested, term[0])))


def simplified(terms: Terms) -> Terms:
    """The shorter of the canonical form and the given one, tidied."""
    given = _tidied(expanded(terms))
    return min(_tidied(canonical(given)), given, key=lambda form: (_nested_count(form), len(form)))


def _nested_count(terms: Terms) -> int:
    return sum(type(atom) is Nested for atom in terms)


def signed_sum(parts: list[str]) -> str:
    return parts[0] + "".join(f" - {part[1:]}" if part[0] == "-" else f" + {part}" for part in parts[1:])


def closed_form(value: Real) -> str | None:
    """Such as "10 + √2/2", or None if there is no short form."""
    if sum(stop - start for _, start, stop, _ in runs(value._terms)) > 20_000:
        return None
    terms = canonical(value._terms)
    if len(terms) > 4 * _SHORT_TERMS:
        return None
    terms = simplified(value._terms)
    if set(terms) <= {1}:
        text = _rational_form(terms.get(1, mpq(0)))
    else:
        text = signed_sum([_term_form(atom, c) for atom, c in terms.items()])
    return text if len(terms) <= _SHORT_TERMS and len(text) <= _SHORT_LENGTH else None


def _rational_form(value: Rational) -> str:
    return min(str(value), rational_text(value), key=len)


def _term_form(atom: Any, coefficient: Rational) -> str:
    if atom == 1:
        return _rational_form(coefficient)
    if type(atom) is Nested:
        inner = [str(mpz(atom.a))] * bool(atom.a) + [_term_form(atom.m, mpq(atom.b))]
        root = f"√({signed_sum(inner)})"
    else:
        root = f"√{mpz(atom)}"
    top, bottom = coefficient.numerator, coefficient.denominator
    return {1: "", -1: "-"}.get(top, str(top)) + root + (f"/{bottom}" if bottom != 1 else "")


def to_sympy(value: Real) -> Any:
    import sympy

    def root(atom: Any) -> Any:
        if type(atom) is Nested:
            return sympy.sqrt(int(atom.a) + int(atom.b) * root(atom.m))
        return sympy.sqrt(sympy.Integer(int(atom)))

    terms = simplified(value._terms).items()
    return sympy.Add(*(sympy.Rational(int(c.numerator), int(c.denominator)) * root(x) for x, c in terms))
