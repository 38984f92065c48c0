"""Plots and the interactive page (docs/views.md). They draw in floats; no verdict rests on them.

matplotlib loads only when a plot is drawn. The page does not need it.
"""

from exactbeads.views.notebook import mime_bundle
from exactbeads.views.plots.free_space import plot_cell, plot_free_space
from exactbeads.views.plots.intervals import plot_forbidden, plot_uniform
from exactbeads.views.plots.route import plot_collision, plot_route
from exactbeads.views.plots.sheets import plot
from exactbeads.views.plots.slabs import plot_slabs
from exactbeads.views.plots.sweep import plot_sweep
from exactbeads.views.web import write_page

__all__ = [
    "mime_bundle",
    "plot",
    "plot_cell",
    "plot_collision",
    "plot_forbidden",
    "plot_free_space",
    "plot_route",
    "plot_slabs",
    "plot_sweep",
    "plot_uniform",
    "write_page",
]
