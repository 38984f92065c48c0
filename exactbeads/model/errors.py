"""The errors that the package raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager

from exactbeads.reals.errors import InputError, LimitError, NotRepresentableError, quoted

__all__ = [
    "InputError",
    "InternalError",
    "LimitError",
    "MalformedCertificateError",
    "NotRepresentableError",
    "located",
    "quoted",
]


class MalformedCertificateError(InputError):
    """The file is not a certificate that can be read. A readable but false one is a verdict, not an error."""


class InternalError(RuntimeError):
    """Two independent computations disagree. This is a bug in exactbeads, and no answer is given."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
