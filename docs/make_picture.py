"""Draw the README's picture: `python docs/make_picture.py [FILE]`."""

import sys
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import exactbeads as eb
from exactbeads import views


def draw() -> Figure:
    route = eb.read("example:figure-eight")
    uniform, best = eb.solve(route, period=1), eb.solve(route, gap="0.02", time_limit=None)
    figure = Figure(figsize=(10, 4.7), layout="constrained")
    figure.get_layout_engine().set(w_pad=0.15, h_pad=0.08)
    axes = figure.subplot_mosaic([["uniform", "best"], ["line", "line"]], height_ratios=[6, 1])
    titles = {
        "uniform": f"The best constant gap: {3600 * uniform.throughput:,.0f} beads an hour",
        "best": f"The solver's schedule: {3600 * best.throughput:,.0f} beads an hour",
    }
    for name, result in (("uniform", uniform), ("best", best)):
        views.plot_route(result, ax=axes[name]).set_axis_off()
        axes[name].set_title("", loc="left")
        axes[name].set_title(titles[name], fontsize=13)
    views.plot_forbidden(best, ax=axes["line"])
    axes["line"].set_title("Two beads collide if their releases differ by a time in a coloured interval", loc="left")
    return figure


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("picture.png")
    draw().savefig(target, dpi=150)
    Image.open(target).convert("RGB").quantize(256, dither=Image.Dither.NONE).save(target, optimize=True)
