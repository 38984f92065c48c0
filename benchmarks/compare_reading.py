"""A long CSV read as exact decimals, beside numpy.loadtxt reading it as doubles."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import exactbeads as eb
from benchmarks.harness import Options, agree, table, timed

SPELLINGS = {"6 decimals": "%.6f", "7 digits": "%.7g", "shortest repr": "%s", "numpy.savetxt's": "%.18e"}


def _rows(folder: Path, most: int) -> Iterator[tuple[Any, ...]]:
    walk = np.random.default_rng(0).normal(size=(most, 3)).cumsum(axis=0)
    path = folder / "route.csv"
    for name, count in (("6 decimals", most // 10), *((name, most) for name in SPELLINGS)):
        np.savetxt(path, walk[:count], fmt=SPELLINGS[name], delimiter=",", header="x,y,z", comments="")
        theirs, array = timed(partial(np.loadtxt, path, delimiter=",", skiprows=1), 3)
        ours, thread = timed(partial(eb.read, path), 3)
        grid = thread._grid
        agree([[top / grid.denominator for top in column] for column in grid.columns] == array.T.tolist(), name)
        yield name, count, ours, theirs, ours / theirs


def run(options: Options) -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = ("numbers", "rows", "exactbeads.read (s)", "numpy.loadtxt (s)", "ratio")
        table("Reading a CSV of three columns", header, _rows(Path(folder), 20_000 if options.quick else 1_000_000))
