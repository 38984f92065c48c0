"""The routes that the comparisons run on."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import exactbeads as eb

# Files of the public data sets named in docs/benchmarks.md, with their columns and the separations to try.
KNOWN = {
    "togt_drone_race.csv": ("p_x,p_y,p_z", ["1.5", "1", "0.5"]),
    "Suzuka.csv": ("x_m,y_m", ["100", "20"]),
    "YasMarina_raceline.csv": ("x_m,y_m", ["5"]),
}


def figure_eight(edges: int) -> Any:
    """A smooth curve about 610 long that crosses itself, to nine decimal places."""
    angles = np.linspace(0, 6, edges + 1)
    return np.c_[100 * np.sin(angles), 50 * np.sin(2 * angles)].round(9)


def line(edges: int) -> Any:
    return np.outer(np.arange(edges + 1), [3, 4])


def staircase(edges: int) -> Any:
    steps = np.arange(edges + 1)
    return np.c_[(steps + 1) // 2, steps // 2]


def rides(folder: Path | None) -> Iterator[tuple[str, Any]]:
    """The known files in the folder, or any others that read without options; else the shipped examples."""
    if folder is None:
        for name, separation in (
            ("coaster", "4.5"),
            ("coaster", "2"),
            ("figure-eight", "1.5"),
            ("figure-eight", "0.5"),
        ):
            yield f"{name}, separation {separation}", eb.read(f"example:{name}", separation=separation)
        return
    known = [name for name in KNOWN if (folder / name).exists()]
    for name in known:
        for separation in KNOWN[name][1]:
            yield f"{name}, {separation}", eb.read(folder / name, columns=KNOWN[name][0], separation=separation)
    for path in [] if known else sorted(folder.iterdir()):
        try:
            thread: Any = eb.read(path)
        except eb.InputError:
            continue
        separation = format(thread.length / 100, ".2g")
        yield f"{path.name}, {separation}", thread.replace(separation=separation)
