"""Fixtures for every test. EXACTBEADS_EFFORT=10 runs ten times as many property examples."""

import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings
from support import EFFORT

from exactbeads import cli as command_line

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60 * EFFORT,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        status = command_line.run(list(map(str, arguments)))
        return Outcome(status, *capsys.readouterr())

    return run
