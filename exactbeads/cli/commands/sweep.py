"""`exactbeads sweep`."""

from dataclasses import replace

from exactbeads import api
from exactbeads.cli.declare import Exit
from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Equipment, Json, SearchOptions
from exactbeads.cli.plotting import Plot, PlotFile
from exactbeads.cli.terminal import INTERRUPTED, print_json, print_table, progress_line
from exactbeads.formats.results_json import result_json
from exactbeads.model.errors import InputError
from exactbeads.model.problem import threads_of
from exactbeads.model.result import Result
from exactbeads.reals import Real
from exactbeads.reals.text import decimal, percent_up


def run(
    inputs: Inputs,
    reading: ReadOptions,
    search: SearchOptions,
    equipment: Equipment,
    engine: EngineOptions,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Solve for each of several separations, and print a table. The time limit is for all rows together.

    \b
    Examples:
      exactbeads sweep example:coaster --separation 2,3,4 --plot sweep.png
      exactbeads sweep ride.csv --separation 1,1.5,2 --gap 0.01 --json
    """
    if reading.separation is None:
        raise InputError("give the separations to try, such as --separation 1,1.5,2")
    if reading.widen:
        raise InputError("--widen is for one separation; `exactbeads info` shows how much to add to each")
    picture = PlotFile(plot, inputs)
    separations = reading.separation.split(",")
    problem = replace(reading, separation=separations[0]).load(inputs)
    with progress_line() as progress:
        options = search.keywords() | equipment.keywords() | engine.keywords()
        results = api.sweep(problem, separations, **options, progress=progress)
    if json:
        print_json({"rows": [{"separation": _separation(result), **result_json(result)} for result in results]})
    else:
        value = results[0].certificate.goal.measure
        print_table([("separation", value, "bound", "beads per hour", "beads", "proved"), *map(_row, results)])
    picture.sweep(results)
    if results[-1].stopped == "interrupt":
        raise Exit(INTERRUPTED)


def _separation(result: Result) -> Real:
    return Real(threads_of(result.certificate.problem)[0].separation)


def _row(result: Result) -> tuple[str, ...]:
    certificate = result.certificate
    hourly = "-" if certificate.goal.kind in ("beads", "window") else f"{3600 * result.throughput:,.1f}"
    proved = "optimal" if result.optimal else f"within {percent_up(result.gap)}"
    figures = (decimal(x, 7) for x in (_separation(result), certificate.value, certificate.bound))
    return *figures, hourly, str(result.schedule.beads), proved
