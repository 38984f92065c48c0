"""Routes from GeoJSON, and from objects that describe themselves in its terms."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import DEGREES, Contents, Part, Route, from_positions
from exactbeads.formats.routes.timestamps import is_timestamp, logged_times
from exactbeads.model import limits
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import point_number, read_grid

_DEPTHS = {"linestring": 0, "linearring": 0, "multilinestring": 1, "polygon": 1, "multipolygon": 2}
_TYPES = (*_DEPTHS, "point", "multipoint", "feature", "featurecollection", "geometrycollection")


def is_geojson(document: Any) -> bool:
    return isinstance(document, Mapping) and str(document.get("type")).lower() in _TYPES


def geojson_contents(documents: Sequence[Any], options: Options, crs: str | None = DEGREES) -> Contents:
    """`crs` holds where the document states none."""
    contents = Contents("GeoJSON", takes=("time_column",))

    def visit(node: Any, properties: Mapping[str, Any], crs: str | None, depth: int) -> None:
        limits.within(depth, limits.MAX_NESTING, "levels of nesting")
        if node is None:
            contents.skipped["feature without geometry"] += 1
            return
        if not is_geojson(node):
            found = node.get("type") if isinstance(node, Mapping) else node
            raise InputError(f"{quoted(found)} is not a type of GeoJSON geometry")
        kind = node["type"].lower()
        crs = _stated_crs(node["crs"]) if node.get("crs") and options.crs is None else crs
        if kind == "feature":
            own = node.get("properties") if isinstance(node.get("properties"), Mapping) else {}
            visit(node.get("geometry"), {"id": node.get("id"), **own}, crs, depth + 1)
        elif kind.endswith("collection"):
            for member in _members(node.get("features" if kind == "featurecollection" else "geometries"), kind):
                visit(member, properties, crs, depth + 1)
        elif kind in _DEPTHS:
            for number, (label, rows) in enumerate(_lines(node.get("coordinates"), kind)):
                times = _times(properties, number if kind == "multilinestring" else None)
                build = partial(_route, rows, "polygon" in kind, times, crs, options)
                if rows:
                    contents.parts.append(Part((_name(properties), label), build))
        else:
            contents.skipped[node["type"]] += 1

    for document in documents:
        visit(document, {}, crs, 0)
    return contents


def _members(value: Any, kind: str) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"a {kind} needs a list, not {quoted(value)}")
    return value


def _lines(coordinates: Any, kind: str) -> list[tuple[str, Sequence[Any]]]:
    members = _members(coordinates, kind)
    if kind == "multipolygon":
        return [line for polygon in members for line in _lines(polygon, "polygon")]
    if not _DEPTHS[kind]:
        return [("", members)]
    return [(f"hole {k}" if k and kind == "polygon" else "", _members(rows, kind)) for k, rows in enumerate(members)]


def _name(properties: Mapping[str, Any]) -> str:
    lowered = {str(key).lower(): value for key, value in properties.items()}
    values = (lowered.get(key) for key in ("name", "title", "label", "ref", "id"))
    return next((str(value) for value in values if isinstance(value, str | int) and value != ""), "")


def _times(properties: Mapping[str, Any], line: int | None) -> Sequence[Any]:
    """Converters from GPX keep the times beside the geometry."""
    nested = properties.get("coordinateProperties")
    times = (
        nested.get("times") if isinstance(nested, Mapping) else properties.get("coordTimes") or properties.get("times")
    )
    if line is not None:
        times = times[line] if isinstance(times, list) and line < len(times) else None
    return times if isinstance(times, list) else ()


def _stated_crs(member: Any) -> str:
    """Only a code is taken from a file: a full definition could name other files."""
    properties = member.get("properties") if isinstance(member, Mapping) else {"name": member}
    stated = properties if isinstance(properties, Mapping) else {}
    name = str(stated.get("name") or f"EPSG:{stated.get('code')}")[:200]
    if re.search(r"CRS:?84$", name, re.IGNORECASE):
        return DEGREES
    if found := re.search(r"(EPSG|ESRI)(?:[:/][\d.]*)*[:/](\d{4,6})$", name, re.IGNORECASE):
        return f"{found[1].upper()}:{found[2]}"
    raise InputError("its crs is not an EPSG code; give one with --crs, or --crs none for plain lengths")


def _route(rows: Sequence[Any], ring: bool, times: Sequence[Any], crs: str | None, options: Options) -> Route:
    route = from_positions([*rows, rows[0]] if ring and rows[0] != rows[-1] else rows, crs=crs)
    if crs == DEGREES and options.crs is None:
        reach = min(max(map(abs, row)) for row in zip(*route.points.columns[:2]))
        if reach > 360 * route.points.denominator:
            route = replace(route, crs=None).noting("no point can be in degrees, so the numbers are taken as lengths")
    if options.time_column is not None and times and len(times) != len(route.points):
        raise InputError(f"it has {len(times):,} times for {len(route.points):,} points")
    if options.time_column is not None and times and not is_timestamp(str(times[0])):
        return replace(route, times=read_grid([times], point_number))
    stamps, notes = logged_times([str(time or "") for time in times], point_number, options)
    return replace(route, times=stamps).noting(*notes)
