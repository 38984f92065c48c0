"""Whole commands: a small input beside importing sympy, and the one-off cost of compiling."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

from benchmarks.harness import Options, table, timed


def _seconds(*arguments: str, repeats: int = 1, **environment: str) -> float:
    command, variables = [sys.executable, *arguments], {**os.environ, **environment}
    return timed(lambda: subprocess.run(command, capture_output=True, check=True, env=variables), repeats)[0]


def _compiling() -> Iterator[list[Any]]:
    for command in ("forbidden example:coaster --engine fast", "solve example:figure-eight"):
        with tempfile.TemporaryDirectory() as cache:
            first, later = (_seconds("-m", "exactbeads", *command.split(), NUMBA_CACHE_DIR=cache) for _ in range(2))
        yield [command, first, later]


def run(options: Options) -> None:
    sympy = _seconds("-c", "import sympy", repeats=7)
    commands = ["forbidden example:hammer", "solve example:hammer --period 4", "solve example:hammer"]
    times = {c: _seconds("-m", "exactbeads", *c.split(), repeats=7) for c in commands}
    rows = ([command, ours, sympy, sympy / ours] for command, ours in times.items())
    table("A small input", ["command", "s", "import sympy s", "ratio"], rows)
    if not options.quick:
        table("Compiling", ["command", "first run s", "later runs s"], _compiling())
