"""Routes from GPS loggers and globes: GPX, TCX and KML."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from exactbeads.formats.routes.markup import Element
from exactbeads.formats.routes.options import Options
from exactbeads.formats.routes.route import DEGREES, Contents, Part, Route, from_positions
from exactbeads.formats.routes.timestamps import logged_times
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.grid import Place


def _logged(rows: Sequence[Sequence[str]], times: Sequence[str], place: Place, options: Options) -> Route:
    route = from_positions([row[:2] for row in rows] if options.heights == "ignore" else rows, place, DEGREES)
    stamps, notes = logged_times(times, place, options)
    return replace(route, times=stamps).noting(*notes)


def _lines_of(elements: Sequence[Element]) -> Place:
    return lambda index: f"line {elements[index].line}, point {index + 1}"


def gpx_contents(root: Element, options: Options) -> Contents:
    contents = Contents("GPX", takes=("time_column",))
    for element in root.all("trk", "rte"):
        segments = [points for group in (element, *element.all("trkseg")) if (points := group.all("trkpt", "rtept"))]
        name = element.value("name") or {"trk": "track", "rte": "route"}[element.tag]
        for number, points in enumerate(segments, 1):
            if len(points) < 2:
                contents.skipped["segment of one point"] += 1
            else:
                names = (name, f"segment {number}") if len(segments) > 1 else (name,)
                contents.parts.append(Part(names, partial(_gpx_route, points, options)))
    if waypoints := root.all("wpt"):
        contents.skipped["waypoint"] = len(waypoints)
    return contents


def _gpx_route(points: list[Element], options: Options) -> Route:
    # Garmin keeps a planned route's real course between its few route points.
    points = [e for p in points for e in (p.walk() if p.tag == "rtept" else [p]) if e is p or e.tag == "rpt"]
    place = _lines_of(points)
    for index, point in enumerate(points):
        if "lat" not in point.attributes or "lon" not in point.attributes:
            raise InputError(f"{place(index)}: it has no lat or no lon")
    rows = [(point.attributes["lon"], point.attributes["lat"], point.value("ele")) for point in points]
    return _logged(rows, [point.value("time") for point in points], place, options)


def tcx_contents(root: Element, options: Options) -> Contents:
    contents = Contents("TCX", takes=("time_column",))
    for track in (element for element in root.walk() if element.tag == "track"):
        points = [point for point in track.all("trackpoint") if point.all("position")]
        if unplaced := len(track.all("trackpoint")) - len(points):
            contents.skipped["record without a position"] += unplaced
        if len(points) > 1:
            contents.parts.append(Part(("track",), partial(_tcx_route, points, options)))
    return contents


def _tcx_route(points: list[Element], options: Options) -> Route:
    rows = [
        (*map(point.all("position")[0].value, ("longitudedegrees", "latitudedegrees")), point.value("altitudemeters"))
        for point in points
    ]
    return _logged(rows, [point.value("time") for point in points], _lines_of(points), options)


def kml_contents(root: Element, options: Options) -> Contents:
    contents = Contents("KML", takes=("time_column",))

    def visit(element: Element, names: tuple[str, ...], mode: str) -> None:
        mode = element.value("altitudemode") or mode
        if element.tag == "placemark":
            names = (element.value("name"),)
        elif element.tag == "innerboundaryis":
            names = (*names, "hole")
        if element.tag in ("point", "networklink", "model", "groundoverlay"):
            contents.skipped[{"networklink": "link to another file"}.get(element.tag, element.tag)] += 1
        elif element.tag not in ("linestring", "linearring", "track"):
            for child in element.children:
                visit(child, names, mode)
        elif element.value("coordinates") or element.all("coord"):
            contents.parts.append(Part(names, partial(_kml_route, element, mode, options)))

    visit(root, (), "")
    return contents


def _kml_route(element: Element, mode: str, options: Options) -> Route:
    if element.tag == "track":
        points = element.all("coord")
        rows, place = [point.text.replace(",", " ").split() for point in points], _lines_of(points)
    else:
        tuples = re.sub(r" ?, ?", ",", " ".join(element.value("coordinates").split())).split()
        rows = [text.removesuffix(",").split(",") for text in tuples]

        def place(index: int) -> str:
            return f"the coordinates at line {element.line}, point {index + 1}"

    for index, row in enumerate(rows):
        if len(row) not in (2, 3):
            raise InputError(f"{place(index)}: {quoted(','.join(row))} is not longitude,latitude,height")
    if element.tag == "linearring" and rows[0] != rows[-1]:
        rows.append(rows[0])
    times = [when.text.strip() for when in element.all("when")]
    if options.time_column is not None and times and len(times) != len(rows):
        raise InputError(f"line {element.line}: the track has {len(times):,} times for {len(rows):,} points")
    notes = []
    if not mode.lower().startswith(("absolute", "relative")) and options.heights != "keep":
        if options.heights is None and len({row[2] for row in rows if row[2:]}) > 1:
            notes.append("the line is clamped to the ground, so its heights are left out; --heights keep uses them")
        rows = [row[:2] for row in rows]
    return _logged(rows, times, place, options).noting(*notes)
