"""Routes from tables, whether they come from text, a sheet or a data frame."""

import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from gmpy2 import mpq

from exactbeads.formats.routes import columns as naming
from exactbeads.formats.routes.options import TABLE_OPTIONS, Options
from exactbeads.formats.routes.route import DEGREES, Contents, Part, Route
from exactbeads.formats.routes.timestamps import is_timestamp, seconds_from_first
from exactbeads.formats.routes.units import METRES, SECONDS, metres_a_second, scaled
from exactbeads.formats.table_numbers import ANGLE, plain
from exactbeads.formats.tables import Table
from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import Grid, side_by_side
from exactbeads.reals import rational

_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)


def table_contents(kind: str, table: Table, options: Options) -> Contents:
    parts = table_parts(table, options)
    split = len(parts) > 1 and options.part_column is None
    notes = (
        [f"the column {parts[0].names[0]} splits the rows into parts; --part-column none keeps them as one"]
        if split
        else []
    )
    return Contents(kind, parts, TABLE_OPTIONS, notes)


def table_parts(table: Table, options: Options) -> list[Part]:
    limits.within(len(table), limits.MAX_POINTS, "points")
    for cell in (text.rpartition("\n")[2] for text in table.texts):
        if _SUMMARY.fullmatch(cell):
            raise InputError(f"{table.place(len(table) - 1)}: a row marked {quoted(cell)} is not a point; remove it")
    unsplit = str(options.part_column).lower() == "none"
    asked = (options.time_column, options.speed_column, None if unsplit else options.part_column)
    time, speed, label = (None if wanted is None else table.column(wanted) for wanted in asked)
    taken = [k for k in (time, speed, label) if k is not None]
    notes: list[str] = []
    if options.columns is None:
        chosen, notes = naming.find_coordinates(table, taken)
    else:
        chosen = naming.named_columns(table, options.columns)
    if options.heights == "ignore":
        chosen = chosen[:2]
    if options.part_column is None:
        label = naming.find_part_column(table, [*taken, *chosen])
    if time is None and speed is None:
        notes += _unused_paces(table, chosen, options)

    def build(rows: Sequence[int] | None) -> Route:
        return _route(table, rows, chosen, time, speed, options).noting(*notes)

    if label is None:
        notes += _interruption(table)
        return [Part((), partial(build, None))]
    groups = defaultdict(list)
    for row, cell in enumerate(naming.part_labels(table, label)):
        groups[cell].append(row)
    return [Part((table.label(label), cell), partial(build, rows)) for cell, rows in groups.items()]


def _interruption(table: Table) -> list[str]:
    """Plotting programs set routes apart by blank lines; people also leave them in one route."""
    lines = table.lines
    if lines[-1] - lines[0] + 1 == len(lines):
        return []
    after = [row for row in range(1, len(lines)) if lines[row] - lines[row - 1] > 1]
    return [f"the rows break off before {table.place(after[0])}, and are read as one route"] * (
        2 * len(after) < len(lines)
    )


def _unused_paces(table: Table, chosen: Sequence[int], options: Options) -> list[str]:
    heads = [(k, head) for k, head in enumerate(naming.headings(table)) if k not in chosen]
    times = [k for k, head in heads if naming.is_time(head) or is_timestamp(table.texts[k].partition("\n")[0])]
    speeds = [k for k, head in heads if naming.is_speed(head) and options.speed is None]
    speeds = speeds if len(speeds) == 1 else [k for k in speeds if not dict(heads)[k].axis]  # not a vector's parts
    return [
        f"the {kind} column is not used; --{kind}-column {shlex.quote(table.label(found[0]))} would use it"
        for kind, found in (("time", times), ("speed", speeds))
        if found
    ]


