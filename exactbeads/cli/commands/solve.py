"""`exactbeads solve`."""

from typing import Annotated

from exactbeads import api
from exactbeads.cli.declare import Exit, Option
from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Equipment, Json, SearchOptions
from exactbeads.cli.plotting import Plot, PlotFile
from exactbeads.cli.summary import summary
from exactbeads.cli.terminal import INTERRUPTED, note, print_json, print_rows, progress_line
from exactbeads.formats.files import check_writable, write_text
from exactbeads.formats.results_json import result_json
from exactbeads.formats.timetable import timetable_text
from exactbeads.model.errors import InputError
from exactbeads.model.values import positive
from exactbeads.search.explain import in_decimals


def run(
    inputs: Inputs,
    reading: ReadOptions,
    search: SearchOptions,
    equipment: Equipment,
    engine: EngineOptions,
    certificate: Annotated[str | None, Option(metavar="FILE", help="Write the proof, for `exactbeads check`.")] = None,
    timetable: Annotated[
        str | None, Option(metavar="FILE", help="Write release times as CSV, feasible as written.")
    ] = None,
    horizon: Annotated[str | None, Option(metavar="H", help="The timetable runs from 0 to H.")] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Find the schedule that gets the most beads through, verify it, and prove how good it is.

    \b
    Examples:
      exactbeads solve example:coaster
      exactbeads solve ride.csv --columns x,y,z --separation 1.5 --period 10
      exactbeads solve ride.csv --tick 0.1 --jitter 0.05 --timetable day.csv --horizon 3600
      exactbeads solve north.csv east.csv --mix 2,1 --certificate proof.json
    """
    repeats = search.beads is None and search.window is None and not equipment.loop
    if horizon is not None and timetable is None:
        raise InputError("--horizon is the length of the timetable; add --timetable FILE")
    if timetable is not None and repeats and horizon is None:
        raise InputError("a schedule that repeats for ever needs --horizon H to end its timetable")
    end = None if horizon is None else positive(horizon, "horizon", or_zero=True)
    for path in (certificate, timetable):
        if path is not None:
            check_writable(path, inputs)
    picture = PlotFile(plot, inputs, [certificate, timetable])
    problem = reading.load(inputs)
    with progress_line() as progress:
        options = search.keywords() | equipment.keywords() | engine.keywords()
        result = api.solve(problem, **options, certificate=certificate, progress=progress)
    rounded = in_decimals(result.certificate) if timetable is not None or not json else None
    if json:
        print_json(result_json(result))
    else:
        print_rows(summary(result, rounded))
    if certificate is not None:
        note(f"Wrote the certificate {certificate}.")
    if timetable is not None:
        if rounded is None:
            raise InputError("this schedule fits only at irrational times, so no timetable can hold it; add --tick")
        write_text(timetable, timetable_text(rounded, end))
        note(f"Wrote the timetable {timetable}.")
    picture.result(result)
    if result.stopped == "interrupt":
        raise Exit(INTERRUPTED)
