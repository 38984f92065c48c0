"""Users' numbers as exact rationals. Text means the decimal written; a float means its shortest repr."""

import numbers
import re
from decimal import Decimal
from typing import Any, TypeAlias

from gmpy2 import mpq, mpz

from exactbeads.reals.errors import InputError, LimitError, quoted

Rational: TypeAlias = Any  # gmpy2.mpq, which mixes with int

MAX_DIGITS = 2_000
MAX_EXPONENT = 1_000
_TOO_LONG = mpz(10) ** MAX_DIGITS

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def rational(value: object) -> Rational:
    """The exact value of an int, float, Fraction, Decimal, mpq, or text such as "2.3" or "1/3"."""
    if isinstance(value, str):
        top, slash, bottom = value.replace("−", "-").partition("/")
        if not slash:
            return _decimal(top, value)
        divisor = _decimal(bottom, value)
        if not divisor:
            raise InputError(f"{quoted(value)} divides by zero")
        return _decimal(top, value) / divisor
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return _decimal(str(value), str(value))
    raise InputError(f"{quoted(value)} is not a number")


def bounded(value: Rational) -> Rational:
    """The value, unless it is too long to be written as a fraction and read back."""
    if abs(value.numerator) >= _TOO_LONG or value.denominator >= _TOO_LONG:
        raise LimitError(f"a number is past the limit of {MAX_DIGITS:,} digits")
    return value


def _decimal(text: str, whole: str) -> Rational:
    match = _DECIMAL.fullmatch(text.strip())
    if not match or not (match[2] or match[3]):
        finite = "finite " if text.strip().lower().lstrip("+-") in ("nan", "inf", "infinity") else ""
        raise InputError(f"{quoted(whole)} is not a {finite}number")
    sign, before, after, exponent = match.groups("")
    if len(before) + len(after) > MAX_DIGITS:
        raise LimitError(f"{quoted(whole)} is past the limit of {MAX_DIGITS:,} digits")
    if len(exponent) > 12 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise LimitError(f"the exponent of {quoted(whole)} is past the limit of ±{MAX_EXPONENT:,}")
    value = mpz(before + after, 10) * mpq(10) ** (int(exponent or 0) - len(after))
    return -value if sign == "-" else value


def decimal_places(value: Rational) -> int | None:
    """How many decimal places spell the value exactly, or None if no number of them does."""
    rest = value.denominator
    twos = rest.bit_scan1()
    rest >>= twos
    fives = 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return int(max(twos, fives)) if rest == 1 else None


def fixed_point(scaled: int, places: int) -> str:
    """The text of scaled / 10**places."""
    digits = str(abs(mpz(scaled))).rjust(places + 1, "0")
    return "-" * (scaled < 0) + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)


def rational_text(value: Rational) -> str:
    """Text that `rational` reads back as the same value: a decimal where there is one, else a fraction."""
    places = decimal_places(value)
    if places is None or max(places, len(str(value))) > MAX_EXPONENT:
        return str(value)
    scaled = (value * mpz(10) ** places).numerator
    plain = fixed_point(scaled, places)
    if len(plain) <= 40:
        return plain
    digits = str(scaled).rstrip("0")
    return min(plain, f"{digits}e{len(str(scaled)) - len(digits) - places}", key=len)
