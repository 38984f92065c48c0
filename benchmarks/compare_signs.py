"""The largest sum of roots whose sign is decided rightly in the time limit, building the sum included."""

import random
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.harness import Options, apart, table, timed

_PRIME = 2**62 - 57


def _terms(sqrt: Callable[[Any], Any], nested: bool, count: int) -> list[Any]:
    """They add up to zero, and those that cancel stand far apart."""
    draw = random.Random(count)
    if nested:
        tops = [draw.randrange(10**6, 10**7) for _ in range(max(1, count // 3))]
        halves = [sqrt(a + sign * sqrt(2)) for sign in (1, -1) for a in tops]
        return halves + [-sqrt(2 * a + 2 * sqrt(a * a - 2)) for a in tops]
    radicands = [draw.randrange(10**17, 10**18) for _ in range(count // 2)]
    return [sqrt(r * _PRIME**2) for r in radicands] + [-sqrt(r) * _PRIME for r in radicands]


def decide(solver: str, nested: bool, count: int, hair: int) -> float | None:
    """The seconds taken, or None for a wrong or missing answer. The true sign is `hair`."""
    if solver == "exactbeads":
        from exactbeads import sqrt

        def right() -> bool:
            return (sum(_terms(sqrt, nested, count)) + hair * (sqrt(10**120 + 1) - 10**60)).sign() == hair
    elif solver == "sympy":
        import sympy

        def right() -> bool:
            total = sympy.Add(*_terms(sympy.sqrt, nested, count), hair * (sympy.sqrt(10**120 + 1) - 10**60))
            return bool(total.evalf(5, maxn=500, strict=True) > 0 if hair else total.equals(0))
    else:
        from flint.types import _gr

        field = (_gr.gr_real_qqbar_ctx if solver == "FLINT qqbar" else _gr.gr_real_ca_ctx).new()

        def right() -> bool:
            terms = _terms(lambda x: field(x).sqrt(), nested, count)
            total = sum(terms, field(0)) + hair * (field(10**120 + 1).sqrt() - field(10**60))
            return bool(total.sgn() == field(hair))

    seconds, correct = timed(right)
    return seconds if correct else None


def _largest(solver: str, nested: bool, hair: int, options: Options) -> int:
    count, reached, seconds = 2, 0, 0.0
    while count <= (64 if options.quick else 1 << 22):
        found = apart(decide, solver, nested, count, hair, limit=options.limit)
        if found is None or found > options.limit:
            break
        reached, seconds = count, found
        count *= 8 if solver == "exactbeads" and seconds < options.limit / 50 else 2
    return reached


def run(options: Options) -> None:
    solvers = ["sympy", "FLINT qqbar", "FLINT ca", "exactbeads"]

    def rows() -> Iterator[list[Any]]:
        for hair, name in ((0, "zero"), (1, "1e-60 from zero")):
            for nested in (False, True):
                *peers, ours = (_largest(solver, nested, hair, options) for solver in solvers)
                yield [f"{'nested' if nested else 'plain'}, {name}", *peers, ours, ours / max(1, *peers)]

    table(f"Roots in a sum whose sign is decided in {options.limit:g} s", ["sum", *solvers, "ratio"], rows())
