"""`exactbeads page`."""

from typing import Annotated

from exactbeads import api
from exactbeads.cli.declare import Exit, Option
from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Equipment, Json, SearchOptions
from exactbeads.cli.plotting import input_names
from exactbeads.cli.schedule_input import ScheduleOptions
from exactbeads.cli.terminal import INTERRUPTED, NO, note, print_json, progress_line
from exactbeads.formats.files import check_writable
from exactbeads.formats.results_json import result_json
from exactbeads.formats.verdict_json import verdict_json
from exactbeads.geometry import forbidden_sets
from exactbeads.model.errors import InputError
from exactbeads.model.problem import Conditions


def run(
    inputs: Inputs,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="The HTML file to write.")],
    reading: ReadOptions,
    search: SearchOptions,
    equipment: Equipment,
    engine: EngineOptions,
    given: ScheduleOptions,
    schedule: Annotated[
        str | None,
        Option("--schedule", metavar="SCHEDULE", help="Verify and replay this schedule, instead of solving."),
    ] = None,
    title: Annotated[str | None, Option(metavar="TEXT", help="The page's heading. [default: the input's name]")] = None,
    json: Json = False,
) -> None:
    """Write one HTML file, for use offline, where the schedule runs and you can try to beat it.

    \b
    Examples:
      exactbeads page example:coaster --output coaster.html
      exactbeads page ride.csv --separation 1.5 --gap 0.01 --output ride.html
      exactbeads page ride.csv --schedule today.json --output today.html
      exactbeads page example:hammer --gaps 2.9,3.1 --output crash.html

    Exit status 1: the schedule to replay is not feasible. The page is written, and opens at the collision.
    """
    # Drawing loads numpy, which the other commands' help should not wait for.
    from exactbeads.views.subject import Subject, subject_of
    from exactbeads.views.web import write_page
    from exactbeads.views.web.payload import check_size

    check_writable(output, [*inputs, *([schedule] if schedule else [])])
    asked = [name for name in ("period", "beads", "window", "mix", "gap") if getattr(search, name) is not None]
    replay = given.typed()
    if replay is not None and schedule is not None:
        raise InputError("give the schedule once: as a file, or as --gaps or --releases")
    if replay is None and schedule is None and any(vars(given).values()):
        raise InputError("options such as --cycle-time describe a schedule to replay; add --schedule or --releases")
    if (replay is not None or schedule is not None) and asked:
        raise InputError(f"--{asked[0]} is for solving, but there is a schedule to replay; choose one")
    if [*inputs, schedule].count("-") > 1:
        raise InputError("standard input can be read only once")
    problem = reading.load(inputs)
    check_size(problem)
    if schedule is not None:
        replay = given.read(schedule, problem, equipment)
    if replay is None:
        with progress_line() as progress:
            options = search.keywords() | equipment.keywords() | engine.keywords()
            subject = subject_of(api.solve(problem, **options, progress=progress))
    else:
        conditions = Conditions.of(problem, **equipment.keywords())
        subject = Subject(problem, replay, conditions, sets=forbidden_sets(problem, **engine.keywords()))
    names = input_names(inputs)
    labels = names if len(set(names)) == len(names) == subject.lanes else None
    write_page(subject, output, title=", ".join(names) if title is None else title, names=labels)
    if not json:
        print(f"{subject.headline}.")
    elif subject.result is not None:
        print_json(result_json(subject.result))
    elif subject.verdict is not None:
        print_json(verdict_json(subject.verdict))
    note(f"Wrote the page {output}.")
    if subject.result is not None and subject.result.stopped == "interrupt":
        raise Exit(INTERRUPTED)
    if not subject.verdict:
        raise Exit(NO)
