"""The exact JSON form of a Real: a sum such as "10 + 1/2*sqrt(2) - 3*s1".

A name stands for a long sum of plain roots, written once under the document's "sums" key as a list of
radicands. The reader is a fixed grammar with bounded numbers: nothing is evaluated.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from gmpy2 import is_square, isqrt, mpq, mpz

from exactbeads.reals.atoms import Nested, Prefix, RootTable, Terms, add_nested, add_root, add_term, runs
from exactbeads.reals.errors import InputError, quoted
from exactbeads.reals.rational import Rational, rational
from exactbeads.reals.real import Real, from_terms
from exactbeads.reals.text import decimal_text, signed_sum, simplified

_INLINE_ROOTS = 40
_WHOLE = "[0-9]{1,200000}+"
_RATIO = f"{_WHOLE}(?:/{_WHOLE})?"
_TERM = re.compile(
    rf"(?P<sign>[+-]?)(?:(?:(?P<factor>{_RATIO})\*)?(?:(?P<name>s[0-9]{{1,9}})|sqrt\((?:(?P<plain>{_RATIO})"
    rf"|(?P<a>-?{_WHOLE}(?=[+-]))?(?P<inner_sign>[+-]?)(?:(?P<b>{_WHOLE})\*)?sqrt\((?P<m>{_WHOLE})\))\))"
    rf"|(?P<number>{_RATIO}))(?=[+-]|\Z)"
)
_RADICAND = re.compile(_RATIO)


def encode(document: dict[str, Any], *, decimals: bool = True) -> dict[str, Any]:
    """The document with each Real in it as {"decimal", "exact"}, or as its exact form alone.

    "sums" is added if any are named.
    """
    cuts: dict[RootTable, set[int]] = defaultdict(set)
    for real in _reals(document):
        for table, start, stop, _ in _long_runs(real):
            cuts[table] |= {start, stop}
    pieces = {table: list(pairwise(sorted(places))) for table, places in cuts.items()}
    names: dict[tuple[RootTable, int], str] = {}
    sums: dict[str, list[str]] = {}

    def exact(real: Real) -> str:
        long_runs = _long_runs(real)
        rest = {atom: c for atom, c in real._terms.items() if not long_runs or type(atom) is not Prefix}
        parts = [_term_text(atom, c) for atom, c in simplified(rest).items()]
        for table, start, stop, weight in long_runs:
            for first, last in pieces[table]:
                if start <= first < stop:
                    name = names.setdefault((table, first), f"s{len(names) + 1}")
                    if name not in sums:
                        sums[name] = [str(mpq(radicand)) for radicand in table.radicands[first:last]]
                    parts.append(_times(weight, name))
        return signed_sum(parts) if parts else "0"

    written: dict[Any, tuple[str, str]] = {}

    def convert(value: Any) -> Any:
        if isinstance(value, Real):
            key = frozenset(value._terms.items())
            if key not in written:
                written[key] = decimal_text(value) if decimals else "", exact(value)
            return dict(zip(("decimal", "exact"), written[key])) if decimals else written[key][1]
        if isinstance(value, dict):
            return {key: convert(item) for key, item in value.items()}
        return [convert(item) for item in value] if _may_hold_reals(value) else value

    result: dict[str, Any] = convert(document)
    return {**result, "sums": sums} if sums else result


def _may_hold_reals(value: Any) -> bool:
    # Proofs hold long lists of plain integers.
    return isinstance(value, list | tuple) and not set(map(type, value)) <= {int, str}


def _reals(value: Any) -> Iterator[Real]:
    if isinstance(value, Real):
        yield value
    elif isinstance(value, dict) or _may_hold_reals(value):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _reals(item)


def _long_runs(real: Real) -> list[tuple[RootTable, int, int, Rational]]:
    found = runs(real._terms)
    return found if sum(stop - start for _, start, stop, _ in found) > _INLINE_ROOTS else []


def _times(coefficient: Rational, text: str) -> str:
    return {1: "", -1: "-"}.get(coefficient, f"{coefficient}*") + text


def _term_text(atom: Any, coefficient: Rational) -> str:
    if type(atom) is Nested:
        inner = [str(mpz(atom.a))] * bool(atom.a) + [_term_text(atom.m, mpq(atom.b))]
        return _times(coefficient, f"sqrt({signed_sum(inner)})")
    return str(coefficient) if atom == 1 else _times(coefficient, f"sqrt({mpz(atom)})")


class Reader:
    """Reads the numbers of one document: plain numbers, exact forms, and {"exact": ...} objects."""

    def __init__(self, sums: Any = None) -> None:
        if sums is not None and not isinstance(sums, dict):
            raise InputError('"sums" must be an object')
        self._sums = sums or {}
        self._tables: dict[str, RootTable] = {}

    def read(self, value: Any) -> Real:
        if isinstance(value, dict):
            if not isinstance(value.get("exact"), str):
                raise InputError('a number written as an object needs text under "exact"')
            return self._expression(value["exact"])
        if isinstance(value, str) and re.search("sqrt|s[0-9]| [+-] ", value):
            return self._expression(value)
        return value if isinstance(value, Real) else Real(rational(value))

    def _expression(self, text: str) -> Real:
        compact, position = re.sub(r" ?([-+*]) ?", r"\1", text.strip()), 0
        terms: Terms = {}
        while position < len(compact) or not compact:
            match = _TERM.match(compact, position)
            if not match:
                raise InputError(f"{quoted(text)} is not a number or a sum such as 10 + 1/2*sqrt(2)")
            self._add(terms, match)
            position = match.end()
        return from_terms(terms)

    def _add(self, terms: Terms, match: re.Match[str]) -> None:
        factor = _ratio(match["factor"] or match["number"] or "1") * (-1 if match["sign"] == "-" else 1)
        if match["name"]:
            table = self._table(match["name"])
            add_term(terms, Prefix(table, len(table.radicands)), factor)
        elif match["m"]:
            a, m = mpz(match["a"] or "0", 10), mpz(match["m"], 10)
            b = mpz(match["b"] or "1", 10) * (-1 if match["inner_sign"] == "-" else 1)
            if a * abs(a) + b * abs(b) * m < 0:
                raise InputError(f"{quoted(match[0])} takes the root of a negative number")
            if is_square(m):
                a, b = a + b * isqrt(m), mpz(0)
            add_nested(terms, a, b, m, factor)
        else:
            add_root(terms, _ratio(match["plain"] or "1"), factor)

    def _table(self, name: str) -> RootTable:
        if name not in self._tables:
            listed = self._sums.get(name)
            if not isinstance(listed, list) or not listed:
                raise InputError(f'the sum {name} is used, but is not listed under "sums"')
            if not all(isinstance(text, str) and _RADICAND.fullmatch(text) for text in listed):
                raise InputError(f'the sum {name} must list radicands as text, such as "12" or "3/4"')
            radicands = [_ratio(text) if "/" in text else mpz(text, 10) for text in listed]
            if not all(radicands):
                raise InputError(f"the sum {name} lists a radicand of 0")
            self._tables[name] = RootTable(radicands)
        return self._tables[name]


def _ratio(text: str) -> Rational:
    top, _, bottom = text.partition("/")
    if bottom and not mpz(bottom, 10):
        raise InputError(f"{quoted(text)} divides by zero")
    return mpq(mpz(top, 10), mpz(bottom or "1", 10))
