"""python -m benchmarks.page_frames: the page's frame rate with 500 beads on 100,000 edges, without a GPU."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

import exactbeads as eb
from benchmarks.harness import table
from exactbeads import views

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
FRAME_TIMES = """async (key) => {
  const times = [];
  while (times.length < 300) {
    if (key) document.getElementById("stages").dispatchEvent(new KeyboardEvent("keydown", { key }));
    times.push(await new Promise(requestAnimationFrame));
  }
  return times;
}"""


def routes() -> Iterator[tuple[str, eb.Thread]]:
    u = np.linspace(0, 2 * np.pi, 100_001)
    for name, radius, turns, heights in (
        ("flat spiral", 300 + 60 * u, 5, []),
        ("knot in 3D", 500 + 150 * np.cos(13 * u), 3, [150 * np.sin(13 * u)]),
    ):
        points = np.column_stack([radius * np.cos(turns * u), radius * np.sin(turns * u), *heights])
        yield name, eb.Thread(points.round(4), separation=20)


def rows(page: Any, path: Path) -> Iterator[tuple[Any, ...]]:
    for name, route in routes():
        views.write_page(route, path, schedule=eb.Schedule([round(float(route.duration) / 500.5, 3)]))
        page.goto(path.as_uri())
        for doing, key in (("playing", None), ("playing and turning", "ArrowRight"))[: route.dimension - 1]:
            gaps = np.diff(page.evaluate(FRAME_TIMES, key))
            beads = page.evaluate("exactbeads.beads().length")
            yield name, doing, beads, 1000 / gaps.mean(), np.percentile(gaps, 95), path.stat().st_size / 1e6


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        header = ("route", "while", "beads", "frames a second", "95th percentile, ms", "file, MB")
        table(f"The page in Chromium {browser.version}", header, rows(page, Path(folder) / "page.html"))


if __name__ == "__main__":
    main()
