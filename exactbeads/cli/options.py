"""Options that several commands share. A command takes a group of them as one dataclass parameter."""

import time
from dataclasses import dataclass, field
from typing import Annotated, Any

from exactbeads import api
from exactbeads.cli.declare import Option
from exactbeads.geometry import Engine
from exactbeads.model.errors import InputError, quoted

Json = Annotated[bool, Option("--json", help="Print one JSON object, with exact values.")]


@dataclass(frozen=True)
class EngineOptions:
    engine: Annotated[Engine, Option(help="How to find the forbidden set. The values are the same.")] = "auto"
    cross_check: Annotated[bool, Option("--cross-check", help="Run both engines, and fail if they differ.")] = False

    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class Equipment:
    tick: Annotated[str | None, Option(metavar="T", help="Release only at multiples of T.")] = None
    jitter: Annotated[str | None, Option(metavar="J", help="Stay safe if each release is up to J early or late.")] = (
        None
    )
    loop: Annotated[bool, Option("--loop", help="Carriers circulate on a closed track for ever.")] = False

    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class SearchOptions:
    period: Annotated[int | None, Option(metavar="P", help="Only schedules of P gaps that repeat.")] = None
    beads: Annotated[int | None, Option(metavar="N", help="The least span for a batch of N beads.")] = None
    window: Annotated[str | None, Option(metavar="W", help="The most beads released within W.")] = None
    mix: Annotated[str | None, Option(metavar="2,1", help="For several threads: the beads on each in one cycle.")] = (
        None
    )
    gap: Annotated[
        str | None, Option(metavar="D", help="Stop once within the share D of the optimum, such as 0.01.")
    ] = None
    time_limit: Annotated[str, Option(metavar="S", help="Stop after S seconds; inf for never.")] = str(
        api.DEFAULT_TIME_LIMIT
    )
    workers: Annotated[int | None, Option(metavar="N", help="Spread long work over N cores.")] = None
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Spread it over this Dask cluster instead.")] = None
    started: float = field(default_factory=time.monotonic, init=False)

    def keywords(self) -> dict[str, Any]:
        """For api.solve. The time limit counts from the start of the command, so reading is inside it."""
        left = max(0.0, api.seconds(self.time_limit) - (time.monotonic() - self.started))
        mix = None if self.mix is None else self.mix.split(",")
        if mix is not None and not all(part.strip().isdecimal() and len(part) < 12 for part in mix):
            raise InputError(f"--mix takes whole numbers such as 2,1, not {quoted(self.mix)}")
        asked = {name: getattr(self, name) for name in ("period", "beads", "window", "gap", "workers", "scheduler")}
        return {**asked, "mix": mix and list(map(int, mix)), "time_limit": left}