def _route(
    table: Table, rows: Sequence[int] | None, chosen: list[int], time: int | None, speed: int | None, options: Options
) -> Route:
    table = table if rows is None else table.take(rows)
    heads = naming.headings(table)
    axes = [heads[k].axis for k in chosen]
    if "lon" in axes and "lat" in axes:
        chosen = sorted(chosen, key=lambda k: {"lon": 0, "lat": 1}.get(heads[k].axis, 2))
    in_degrees = ("lon" in axes and "lat" in axes) or all(heads[k].unit[:3] in ("deg", "°") for k in chosen[:2])
    units = [heads[k].unit for k in chosen]
    notes = []
    if in_degrees and options.crs is None:
        if any(unit in METRES or unit == "rad" for unit in units[:2]) or "lat" not in axes:
            raise InputError(f"the columns are in {units[0] or units[1]}; add --crs 4326 for degrees, or --crs none")
        crs, unit = DEGREES, "m"
    else:
        on_earth = in_degrees and str(options.crs).lower() != "none"
        crs, unit = None, "m" if on_earth else next((u for u in units[:2] if u in METRES or u == "px"), "")
    points = _degrees(table, chosen) if in_degrees else table.grid(chosen)
    factors = [METRES[u] / METRES[unit] if u in METRES and unit in METRES else 1 for u in units]
    if any(factor != 1 for factor in factors):
        points = side_by_side([scaled(Grid((c,), points.denominator), f) for c, f in zip(points.columns, factors)])
        notes.append(f"the columns have different units; all lengths are converted to {unit}")
    if not unit and units[-1] in METRES and units[-1] != "m":
        notes.append(f"only {table.label(chosen[-1])} states a unit, so its numbers are used as they are")
    if not table.names and len(chosen) == 3 and options.columns is None and len(table) >= 8:
        rising = all(a < b for a, b in pairwise(points.columns[0]))
        notes += [f"column {chosen[0] + 1} only rises; if it is a time or a distance, choose with --columns"] * rising
    detail = f"columns {','.join(map(table.label, chosen))}"
    route = Route(points, table.place, crs=crs, unit=unit, detail=detail, notes=tuple(notes))
    if time is not None:
        route = _with_times(route, table, time)
    if speed is not None:
        route = _with_speeds(route, table, speed)
    return _in_sequence(route, table)


def _degrees(table: Table, chosen: Sequence[int]) -> Grid:
    """Decimal degrees, also from 48°51'24"N."""
    texts = list(table.texts)
    for k in chosen[:2]:
        if re.search("[°ºNSEW]", texts[k]):
            texts[k] = "\n".join(_angle(cell, table.place(row)) for row, cell in enumerate(table.cells(k)))
    # No angle reaches a thousand, so a comma in one is a decimal mark.
    texts[chosen[0]], texts[chosen[1]] = (texts[k].replace(",", ".") for k in chosen[:2])
    angles = replace(table, texts=texts, decimal=".").grid(chosen[:2])
    return side_by_side([angles, table.grid(chosen[2:])]) if chosen[2:] else angles


def _angle(cell: str, place: str) -> str:
    text = plain(cell)
    if not ANGLE.fullmatch(text):
        return cell
    fields = [rational(field.replace(",", ".")) for field in re.findall(r"\d+(?:[.,]\d+)?", text)]
    if any(field >= 60 for field in fields[1:]):
        raise InputError(f"{place}: {quoted(cell)} has minutes or seconds of 60 or more")
    sign = -1 if re.search("[-SW]", text) else 1
    return f"{round(sign * sum(field / 60**k for k, field in enumerate(fields)) * 10**12)}e-12"


def _with_times(route: Route, table: Table, column: int) -> Route:
    detail = f"{route.detail}, times from {table.label(column)}"
    if ":" in table.texts[column] or is_timestamp(table.texts[column].partition("\n")[0]):
        return replace(route, times=seconds_from_first(table.cells(column), table.place), detail=detail)
    unit = naming.headings(table)[column].unit
    factor = SECONDS.get(unit, mpq(1))
    route = replace(route, times=scaled(table.grid([column]), factor), detail=detail)
    return route if factor == 1 else route.noting(f"times are converted from {unit} to seconds")


def _with_speeds(route: Route, table: Table, column: int) -> Route:
    speeds, unit = table.grid([column]), naming.headings(table)[column].unit
    notes = ["each edge takes its length over the mean of the speeds at its two ends"]
    factor = metres_a_second(unit)
    if factor is not None and route.unit not in METRES:
        # With lengths in no stated unit, mm/s can only mean that they are mm.
        length, _, time = unit.partition("/")
        factor = 1 / SECONDS[time] if time and length not in ("km", "mi") else factor
        notes += [f"speeds are converted from {unit} to {'lengths' if time else 'metres'} a second"] * (factor != 1)
        notes += ["lengths are taken as metres"] * (length in ("km", "mi"))
    elif factor is not None:
        factor /= METRES[route.unit]
        notes += [f"speeds are converted from {unit} to {route.unit}/s"] * (factor != 1)
    if any(a == 0 == b for a, b in pairwise(speeds.columns[0])):
        notes.append("speeds cannot say how long a stop lasts, so it takes no time; a time column can")
    detail = f"{route.detail}, speeds from {table.label(column)}"
    return replace(route, speeds=scaled(speeds, factor or 1), detail=detail).noting(*notes)


def _in_sequence(route: Route, table: Table) -> Route:
    """Transit feeds number their points, and may list them in any order."""
    if "shape_pt_sequence" not in map(str.lower, table.names):
        return route
    (numbers,) = table.grid([table.column("shape_pt_sequence")]).columns
    return route.take(sorted(range(len(numbers)), key=numbers.__getitem__))
