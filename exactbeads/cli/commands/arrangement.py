"""`exactbeads arrangement`."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any

from exactbeads.arrangement import Arrangement, Location
from exactbeads.cli.declare import Exit, Option
from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Json
from exactbeads.cli.plotting import Plot, PlotFile
from exactbeads.cli.summary import Row
from exactbeads.cli.terminal import NO, note, number, plural, print_json, print_rows
from exactbeads.formats.arrangement_json import arrangement_json, location_json, summary_json
from exactbeads.formats.files import check_writable, write_text
from exactbeads.formats.results_json import to_text
from exactbeads.formats.schedules import read_schedule
from exactbeads.model.errors import located
from exactbeads.model.problem import Conditions
from exactbeads.reals.text import decimal

_MAX_SLABS_SHOWN = 8


def run(
    inputs: Inputs,
    reading: ReadOptions,
    engine: EngineOptions,
    period: Annotated[int, Option(metavar="P", help="The number of gaps that repeat: the dimension.")],
    locate: Annotated[
        str | None, Option(metavar="SCHEDULE", help="Say if this schedule is free, on a boundary, or in which slabs.")
    ] = None,
    output: Annotated[
        str | None, Option(metavar="FILE", help="Write the slabs, vertices and free cells as JSON.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Build the paper's arrangement of forbidden slabs, and find its best vertex. It is for small periods.

    \b
    Examples:
      exactbeads arrangement example:hammer --period 2
      exactbeads arrangement ride.csv --period 3 --output slabs.json --locate plan.json
    """
    if output is not None:
        check_writable(output, [*inputs, *filter(None, [locate])])
    picture = PlotFile(plot, inputs, [output, locate], period)
    problem: Any = reading.load(inputs)
    schedule = None if locate is None else read_schedule(locate)
    arrangement = Arrangement(problem, period, **engine.keywords())
    with located(str(locate)):
        location = None if schedule is None else arrangement.locate(schedule)
    if output is not None:
        write_text(output, to_text(arrangement_json(arrangement)))
        note(f"Wrote the arrangement {output}.")
    picture.arrangement(arrangement)
    if json:
        place = {} if location is None else {"location": location_json(arrangement, location)}
        print_json(summary_json(arrangement) | place)
    else:
        print_rows([*_summary(arrangement), *(() if location is None else _location(location))])
    if location is not None and location.inside:
        raise Exit(NO)


def _summary(arrangement: Arrangement) -> Iterator[Row]:
    yield "Mean gap", number(arrangement.mean_gap)
    for place, gap in enumerate(arrangement.gaps):
        yield "" if place else "Gaps", number(gap)
    among = f"schedules of period {arrangement.period}{Conditions(arrangement.forbidden.tick)}"
    yield "Proved", f"Optimal among {among}. The exact gaps are verified; cut short, they may collide."
    yield "Box", "each gap from {} to {}".format(*map(decimal, arrangement.box))
    yield "Slabs", f"{len(arrangement.slabs):,}, and {plural(len(arrangement.hyperplanes), 'hyperplane')} in the box"
    free = sum(len(cell.vertices) for cell in arrangement.free_cells)
    yield "Vertices", f"{len(arrangement.vertices):,}, of which {free:,} free"
    dimensions = sorted(Counter(cell.dimension for cell in arrangement.free_cells).items(), reverse=True)
    yield "Free cells", ", ".join(f"{count:,} of dimension {dimension}" for dimension, count in dimensions)


def _location(location: Location) -> Iterator[Row]:
    slabs = location.inside or location.touching
    verdict = {
        "forbidden": f"Forbidden: inside {plural(len(slabs), 'slab')}",
        "boundary": f"Feasible, on the boundary of {plural(len(slabs), 'slab')}",
        "free": "Feasible, clear of every slab",
    }[location.status]
    if not location.inside:
        verdict += f", in a free cell of dimension {location.cell.dimension}" if location.cell else ", outside the box"
    yield "Schedule", verdict
    for slab in slabs[:_MAX_SLABS_SHOWN]:
        terms = (f"{weight} t{axis}".removeprefix("1 ") for axis, weight in enumerate(slab.normal, 1) if weight)
        bounds = f"{decimal(slab.low)} < {' + '.join(terms)} < {decimal(slab.high)}"
        yield "", "beads {} and {}: {}".format(*slab.beads, bounds)
    if len(slabs) > _MAX_SLABS_SHOWN:
        yield "", f"and {len(slabs) - _MAX_SLABS_SHOWN:,} more; --json lists them all"
