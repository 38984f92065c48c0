"""`exactbeads convert`."""

import sys
from typing import Annotated

from exactbeads.cli.declare import Option
from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Json
from exactbeads.cli.terminal import note, print_json
from exactbeads.formats.files import check_writable, write_text
from exactbeads.formats.problem_json import problem_text
from exactbeads.formats.routes.description import facts


def run(
    inputs: Inputs,
    reading: ReadOptions,
    engine: EngineOptions,  # accepted like everywhere; nothing is solved
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="Where to write; - for standard output.")
    ] = "-",
    json: Json = False,
) -> None:
    """Write the problem exactly as it would be solved, in the project's own JSON.

    \b
    Examples:
      exactbeads convert layout.dxf --part 2 --flatten 0.01 --separation 1.5 --output layout.json
      exactbeads convert tour.gpx --join --time-column time > tour.json
    """
    if output != "-":
        check_writable(output, inputs)
    found = reading.read(inputs)
    routes = [choice.route for choice in found.choices]
    about = "; ".join(dict.fromkeys(text for route in routes for text in route.approximations))
    text = problem_text(found.problem, unit=next((route.unit for route in routes if route.unit), ""), about=about)
    if output == "-":
        sys.stdout.write(text)
        return
    write_text(output, text)
    note(f"Wrote {output}.")
    if json:
        print_json({"threads": list(map(facts, routes))})
