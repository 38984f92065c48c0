"""Helpers that tests import."""

import json
import os
from pathlib import Path

import pytest

import exactbeads as eb
from exactbeads.formats.certificate_json import certificate_to_json
from exactbeads.formats.problem_json import problem_from_json

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
EFFORT = int(os.environ.get("EXACTBEADS_EFFORT", "1"))

CROSSING = [(0, 0), (10, 0), (10, 5), (5, 5), (5, -5)]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def shared_cases(name):
    """The cases of ../shared/cases/NAME.json as pytest parameters; one skipped one if it is absent."""
    if not SHARED.is_dir():
        return [pytest.param(None, marks=needs_shared)]
    cases = json.loads((SHARED / "cases" / f"{name}.json").read_text())["cases"]
    return [pytest.param(case, id=f"{k}-{case.get('name') or case.get('file') or ''}") for k, case in enumerate(cases)]


def agrees(value, text, digits=28):
    return abs(value - eb.Real(text)) <= abs(eb.Real(text)) / 10**digits


def problem_of(case):
    """The problem of a shared case: given inline, or as a file with its options."""
    if "input" in case:
        return problem_from_json(case["input"])
    return eb.read(SHARED / "data" / case["file"], **{key: case[key] for key in ("columns", "separation", "closed")})


def certified(problem, **options):
    """Solve with no time limit, and see that the certificate checks after a trip through JSON."""
    result = eb.solve(problem, time_limit=None, **options)
    verdict = eb.check(json.loads(json.dumps(certificate_to_json(result.certificate))), problem)
    assert verdict.valid, verdict.reason
    return result
