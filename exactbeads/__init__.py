"""Certified optimal release schedules for agents that share a path. The names listed here are the public ones."""

from exactbeads.api import check, forbidden, solve, sweep, verify
from exactbeads.arrangement import Arrangement
from exactbeads.formats.certificate_json import write_certificate
from exactbeads.formats.reading import read
from exactbeads.formats.schedules import read_schedule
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
from exactbeads.reduction import reduce

__version__ = "0.1.0"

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
    "write_certificate",
]
