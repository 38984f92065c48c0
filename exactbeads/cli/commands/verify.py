"""`exactbeads verify`."""

from typing import Annotated

from typer import Argument, Exit

from exactbeads import api
from exactbeads.cli.inputs import Inputs, ReadOptions
from exactbeads.cli.options import EngineOptions, Equipment, Json
from exactbeads.cli.terminal import NO, decimal, point, print_json, print_rows
from exactbeads.formats.schedules import read_schedule
from exactbeads.formats.verdict_json import verdict_json


def run(
    inputs: Inputs,
    schedule: Annotated[str, Argument(metavar="SCHEDULE")],
    reading: ReadOptions,
    equipment: Equipment,
    engine: EngineOptions,
    json: Json = False,
) -> None:
    """Prove a schedule feasible, or show two beads that collide."""
    verdict = api.verify(reading.load(inputs), read_schedule(schedule), **equipment.keywords())
    if json:
        print_json(verdict_json(verdict))
    else:
        print_rows([("Feasible", "yes" if verdict else f"no: {verdict.reason}")])
        if (hit := verdict.collision) and hit.positions and hit.time is not None:
            where = " and ".join(map(point, hit.positions))
            print_rows([("Collision", f"at time {decimal(hit.time)}, at {where}, {decimal(hit.distance)} apart")])
    if not verdict:
        raise Exit(NO)
