import json
import math
import pickle
import random
from fractions import Fraction

import pytest
import sympy
from flint.types import _gr
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from support import shared_cases

import exactbeads as eb
from exactbeads import Real, sqrt
from exactbeads.reals.canonical import SquareClasses

QQBAR = _gr.gr_real_qqbar_ctx.new()

# Each term is (coefficient, a, b, m), for coefficient · √(a + b√m). Few choices, so that classes coincide.
terms = st.tuples(
    st.integers(-3, 3), st.integers(-6, 18), st.integers(-4, 4), st.sampled_from([1, 2, 3, 5, 6, 8, 12])
).filter(lambda term: term[1] * abs(term[1]) + term[2] * abs(term[2]) * term[3] >= 0)


def value_of(parts):
    return sum((c * sqrt(a + b * sqrt(m)) for c, a, b, m in parts), Real(0))


reals = st.lists(terms, max_size=4).map(value_of)


@pytest.mark.parametrize("case", shared_cases("identities"))
def test_known_signs(case):
    assert eval(case["expression"], {"sqrt": sqrt}).sign() == case["sign"]


def test_a_zero_that_sympy_calls_negative():
    zero = sum(sqrt(a + sqrt(2)) + sqrt(a - sqrt(2)) - sqrt(2 * a + 2 * sqrt(a * a - 2)) for a in (8, 12))
    assert (zero == 0, zero < 0, bool(zero), hash(zero), str(zero)) == (True, False, False, 0, "0")


@given(st.lists(terms, min_size=1, max_size=3))
def test_sign_agrees_with_flint(parts):
    theirs = sum((c * (QQBAR(a) + b * QQBAR(m).sqrt()).sqrt() for c, a, b, m in parts), QQBAR(0))
    assert QQBAR(value_of(parts).sign()) == theirs.sgn()


@given(terms, st.integers(0, 4), st.integers(1, 3))
def test_a_nested_root_equals_its_disguises(term, x, y):
    _, a, b, m = term
    inner, factor = a + b * sqrt(m), x + y * sqrt(m)
    assert sqrt(inner * factor * factor) == sqrt(inner) * factor
    if a > 0 and (norm := a * a - b * b * m) > 0:
        assert 2 * sqrt(inner) == sqrt(2 * a + 2 * sqrt(norm)) + (1 if b > 0 else -1) * sqrt(2 * a - 2 * sqrt(norm))


def test_thousands_of_roots_cancel_and_a_hair_does_not():
    draw = random.Random(1)
    parts = []
    for _ in range(700):
        r, k, a = draw.randrange(2, 10**12), draw.randrange(2, 10**6), draw.randrange(10, 10**6)
        parts += sqrt(r * k * k), -k * sqrt(r), sqrt(a + sqrt(7)), sqrt(a - sqrt(7)), -sqrt(2 * a + 2 * sqrt(a * a - 7))
    total = sum(parts)
    assert total == 0
    assert (total + sqrt(10**120 + 1) - 10**60).sign() == 1


def test_square_classes_do_not_depend_on_the_primes():
    classes = SquareClasses(primes=[3, 5, 7])
    assert [classes.split(n) for n in (6, 54, 150, 225, 10)] == [(6, 1), (6, 3), (6, 5), (1, 15), (10, 1)]


@given(reals, reals, st.fractions(max_denominator=9, min_value=-5, max_value=5))
def test_laws(x, y, q):
    assert (x + y) * q == q * y + x * mpq(q)
    assert (x - y + y == x) and hash(x - y + y) == hash(x)
    assert [x < y, x == y, x > y].count(True) == 1
    assert math.floor(x) <= x < math.floor(x) + 1
    assert float(x) == float(format(x, ".40e"))
    if y:
        assert 0 <= (x % y) * y.sign() < abs(y)


@given(reals)
def test_round_trips(x):
    assert pickle.loads(pickle.dumps(x)) == x
    assert Real.from_json(json.loads(json.dumps(x.to_json()))) == x
    assert abs(Real(str(sympy.sympify(x).evalf(50, chop=1e-45))) - x) < Real("1e-40")


def test_a_long_sum_is_named_and_reads_back():
    length = eb.Thread([(k, k * k) for k in range(500)]).length
    written = length.to_json()
    assert written["exact"] == "s1"
    assert Real.from_json(written) == length == pickle.loads(pickle.dumps(length))
    assert length == sum(sqrt(1 + (2 * k + 1) ** 2) for k in range(499))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (10 + 1 / sqrt(2), "10 + √2/2"),
        (sqrt(5 + 2 * sqrt(6)), "√2 + √3"),
        (sqrt(8 + 4 * sqrt(2)), "2√(2 + √2)"),
        (Real("2.30"), "2.3"),
        (Real("14/4"), "7/2"),
        (sum(map(sqrt, (2, 3, 5, 7, 11, 13))), "14.9502597243257…"),
    ],
)
def test_text(value, text):
    assert str(value) == text


def test_formats_round_correctly():
    assert format(sqrt(2), ".30f") == "1.414213562373095048801688724210"
    assert [format(Real(x), ".1f") for x in ("0.25", "0.35", "-0.251")] == ["0.2", "0.4", "-0.3"]
    assert format(sqrt(Real("2e-400")), ".3e") == "1.414e-200"
    assert f"{Real('1234.5'):>9,.2f}" == " 1,234.50"


def test_numbers_mean_what_they_show():
    assert Real(2.3) == Real("2.3") == Fraction(23, 10) != Real(Fraction(2.3))
    assert {Real("1/2"), Fraction(1, 2), sqrt(2) * sqrt("1/8")} == {mpq(1, 2)}


@pytest.mark.parametrize(
    "operation",
    [
        lambda: sqrt(sqrt(2) + sqrt(3)),
        lambda: sqrt(2 + sqrt(2)) * sqrt(2 + sqrt(5)),
        lambda: 1 / (sqrt(2) + sqrt(3) + sqrt(5)),
    ],
)
def test_what_cannot_be_held_raises(operation):
    with pytest.raises(eb.NotRepresentableError):
        operation()


@pytest.mark.parametrize(
    "bad",
    ["1e999999999", "9" * 3000, "nan", math.inf, "1/0", "", "1_0", "__import__('os').sqrt(2)", "sqrt(-2)", None, True],
)
def test_bad_numbers_are_refused(bad):
    with pytest.raises(eb.InputError):
        Real(bad)
