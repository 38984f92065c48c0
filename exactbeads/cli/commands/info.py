"""`exactbeads info`."""

from typing import Any

from exactbeads.cli.inputs import Inputs, ReadOptions, note_lines, source_notes, summary_lines
from exactbeads.cli.options import EngineOptions, Json
from exactbeads.cli.terminal import print_json
from exactbeads.formats.reading import Survey, assemble, needs_choice, part_route
from exactbeads.formats.routes.description import facts, size_text
from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import Route
from exactbeads.model.errors import InputError


def run(
    inputs: Inputs,
    reading: ReadOptions,
    engine: EngineOptions,  # accepted like everywhere; nothing is solved
    json: Json = False,
) -> None:
    """Show what is read from a file: its format, columns, length and unit, and a list of its parts.

    \b
    Examples:
      exactbeads info ride.csv
      exactbeads info layout.dxf
      exactbeads info tour.gpx --part 2 --time-column time --json
    """
    surveys, options = reading.survey(inputs), reading.options()
    undecided = any(needs_choice(source, options) for source in surveys)
    chosen = None if undecided else assemble(surveys, options)
    notes = source_notes(surveys) if chosen is None else note_lines(surveys, chosen, reading.widen)
    listed = [source for source in surveys if json or len(source.contents.parts) > 1]
    if json:
        routes = [choice.route for choice in chosen.choices] if chosen else []
        print_json(
            {
                "format": ", ".join(source.contents.format for source in surveys),
                "threads": [{**facts(route), "read": route.detail or None} for route in routes],
                "parts": [_part_json(*part) for source in listed for part in _parts(source, options)],
                "notes": notes,
            }
        )
        return
    lines = summary_lines(surveys, chosen) if chosen else []
    for source in listed:
        lines.append(f"{source.name}: {source.contents.format}, {len(source.contents.parts):,} parts")
        for number, name, route in _parts(source, options):
            size = size_text(route) if isinstance(route, Route) else f"unreadable: {route}"
            lines.append(f"{number:>4}  {f'{name}: ' * bool(name)}{size}")
    lines += [f"Note: {line}." for line in notes]
    lines += ["Choose with --part and a number or a name, or add --join to run through them in turn."] * undecided
    for line in lines:
        print("".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in line))


def _parts(source: Survey, options: Options) -> list[tuple[int, str, Route | InputError]]:
    def attempt(number: int) -> Route | InputError:
        try:
            return part_route(source, number, options)
        except InputError as error:
            return error

    return [(k + 1, part.name, attempt(k)) for k, part in enumerate(source.contents.parts)]


def _part_json(number: int, name: str, route: Route | InputError) -> dict[str, Any]:
    return {
        "part": number,
        "name": name or None,
        **(facts(route) if isinstance(route, Route) else {"error": str(route)}),
    }
