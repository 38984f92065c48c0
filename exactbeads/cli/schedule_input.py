"""The options that give a schedule, or say how to read one."""

from dataclasses import dataclass
from typing import Annotated

from exactbeads.cli.declare import Option
from exactbeads.cli.inputs import Text
from exactbeads.cli.options import Equipment
from exactbeads.cli.terminal import note
from exactbeads.formats.schedules import read_with_conditions
from exactbeads.model.errors import InputError
from exactbeads.model.problem import Conditions, Problem, threads_of
from exactbeads.model.schedule import Schedule


@dataclass(frozen=True)
class ScheduleOptions:
    gaps: Annotated[Text, Option(metavar="2.9,3.1", help="Gaps that repeat for ever, in place of SCHEDULE.")] = None
    releases: Annotated[
        list[str] | None, Option(metavar="0,2,5", help="Release times, in place of SCHEDULE; once for each thread.")
    ] = None
    cycle_time: Annotated[Text, Option(metavar="T", help="The releases repeat every T.")] = None
    numbers: Annotated[Text, Option(metavar="gaps|releases", help="What SCHEDULE holds, if it does not tell.")] = None
    schedule_column: Annotated[Text, Option(metavar="C", help="SCHEDULE's column, by name or number.")] = None
    schedule_decimal: Annotated[Text, Option(metavar="comma|point", help="SCHEDULE's decimal mark.")] = None

    def typed(self) -> Schedule | None:
        """The schedule, if it is on the command line."""
        if self.gaps is None and not self.releases:
            return None
        fitting = ["--gaps"] if self.gaps is not None else ["--releases", "--cycle-time"]
        if stray := [name for name in given_flags(self) if name not in fitting]:
            raise InputError(f"{fitting[0]} does not combine with {stray[0]}")
        if self.gaps is not None:
            return Schedule(_split(self.gaps))
        lanes = list(map(_split, self.releases or ()))
        return Schedule(releases=lanes if len(lanes) > 1 else lanes[0], cycle_time=self.cycle_time)

    def read(self, source: str, problem: Problem, equipment: Equipment) -> Schedule:
        options = self.numbers, self.cycle_time, self.schedule_column, self.schedule_decimal
        schedule, made_with = read_with_conditions(source, *options, len(threads_of(problem)) or 1)
        own = ["tick"] if Conditions.of(problem).tick else []
        if unchecked := [f"--{name}" for name in made_with if not getattr(equipment, name) and name not in own]:
            note(f"Note: the schedule was solved with {' and '.join(unchecked)}; give the same here to judge it so.")
        return schedule


def given_flags(options: object) -> list[str]:
    given = (name for name, value in vars(options).items() if value is not None and value is not False and value != [])
    return [f"--{name.replace('_', '-')}" for name in given]


def _split(text: str) -> list[str]:
    return text.strip(" [],").split(",") if text.strip(" [],") else []
