"""Problems and schedules as users have stored them. Every release must open them whole; never regenerate them."""

import json

import pytest
from support import ROOT

import exactbeads as eb

FOLDER = ROOT / "tests" / "stored"
GOALS = {
    "thread": {"period": 2},
    "timed": {"beads": 6},
    "junction": {"mix": [2, 1]},
    "intervals": {"window": 25},
    "latencies": {},
}


@pytest.mark.parametrize("name", GOALS)
def test_a_stored_optimum_is_still_feasible_and_optimal(name):
    problem, path = eb.read(FOLDER / f"{name}.problem.json"), FOLDER / f"{name}.schedule.json"
    schedule, certificate = eb.read_schedule(path), eb.solve(problem, time_limit=None, **GOALS[name]).certificate
    assert json.loads(path.read_text())["optimal"]
    assert eb.verify(problem, schedule).feasible
    assert certificate.goal.value_of(schedule) == certificate.bound
