"""Checks on the plain values that users pass, with messages that name them."""

import numbers
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import Any

from exactbeads.model.errors import InputError, LimitError, located, quoted
from exactbeads.reals import Rational, Real, rational
from exactbeads.reals.rational import bounded, rational_text


def exact_rational(value: Any) -> Rational:
    if not isinstance(value, Real):
        return bounded(rational(value))
    exact = value.as_rational()
    if exact is None:
        raise InputError(f"{value} is not rational")
    return exact


def positive(value: Any, name: str, *, or_zero: bool = False) -> Rational:
    with located(name):
        number = exact_rational(value)
    if number < 0 or (number == 0 and not or_zero):
        wanted = "0 or more" if or_zero else "above 0"
        raise InputError(f"{name} must be {wanted}, not {rational_text(number)[:40]}")
    return number


def whole(value: Any, name: str, limit: int, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {quoted(value)}")
    if int(value) > limit:
        raise LimitError(f"{name} is past the limit of {limit:,}")
    return int(value)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def listed(values: Any, name: str, limit: int) -> list[Any]:
    """The items of a sequence, iterator or array. An endless iterator is refused at the limit."""
    if not is_list(values) or getattr(values, "ndim", 1) == 0:
        raise InputError(f"{name} must be a list, not {quoted(values)}")
    if hasattr(values, "__len__") and len(values) > limit:
        raise LimitError(f"{len(values):,} {name} are past the limit of {limit:,}")
    if hasattr(values, "dtype") and hasattr(values, "tolist"):
        # Widening a float32 to a double would change its shortest repr.
        narrow = getattr(values.dtype, "kind", "") == "f" and values.dtype.itemsize != 8
        return list((values.astype(str) if narrow else values).tolist())
    items = list(islice(values, limit + 1))
    if len(items) > limit:
        raise LimitError(f"the {name} are past the limit of {limit:,}")
    return items
