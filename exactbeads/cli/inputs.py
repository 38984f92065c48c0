"""The INPUT argument, the options that say how to read it, and the note of what was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from exactbeads.cli.declare import Argument, Option
from exactbeads.cli.terminal import note
from exactbeads.formats.reading import Choice, Reading, Survey, assemble, survey
from exactbeads.formats.routes.description import remarks, size_text
from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import figure
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.problem import Problem

Inputs = Annotated[
    list[str],
    Argument(metavar="INPUT...", help="A route file, - for standard input, or example:NAME. Several make a junction."),
]
Text = str | None


@dataclass(frozen=True)
class ReadOptions:
    separation: Annotated[
        Text, Option(metavar="S", help="The least distance between beads. [default: the file's, else 1]")
    ] = None
    speed: Annotated[Text, Option(metavar="V", help="Length per unit of time. [default: the file's, else 1]")] = None
    closed: Annotated[bool, Option("--closed", help="Add the edge back to the first point.")] = False
    columns: Annotated[Text, Option(metavar="x,y,z", help="The coordinates, by name or by number from 1.")] = None
    time_column: Annotated[Text, Option(metavar="C", help="Pace by these times; `time` for GPX and KML.")] = None
    speed_column: Annotated[Text, Option(metavar="C", help="Pace by these speeds, averaged on each edge.")] = None
    part_column: Annotated[Text, Option(metavar="C", help="Split the rows into parts by it; or `none`.")] = None
    decimal: Annotated[Text, Option(metavar="comma|point", help="The decimal mark, if the cells do not tell.")] = None
    part: Annotated[Text, Option(metavar="P", help="Which route, by number or name; 1,3 makes a junction.")] = None
    join: Annotated[bool, Option("--join", help="Run through the parts, or the chosen ones, in turn.")] = False
    reverse: Annotated[bool, Option("--reverse", help="Follow the route backwards.")] = False
    start: Annotated[Text, Option(metavar="N|x,y", help="Enter a lap at point N, or at the one nearest x,y.")] = None
    heights: Annotated[Text, Option(metavar="ignore|keep", help="Drop heights, or keep a clamped KML line's.")] = None
    crs: Annotated[Text, Option(metavar="CODE", help="What the coordinates are: 4326 for degrees; or `none`.")] = None
    projection: Annotated[Text, Option(metavar="CODE", help="The flat map to use. [default: a local one]")] = None
    flatten: Annotated[Text, Option(metavar="E", help="How far the polyline may stray from a curve.")] = None
    snap: Annotated[Text, Option(metavar="E", help="Join a DXF's loose ends that are this close.")] = None
    widen: Annotated[bool, Option("--widen", help="Add the errors of flattening and projecting to S.")] = False

    def options(self) -> Options:
        return Options(**vars(self))

    def survey(self, sources: Sequence[str]) -> list[Survey]:
        if list(sources).count("-") > 1:
            raise InputError("standard input can be read only once")
        return [survey(source, self.options()) for source in sources]

    def read(self, sources: Sequence[str]) -> Reading:
        """Read the sources, and say on standard error what was read."""
        surveys = self.survey(sources)
        reading = assemble(surveys, self.options())
        for line in summary_lines(surveys, reading):
            note(f"Read {line}.")
        for line in note_lines(surveys, reading, self.widen):
            note(f"Note: {line}.")
        return reading

    def load(self, sources: Sequence[str]) -> Problem:
        return self.read(sources).problem


def summary_lines(surveys: Sequence[Survey], reading: Reading) -> list[str]:
    if not reading.choices:
        return [f"{surveys[0].name}: JSON, forbidden intervals given directly"]
    return [f"{c.source.name}: {', '.join(_origin(c))}; {size_text(c.route)}" for c in reading.choices]


def _origin(choice: Choice) -> list[str]:
    contents, (first, *others) = choice.source.contents, choice.parts
    name = f" {quoted(contents.parts[first].name)}" * bool(contents.parts[first].name)
    which = f"part {first + 1} of {len(contents.parts):,}{name}" if len(contents.parts) > 1 else name.strip()
    words = (contents.format, f"{len(choice.parts):,} parts joined" if others else which, choice.route.detail)
    return list(filter(None, words))


def source_notes(surveys: Sequence[Survey]) -> list[str]:
    lines = [line for source in surveys for line in source.contents.notes[:8]]
    return lines + [f"left out {source.contents.skipped_text()}" for source in surveys if source.contents.skipped]


def note_lines(surveys: Sequence[Survey], reading: Reading, widened: bool) -> list[str]:
    routes = [choice.route for choice in reading.choices]
    lines = source_notes(surveys) + [line for route in routes for line in (*remarks(route), *route.approximations)]
    if reading.margin:
        offer = "the separation is widened by {}" if widened else "--widen adds {} to the separation to allow for that"
        lines.append(f"proofs are about the resulting polyline; {offer.format(figure(reading.margin))}")
    return list(dict.fromkeys(lines))
