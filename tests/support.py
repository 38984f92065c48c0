"""Helpers that tests import."""

import json
import os
from pathlib import Path

import pytest

import exactbeads as eb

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
