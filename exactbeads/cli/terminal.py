"""Results to standard output; notes and progress to standard error."""

import codecs
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from exactbeads.formats.results_json import to_text
from exactbeads.model.result import Progress, ratio
from exactbeads.reals import Rational, Real
from exactbeads.reals.text import closed_form, decimal

NO, BAD_INPUT, BUG, INTERRUPTED = 1, 2, 70, 130

_ASCII = {"√": "sqrt", "…": "...", "×": "x", "≈": "~", "≤": "<=", "≥": ">=", "±": "+-", "−": "-"}


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """For terminals whose encoding lacks our signs."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(_ASCII.get(sign, "?") for sign in error.object[error.start : error.end]), error.end


codecs.register_error("exactbeads.ascii", _spelled_out)


def note(text: str) -> None:
    """One line. A control character from a user's file is shown, not obeyed."""
    print("".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text), file=sys.stderr)


def print_json(document: dict[str, Any]) -> None:
    sys.stdout.write(to_text(document))


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    """Labelled paragraphs, wrapped beside their labels."""
    for label, text in rows:
        for line in textwrap.wrap(text, 96, break_long_words=False, break_on_hyphens=False):
            print(f"{label:<12}{line}")
            label = ""


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip())


def number(value: Real, digits: int = 10) -> str:
    """The decimal, and the closed form too where there is a short one."""
    text = decimal(value, digits)
    form = closed_form(value) if text.endswith("…") else None
    return f"{text} = {form}" if form and len(form) <= 40 else text


def point(position: Sequence[Real | Rational]) -> str:
    largest = max(abs(Real(x)) for x in position) / 10**12
    return "(" + ", ".join(format(Real(x) if abs(Real(x)) > largest else Real(0), ".7g") for x in position) + ")"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """On a terminal, one live line once the work has taken a second."""
    live: Any = None

    def show(progress: Progress) -> None:
        nonlocal live
        if progress.seconds < 1:
            return
        if live is None:
            from rich.console import Console

            live = Console(stderr=True, highlight=False).status("")
            live.start()
        small, large = sorted((progress.best, progress.bound))
        gap = f"{ratio(large - small, small):.3%}" if small else "open"
        live.update(f"{progress.seconds:.0f} s  best {progress.best:.8g}  bound {progress.bound:.8g}  gap {gap}")

    try:
        yield show if sys.stderr.isatty() else None
    finally:
        if live is not None:
            live.stop()
