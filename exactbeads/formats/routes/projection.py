"""From positions on the Earth to metres on one plane, with a bound on what that changes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from exactbeads.formats.routes.route import DEGREES, Route, figure
from exactbeads.formats.routes.units import scaled
from exactbeads.model.errors import InputError, quoted
from exactbeads.model.extras import require
from exactbeads.model.grid import Grid, side_by_side

MAX_STRETCH = 0.01

_STEPS = 1000  # grid points to a metre
_POLAR_RADIUS = 6_356_752  # no part of the ellipsoid is more curved than a sphere of this radius
_UNITS = {"metre": "m", "foot": "ft", "kilometre": "km"}


def looks_like_degrees(route: Route) -> Any:
    """The route's width if it is tiny, finely written, and far from the origin but within the globe; else 0."""
    grid = route.points
    if len(grid.columns) < 2 or grid.denominator < 10**4 or not all(0 < abs(x) <= 180 for x in grid.row(0)[:2]):
        return 0
    width = mpq(max(max(column) - min(column) for column in grid.columns[:2]), grid.denominator)
    near, far = sorted(map(abs, grid.row(0)[:2]))
    return width if near <= 90 and far > 1 and width < far / 50 else 0


def on_one_plane(routes: Sequence[Route], projection: str | int | None) -> list[Route]:
    """Routes in degrees are projected, all by one map. Routes in one projected system stay as they are."""
    stated = {route.crs for route in routes}
    if stated == {None} and projection is None:
        return list(routes)
    if None in stated:
        if projection is not None:
            raise InputError("--projection needs to know where the route is on the Earth; add --crs")
        raise InputError("only some of the routes have a place on the Earth, so they cannot share a plane")
    pyproj = require("pyproj", "geo", "reading map coordinates")
    systems = [_system(pyproj, route.crs) for route in routes]
    try:
        if projection is None and len(stated) == 1 and not systems[0].is_geographic:
            return [_as_stated(pyproj, route, systems[0]) for route in routes]
        places = [_in_degrees(pyproj, route, system) for route, system in zip(routes, systems)]
        if projection is None or str(projection).lower() == "local":
            name, planes, stretch = _local_map(pyproj, places)
        else:
            name, planes, stretch = _given_map(pyproj, places, _system(pyproj, projection))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"the route cannot be projected ({str(error)[:100]})") from None
    share = mpq(f"{stretch * 1.06:.1e}")  # rounded up
    text = f"projected by {name}, which changes lengths by at most {figure(100 * share)}%, and rounded to 0.001 m"
    projected = []
    for route, system, plane in zip(routes, systems, planes):
        points = Grid(tuple([round(value * _STEPS) for value in axis] for axis in plane), _STEPS)
        if heights := route.points.columns[2:]:
            metres = 1 if system.is_geographic else mpq(repr(system.axis_info[-1].unit_conversion_factor))
            points = side_by_side([points, scaled(Grid(heights, route.points.denominator), metres)])
        known = {"tolerance": route.tolerance + mpq(1, _STEPS), "stretch": share, "frame": name}
        projected.append(replace(route, points=points, unit="m", approximations=(*route.approximations, text), **known))
    return projected


def _system(pyproj: Any, name: str | int | None) -> Any:
    try:
        return pyproj.CRS.from_user_input(int(name) if isinstance(name, str) and name[:9].isdecimal() else name)
    except (pyproj.exceptions.CRSError, ValueError):
        raise InputError(f"{quoted(name)} is no known coordinate system; give a code such as EPSG:4326") from None


def _floats(route: Route) -> list[list[float]]:
    grid = route.points
    if len(grid.columns) < 2:
        raise InputError("a place on the Earth needs two coordinates")
    far = grid.denominator * 10**12
    return [[float(v / grid.denominator) if abs(v) < far else math.inf for v in column] for column in grid.columns[:2]]


