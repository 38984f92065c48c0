"""The INPUT argument, and the options that say how to read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from exactbeads.formats.reading import read
from exactbeads.model.errors import InputError
from exactbeads.model.problem import Problem, threads_of
from exactbeads.model.thread import Junction

Inputs = Annotated[
    list[str],
    Argument(metavar="INPUT...", help="A route file, - for standard input, or example:NAME. Several make a junction."),
]


@dataclass(frozen=True)
class ReadOptions:
    separation: Annotated[
        str | None, Option(metavar="S", help="The least distance between beads. [default: the file's, else 1]")
    ] = None
    speed: Annotated[str | None, Option(metavar="V", help="Length per unit of time. [default: the file's, else 1]")] = (
        None
    )
    closed: Annotated[bool, Option("--closed", help="Add the edge back to the first point.")] = False
    columns: Annotated[
        str | None, Option(metavar="x,y,z", help="The coordinates' columns, by name or by number from 1.")
    ] = None

    def load(self, sources: Sequence[str]) -> Problem:
        problems = [read(source, **vars(self)) for source in sources]
        if len(problems) == 1:
            return problems[0]
        if not all(map(threads_of, problems)):
            raise InputError("only routes can be joined into a junction, not given intervals")
        return Junction(thread for problem in problems for thread in threads_of(problem))
