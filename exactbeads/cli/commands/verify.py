"""`exactbeads verify`."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from exactbeads import api
from exactbeads.api.verifying import verify, verify_intervals
from exactbeads.cli.declare import Argument, Exit, Option
from exactbeads.cli.inputs import ReadOptions, Text
from exactbeads.cli.judgement import intervals_rows, verdict_rows
from exactbeads.cli.options import EngineOptions, Equipment, Json
from exactbeads.cli.plotting import Plot, PlotFile
from exactbeads.cli.schedule_input import ScheduleOptions, given_flags
from exactbeads.cli.terminal import INTERRUPTED, NO, note, print_json, print_rows
from exactbeads.formats.claimed_intervals import read_intervals
from exactbeads.formats.files import check_writable, write_text
from exactbeads.formats.schedules import schedule_text
from exactbeads.formats.verdict_json import intervals_verdict_json, verdict_json
from exactbeads.model.errors import InputError
from exactbeads.model.problem import Conditions, Problem


@dataclass(frozen=True)
class Questions:
    tolerance: Annotated[Text, Option(metavar="E", help="Ask if moves of at most E make it feasible.")] = None
    repair: Annotated[bool, Option("--repair", help="Find a feasible schedule nearby, and verify it.")] = False
    optimality: Annotated[bool, Option("--optimality", help="Compare the schedule with a proved bound.")] = False
    period: Annotated[int | None, Option(metavar="P", help="Compare only with schedules of period P.")] = None
    time_limit: Annotated[Text, Option(metavar="S", help="End those searches after S seconds. [default: 30]")] = None


def run(
    files: Annotated[
        list[str],
        Argument(metavar="INPUT... SCHEDULE", help="One route or several, then the schedule: JSON, a table or a list."),
    ],
    given: ScheduleOptions,
    questions: Questions,
    equipment: Equipment,
    reading: ReadOptions,
    engine: EngineOptions,
    output: Annotated[Text, Option(metavar="FILE", help="Write the repaired schedule here, as JSON.")] = None,
    intervals: Annotated[Text, Option(metavar="FILE", help="Judge these claimed forbidden intervals instead.")] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Prove a schedule feasible and give its margin, or show two beads that collide.

    \b
    Examples:
      exactbeads verify example:hammer --gaps 2.9,3.1
      exactbeads verify ride.csv timetable.csv --separation 1.5 --jitter 0.05
      exactbeads verify ride.csv theirs.json --tolerance 1e-6 --repair --optimality
      exactbeads verify north.csv east.csv --releases 0,4 --releases 2 --cycle-time 9
      exactbeads verify ride.csv --intervals theirs.csv

    The exit status is 0 only if the schedule is feasible exactly as given, whatever the tolerance.
    """
    if [*files, intervals].count("-") > 1:
        raise InputError("standard input can be read only once")
    if intervals is not None:
        asked = [
            *given_flags(given),
            *given_flags(questions),
            *given_flags(equipment),
            *["--output"] * (output is not None),
        ]
        asked += ["--plot"] * (plot is not None)
        if stray := [name for name in asked if name not in ("--tolerance", "--schedule-decimal")]:
            raise InputError(f"--intervals does not combine with {stray[0]}")
        claim = read_intervals(intervals, given.schedule_decimal)
        _judge_intervals(_problem(files, reading, engine), claim, questions.tolerance, json)
        return
    if output is not None:
        if not questions.repair:
            raise InputError("--output is the file for the repaired schedule; add --repair")
        check_writable(output, files)
    schedule = given.typed()
    picture = PlotFile(plot, files, [output])
    if schedule is None and len(files) < 2:
        raise InputError("give a SCHEDULE file after the INPUT, or --gaps, --releases or --intervals")
    problem = _problem(files if schedule else files[:-1], reading, engine)
    schedule = schedule or given.read(files[-1], problem, equipment)
    options = {name: value for name, value in vars(questions).items() if value is not None}
    verdict = verify(problem, schedule, **equipment.keywords(), **options)
    repaired = verdict.repaired if output is not None else None
    if output is not None and repaired:
        write_text(output, schedule_text(repaired))
        note(f"Wrote the repaired schedule {output}.")
    if json:
        print_json(verdict_json(replace(verdict, repaired=None) if repaired else verdict, questions.repair))
    else:
        conditions = Conditions.of(problem, **equipment.keywords())
        print_rows(verdict_rows(verdict, problem, schedule, conditions, questions.repair, repaired is not None))
    picture.verdict(problem, schedule, verdict, **equipment.keywords())
    if verdict.optimality and verdict.optimality.stopped == "interrupt":
        raise Exit(INTERRUPTED)
    if not verdict:
        raise Exit(NO)


def _problem(files: list[str], reading: ReadOptions, engine: EngineOptions) -> Problem:
    problem = reading.load(files)
    if engine.cross_check:  # the verifier has its own geometry, so the engines run only to be compared
        api.forbidden(problem, **engine.keywords())
    return problem


def _judge_intervals(problem: Problem, claim: Any, tolerance: str | None, json: bool) -> None:
    verdict = verify_intervals(problem, claim, tolerance=tolerance)
    if json:
        print_json(intervals_verdict_json(verdict))
    else:
        print_rows(intervals_rows(verdict, problem))
    if not verdict:
        raise Exit(NO)
