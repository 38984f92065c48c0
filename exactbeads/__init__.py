"""Certified optimal release schedules for agents that share a path. The names listed here are the public ones."""

from importlib import import_module
from typing import TYPE_CHECKING

from exactbeads.api import check, forbidden, solve, sweep
from exactbeads.formats.certificate_json import write_certificate
from exactbeads.formats.reading import read
from exactbeads.model.certificate import Certificate
from exactbeads.model.errors import (
    InputError,
    InternalError,
    LimitError,
    MalformedCertificateError,
    NotRepresentableError,
)
from exactbeads.model.forbidden import ForbiddenSet
from exactbeads.model.result import CheckResult, Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.thread import Junction, Thread
from exactbeads.model.verdict import Collision, Verdict
from exactbeads.reals import Real, sqrt

__version__ = "0.1.0"

if TYPE_CHECKING:
    from exactbeads.api.verifying import verify, verify_intervals
    from exactbeads.arrangement import Arrangement
    from exactbeads.formats.schedules import read_schedule
    from exactbeads.reduction import reduce
else:
    # Most commands need none of these, and start sooner without them.
    _LATE = {
        "verify": "api.verifying",
        "verify_intervals": "api.verifying",
        "Arrangement": "arrangement",
        "read_schedule": "formats.schedules",
        "reduce": "reduction",
    }

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module 'exactbeads' has no attribute {name!r}")
        return getattr(import_module(f"exactbeads.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return [*globals(), *_LATE]


def _picture(self: object, include: object = None, exclude: object = None) -> dict[str, str]:
    from exactbeads.views import mime_bundle

    return mime_bundle(self)


# Notebooks look for this method. It is attached here, since the model may not import the views.
for _kind in (Thread, Junction, ForbiddenSet, Result):
    _kind._repr_mimebundle_ = _picture  # type: ignore[union-attr]

__all__ = [
    "Arrangement",
    "Certificate",
    "CheckResult",
    "Collision",
    "ForbiddenSet",
    "InputError",
    "InternalError",
    "Junction",
    "LimitError",
    "MalformedCertificateError",
    "NotRepresentableError",
    "Real",
    "Result",
    "Schedule",
    "Thread",
    "Verdict",
    "check",
    "forbidden",
    "read",
    "read_schedule",
    "reduce",
    "solve",
    "sqrt",
    "sweep",
    "verify",
    "verify_intervals",
    "write_certificate",
]
