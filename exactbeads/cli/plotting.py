"""`--plot FILE`. A command makes a PlotFile before its long work, and calls one of its methods after."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from exactbeads.cli.declare import Option
from exactbeads.cli.terminal import note
from exactbeads.formats.files import check_writable, writing
from exactbeads.model.errors import InputError, located
from exactbeads.model.extras import require
from exactbeads.model.forbidden import PairSets
from exactbeads.model.problem import Conditions, Problem
from exactbeads.model.result import Result
from exactbeads.model.schedule import Schedule
from exactbeads.model.verdict import Verdict

if TYPE_CHECKING:
    from exactbeads.arrangement import Arrangement

Plot = Annotated[str | None, Option(metavar="FILE", help="Draw it, as .png, .svg or .pdf.")]

_KINDS = ("png", "svg", "pdf")


def input_names(inputs: Sequence[str]) -> list[str]:
    """For titles. Folders are left out: a picture that is passed on should not give them away."""
    return ["standard input" if source == "-" else Path(source).name.removeprefix("example:") for source in inputs]


class PlotFile:
    """Refuses at once what would fail later. With no path, every method does nothing, and no drawing code loads.

    `others` are the command's other files, read or written, which the plot must not replace.
    `period` is that of an arrangement to be drawn.
    """

    def __init__(
        self, path: str | None, inputs: Sequence[str], others: Iterable[str | None] = (), period: int | None = None
    ) -> None:
        self._path, self._title = path, ", ".join(input_names(inputs))
        if path is None:
            return
        self._kind = Path(path).suffix[1:].lower()
        if self._kind not in _KINDS:
            raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
        check_writable(path, inputs)
        if any(Path(other).resolve() == Path(path).resolve() for other in others if other is not None):
            raise InputError(f"{path}: this command uses that file already; write the plot to another")
        require("matplotlib", "plot", "--plot")
        if period is not None:
            from exactbeads.views.plots.slabs import check_period

            with located("--plot"):
                check_period(period)

    def forbidden(self, problem: Problem, sets: PairSets) -> None:
        self._overview(problem, sets=sets)

    def result(self, result: Result) -> None:
        made = result.certificate
        self._overview(made.problem, made.schedule, made.conditions, sets=made.forbidden, result=result)

    def verdict(self, problem: Problem, schedule: Schedule, verdict: Verdict, **equipment: Any) -> None:
        """`equipment` is the tick, jitter and loop that `verify` was given."""
        self._overview(problem, schedule, Conditions.of(problem, **equipment), verdict=verdict)

    def arrangement(self, arrangement: Arrangement) -> None:
        self._single("plot_slabs", arrangement, (7, 7.2))

    def sweep(self, results: Sequence[Result]) -> None:
        self._single("plot_sweep", results, (7.5, 4.6))

    def _overview(self, *given: Any, **known: Any) -> None:
        if self._path is not None:
            from exactbeads.views.plots.sheets import overview_rows, sheet
            from exactbeads.views.subject import Subject

            with located(self._path):
                subject = Subject(*given, **known)
                figure = sheet(overview_rows(subject), [self._title, subject.headline])
            self._save(self._path, figure)

    def _single(self, function: str, shown: Any, size: tuple[float, float]) -> None:
        if self._path is not None:
            from exactbeads import views
            from exactbeads.views.plots.sheets import sheet

            with located(self._path):
                figure = sheet([(size[1], [partial(getattr(views, function), shown)])], [self._title], size[0])
            self._save(self._path, figure)

    def _save(self, path: str, figure: Any) -> None:
        from exactbeads.views.plots.sheets import rendered

        content = rendered(figure, self._kind)
        with writing(path) as file:
            file.write(content)
        note(f"Wrote the plot {path}.")
