"""Numbers and claims as the page and the plots word them."""

from collections.abc import Sequence

from exactbeads.model.result import Result
from exactbeads.reals import Rational, Real
from exactbeads.reals.text import decimal, percent_up


def rounded(value: Real | Rational, digits: int = 6) -> str:
    return decimal(value, digits)


def place_text(position: Sequence[Real | Rational]) -> str:
    noise = max(abs(Real(x)) for x in position) / 10**15
    shown = [f"{Real(x):.8g}" if abs(Real(x)) > noise else "0" for x in position[:6]]
    return f"({', '.join(shown + ['…'] * (len(position) > 6))})"


def headline(result: Result) -> str:
    certificate = result.certificate
    value = f"{certificate.goal.measure.capitalize()} {rounded(certificate.value)}"
    standing = "optimal" if result.optimal else f"within {percent_up(result.gap)} of the best"
    return f"{value}, proved {standing} among {certificate.goal}{certificate.conditions}"


def printable(text: str, most: int = 120) -> str:
    """A user's name for something, on one line, with control characters spelled out."""
    shown = "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)
    return shown if len(shown) <= most else f"{shown[: most - 1]}…"