def _in_degrees(pyproj: Any, route: Route, system: Any) -> list[list[float]]:
    east, north = _floats(route)
    if system.is_geocentric:
        raise InputError("geocentric coordinates are lengths already; read them without --projection")
    if route.crs != DEGREES:
        east, north = pyproj.Transformer.from_crs(system, DEGREES, always_xy=True).transform(east, north)
    for index, (longitude, latitude) in enumerate(zip(east, north)):
        if not (-180 <= longitude <= 360 and -90 <= latitude <= 90):
            first, second = map(figure, route.points.row(index)[:2])
            raise InputError(
                f"{route.place(index)}: longitude {first}, latitude {second} is not on the Earth; "
                "if the two are not swapped, name their system with --crs, or add --crs none for plain lengths"
            )
    return [east, north]


def _local_map(pyproj: Any, places: Sequence[list[list[float]]]) -> tuple[str, list[Any], float]:
    # The centre is the middle of the routes' box in space, so the 180th meridian and the poles are nothing special.
    radians = [(math.radians(x), math.radians(y)) for east, north in places for x, y in zip(east, north)]
    vectors = ((math.cos(y) * math.cos(x), math.cos(y) * math.sin(x), math.sin(y)) for x, y in radians)
    x, y, z = ((min(axis) + max(axis)) / 2 for axis in zip(*vectors))
    longitude, latitude = (round(math.degrees(angle)) for angle in (math.atan2(y, x), math.atan2(z, math.hypot(x, y))))
    name = f"+proj=aeqd +lat_0={latitude} +lon_0={180 if longitude == -180 else longitude} +datum=WGS84"
    project = pyproj.Proj(name)
    planes = [project(east, north, errcheck=True) for east, north in places]
    reach = max(max(map(math.hypot, *plane)) for plane in planes)
    # Distances from the centre are true, and circles round it are stretched by at most c / sin c.
    angle = min(max(reach / _POLAR_RADIUS, 1e-4), 3)
    stretch = angle / math.sin(angle) - 1
    if stretch > MAX_STRETCH:
        raise InputError(
            f"the route reaches {reach / 1000:,.0f} km from its middle, too far for a flat map within "
            f"{MAX_STRETCH:.0%}; if its numbers are lengths add --crs none, or else choose a --projection"
        )
    return f'"{name}"', planes, stretch


def _given_map(pyproj: Any, places: Sequence[list[list[float]]], target: Any) -> tuple[str, list[Any], float]:
    if not target.is_projected:
        raise InputError("--projection must be a flat map, such as EPSG:32633, or local")
    metres = target.axis_info[0].unit_conversion_factor
    move = pyproj.Transformer.from_crs(DEGREES, target, always_xy=True).transform
    planes = [[[value * metres for value in axis] for axis in move(*place, errcheck=True)] for place in places]
    return target.to_string()[:120], planes, max(_stretch(pyproj, target, *place) for place in places)


def _stretch(pyproj: Any, system: Any, east: list[float], north: list[float]) -> float:
    factors = pyproj.Proj(system).get_factors(east, north, errcheck=True)
    return float(max(max(factors.tissot_semimajor) - 1, 1 - min(factors.tissot_semiminor), 1e-9))


def _as_stated(pyproj: Any, route: Route, system: Any) -> Route:
    unit = system.axis_info[0].unit_name
    detail = ", ".join(filter(None, (route.detail, f"in {system.name[:60]}")))
    route = replace(route, unit=_UNITS.get(unit, unit), detail=detail)
    if not system.is_projected:
        return route
    try:
        stretch = _stretch(pyproj, system, *_in_degrees(pyproj, route.take([0, len(route.points) // 2, -1]), system))
    except (pyproj.exceptions.ProjError, InputError):
        return route.noting("the points lie outside the area of their coordinate system")
    warning = f"this map changes lengths by {stretch:.1%} here; --projection local gives metres on the ground"
    return route.noting(warning) if stretch > 0.002 else route
