"""How to read a route. The names are those of `read` and of the command line."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactbeads.model.errors import InputError, quoted
from exactbeads.model.values import positive
from exactbeads.reals import Number

Column = str | int

TABLE_OPTIONS = ("columns", "time_column", "speed_column", "part_column", "decimal")


@dataclass(frozen=True)
class Options:
    separation: Number | None = None
    speed: Number | None = None
    closed: bool = False
    columns: str | Sequence[Column] | None = None
    time_column: Column | None = None
    speed_column: Column | None = None
    part_column: Column | None = None
    decimal: str | None = None
    part: str | int | Sequence[str | int] | None = None
    join: bool = False
    reverse: bool = False
    start: int | str | Sequence[Number] | None = None
    heights: str | None = None
    crs: str | int | None = None
    projection: str | int | None = None
    flatten: Number | None = None
    snap: Number | None = None
    widen: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, "comma", "point", ",", "."):
            raise InputError(f"decimal must be comma or point, not {quoted(self.decimal)}")
        for name in ("separation", "speed", "flatten", "snap"):
            if getattr(self, name) is not None:
                positive(getattr(self, name), name, or_zero=name == "snap")
        if self.heights not in (None, "keep", "ignore"):
            raise InputError(f"heights must be keep or ignore, not {quoted(self.heights)}")
        paces = [flag(name) for name in ("speed", "time_column", "speed_column") if getattr(self, name) is not None]
        if len(paces) > 1:
            raise InputError(f"{' and '.join(paces)} do not combine: each sets the pace by itself")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
