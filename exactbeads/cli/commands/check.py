"""`exactbeads check`."""

from typing import Annotated

from exactbeads import api
from exactbeads.cli.declare import Argument, Exit
from exactbeads.cli.inputs import ReadOptions
from exactbeads.cli.options import EngineOptions, Json
from exactbeads.cli.terminal import NO, print_json
from exactbeads.formats.results_json import check_json
from exactbeads.model.errors import InputError


def run(
    certificate: Annotated[str, Argument(metavar="CERTIFICATE", help="A file from `solve --certificate`.")],
    inputs: Annotated[list[str] | None, Argument(metavar="[INPUT]...", help="The problem it should be about.")] = None,
    *,
    reading: ReadOptions,
    engine: EngineOptions,  # accepted like everywhere; the checker has its own geometry
    json: Json = False,
) -> None:
    """Recheck a certificate from the coordinates up. Exit status 0: true, 1: false, 2: malformed.

    \b
    Examples:
      exactbeads check proof.json
      exactbeads check proof.json ride.csv --separation 1.5
    """
    if not inputs and reading != ReadOptions():
        raise InputError("options such as --separation describe INPUT; name the route's file after the certificate")
    result = api.check(certificate, reading.load(inputs) if inputs else None)
    if json:
        print_json(check_json(result))
    elif result.valid:
        print(f"Valid: {result.claim}.")
    else:
        print(f"NOT valid: {result.reason}.\nIt claims that {result.claim}.")
    if not result.valid:
        raise Exit(NO)
