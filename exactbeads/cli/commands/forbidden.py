"""`exactbeads forbidden`."""

from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Json
from exactbeads.cli.plotting import Plot, PlotFile
from exactbeads.cli.summary import contact_text
from exactbeads.cli.terminal import note, number, plural, print_json, print_rows
from exactbeads.formats.results_json import forbidden_json
from exactbeads.geometry import forbidden_sets
from exactbeads.model.forbidden import ForbiddenSet, PairSets
from exactbeads.model.thread import Junction


def run(inputs: Inputs, reading: ReadOptions, engine: EngineOptions, plot: Plot = None, json: Json = False) -> None:
    """Print the release differences at which two beads collide, and where each comes from.

    \b
    Examples:
      exactbeads forbidden example:hammer --plot hammer.png
      exactbeads forbidden ride.csv --separation 1.5 --cross-check --json
    """
    picture = PlotFile(plot, inputs)
    problem = reading.load(inputs)
    sets, several = forbidden_sets(problem, **engine.keywords()), isinstance(problem, Junction)
    reports = [spans.report for spans in sets.values() if spans.report and spans.report.engine == "fast"]
    if reports:
        cells, fallbacks = sum(r.cells for r in reports), sum(r.fallbacks for r in reports)
        note(f"Fast engine: {plural(cells, 'cell')} in floats, {plural(fallbacks, 'fallback')} to exact arithmetic.")
    if json:
        print_json(forbidden_json(sets, several))
    else:
        _print_sets(sets, several)
    picture.forbidden(problem, sets)


def _print_sets(sets: PairSets, several: bool) -> None:
    for (s, t), spans in sets.items():
        if s != t:
            print(f"Threads {s} and {t}, as (release on {t}) - (release on {s}): {plural(len(spans), 'open interval')}")
        else:
            print(
                f"Thread {s}: " * several
                + f"Beads collide if released together, or apart by a time in {plural(len(spans), 'open interval')}:"
            )
        _print_intervals(spans)


def _print_intervals(spans: ForbiddenSet) -> None:
    for interval, contacts in zip(spans, spans.contacts):
        print(f"  ({number(interval[0])}, {number(interval[1])})")
        print_rows((f"    {end}", contact_text(c)) for end, c in zip(("start", "end"), contacts) if c)
