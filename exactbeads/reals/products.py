"""Products, reciprocals and roots of sums of roots, where the result is again such a sum."""

from gmpy2 import is_square, isqrt, mpq

from exactbeads.reals.atoms import Nested, Prefix, Terms, add_nested, add_root, expanded
from exactbeads.reals.canonical import canonical
from exactbeads.reals.errors import LimitError, NotRepresentableError

MAX_PRODUCT_TERMS = 4_000_000


def product(left: Terms, right: Terms) -> Terms:
    try:
        return _product(expanded(left), expanded(right))
    except NotRepresentableError:
        return _product(canonical(left), canonical(right))


def _product(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > MAX_PRODUCT_TERMS:
        raise LimitError(f"this product is past the limit of {MAX_PRODUCT_TERMS:,} terms")
    result: Terms = {}
    for x, first in left.items():
        for y, second in right.items():
            coefficient = first * second
            if type(x) is Nested and type(y) is Nested:
                if not is_square(x.m * y.m):
                    raise NotRepresentableError(
                        "a product of nested roots over different inner roots is not a Real; "
                        "use sympy.sympify(x) or float(x)"
                    )
                b = y.b * mpq(isqrt(x.m * y.m), x.m)
                add_nested(result, x.a * y.a + x.b * b * x.m, x.a * b + x.b * y.a, x.m, coefficient)
            elif type(x) is Nested or type(y) is Nested:
                nested, plain = (x, y) if type(x) is Nested else (y, x)
                add_nested(result, nested.a * plain, nested.b * plain, nested.m, coefficient)
            else:
                add_root(result, x * y, coefficient)
    return result


def reciprocal(terms: Terms) -> Terms:
    terms = canonical(terms)
    if not terms:
        raise ZeroDivisionError("division by zero")
    if len(terms) == 1 and 1 in terms:
        return {1: 1 / terms[1]}
    if len(terms) > 2 or (len(terms) == 2 and any(type(atom) is Nested for atom in terms)):
        raise NotRepresentableError(
            "a Real divides only by one root or a sum of two plain roots; use sympy.sympify(x) or float(x)"
        )
    # Multiplying by the conjugate leaves a simpler divisor: (x + y)(x − y), or the square of a lone root.
    conjugate = {atom: sign * c for (atom, c), sign in zip(terms.items(), (1, -1))}
    return product(conjugate, reciprocal(product(terms, conjugate)))


def square_root(terms: Terms) -> Terms | None:
    """The root, or None if the value is negative."""
    if not _is_quadratic(terms):
        terms = canonical(terms)
        if not _is_quadratic(terms):
            raise NotRepresentableError(
                "a Real holds the root of a rational or of a + b√m, and no deeper; use sympy.sympify(x)"
            )
    a, b, m = terms.get(1, 0), 0, 2
    for atom in terms:
        if atom != 1:
            b, m = terms[atom], atom
    if (a < 0 or b < 0) and a * abs(a) + b * abs(b) * m < 0:
        return None
    result: Terms = {}
    add_nested(result, a, b, m, 1)
    return result


def _is_quadratic(terms: Terms) -> bool:
    kinds = set(map(type, terms))
    return len(terms) - (1 in terms) <= 1 and Nested not in kinds and Prefix not in kinds
