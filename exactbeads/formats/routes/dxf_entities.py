"""One DXF entity as a stroke in world coordinates."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from exactbeads.formats.routes.affine import Affine, Point, direction
from exactbeads.formats.routes.curves import Arc, Bezier, Floats, Stroke, between, floats
from exactbeads.model import limits
from exactbeads.model.errors import InputError
from exactbeads.reals import rational

MAX_DEGREE = 25

_FRAME_VERTEX = 16  # a control point of a smoothed polyline, which is not on the curve


def exact(vector: Any) -> Point:
    x, y, z = map(rational, (*vector, 0)[:3])
    return x, y, z


def own_plane(entity: Any) -> Affine:
    """From the entity's object coordinates to those around it. Extrusion (0, 0, -1) mirrors x."""
    plane = entity.ocs()
    axes: list[Any] = [tuple(int(v) if v in (-1, 0, 1) else v for v in axis) for axis in (plane.ux, plane.uy, plane.uz)]
    return Affine(*axes)


def stroke_of(entity: Any, frame: Affine) -> Stroke | None:
    """None if the entity is not a line or a curve."""
    kind, own = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return _polyline([(exact(own.start), 0), (exact(own.end), 0)], False, frame)
    if kind == "LWPOLYLINE":
        vertices = [(exact((x, y, own.elevation)), bulge) for x, y, bulge in entity.get_points("xyb")]
        return _polyline(vertices, entity.closed, frame @ own_plane(entity))
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
        if entity.is_3d_polyline:
            return _polyline([(exact(vertex.location), 0) for vertex in drawn], entity.is_closed, frame)
        height = own.elevation.z if own.hasattr("elevation") else drawn[0].location.z if drawn else 0
        vertices = [(exact((*vertex.location.vec2, height)), vertex.bulge) for vertex in drawn]
        return _polyline(vertices, entity.is_closed, frame @ own_plane(entity))
    if kind in ("ARC", "CIRCLE"):
        radius = abs(rational(own.radius))
        circle = frame @ own_plane(entity) @ Affine.shift(*exact(own.center)) @ Affine.scale(radius, radius)
        start, end = map(rational, (own.start_angle, own.end_angle) if kind == "ARC" else (0, 360))
        sweep = (end - start) % 360 or 360 * (end != start)  # always anticlockwise
        return _arc(circle, start, sweep) if radius and sweep else Stroke([circle.origin])
    if kind == "ELLIPSE":
        ellipse = frame @ Affine(exact(own.major_axis), tuple(entity.minor_axis), origin=exact(own.center))
        sweep = math.degrees(own.end_param - own.start_param) % 360
        # A whole turn is written as 2π to some number of digits.
        return _arc(ellipse, math.degrees(own.start_param), sweep if 1e-4 < sweep < 360 - 1e-4 else 360)
    return _spline(entity, frame) if kind in ("SPLINE", "HELIX") else None


def _arc(circle: Affine, start: Any, sweep: Any) -> Stroke:
    ends = [circle(direction(angle)) for angle in (start, start if sweep == 360 else start + sweep)]
    return Stroke(ends, [Arc.placed(circle, math.radians(start % 360), math.radians(sweep))])


def _polyline(vertices: Sequence[tuple[Point, float]], closed: bool, frame: Affine) -> Stroke:
    stroke = Stroke([frame(point) for point, _ in vertices[:1]])
    for (start, bulge), (end, _) in pairwise([*vertices, *vertices[:closed]]):
        # Below this, an arc leaves its chord by less than a double can show of its far-off centre.
        straight = abs(rational(bulge)) < 1e-8 or start == end
        stroke.to(frame(end), None if straight else _bulged(start, end, float(bulge), frame))
    return stroke


def _bulged(start: Point, end: Point, bulge: float, frame: Affine) -> Arc:
    """The bulge is the tangent of a quarter of the arc's angle, and is positive anticlockwise."""
    dx, dy, side = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2, (1 / bulge - bulge) / 2
    x, y = dx - dy * side, dy + dx * side  # from the start to the centre
    circle = Affine((-x, -y, 0), (y, -x, 0), origin=(start[0] + x, start[1] + y, start[2]))
    return Arc.placed(frame @ circle, 0, 4 * math.atan(bulge))


def _spline(entity: Any, frame: Affine) -> Stroke:
    limits.within(entity.dxf.degree, MAX_DEGREE, "degrees of a spline")
    if not entity.control_point_count():
        limits.within(entity.fit_point_count(), 5000, "fit points of a spline")
        if entity.closed:
            raise InputError("a closed spline with only fit points has no agreed shape; save it with control points")
    spline = entity.construction_tool()
    degree, knots = spline.degree, list(spline.knots())
    weights = spline.weights() or [1.0] * spline.count
    if degree < 1 or not all(1e-9 < weight < 1e9 for weight in weights) or not all(a <= b for a, b in pairwise(knots)):
        raise InputError("a spline needs weights above 0 and knots that do not fall")
    corners = [frame(exact(point)) for point in spline.control_points]
    controls = [(*(x * w for x in floats(corner)), float(w)) for corner, w in zip(corners, weights)]
    spans = [k for k in range(degree, spline.count) if knots[k] < knots[k + 1]]
    pieces = [Bezier(tuple(_blossom(controls, knots, degree, k, j) for j in range(degree + 1))) for k in spans]
    ends: list[Any] = [pieces[0].outline()[0], *(piece.outline()[-1] for piece in pieces)]
    if knots[1] == knots[degree] < knots[degree + 1] and knots[-2] == knots[-degree - 1] > knots[-degree - 2]:
        ends[0], ends[-1] = corners[0], corners[-1]  # a clamped spline ends on its control points, exactly
    return Stroke(ends, [*pieces])


def _blossom(controls: Sequence[Floats], knots: Sequence[float], degree: int, span: int, index: int) -> Floats:
    """A Bézier control point of one span, by de Boor's steps: `index` at its end, and the rest at its start."""
    points = list(controls[span - degree : span + 1])
    for level in range(1, degree + 1):
        at = knots[span + (level <= index)]
        spans = [(knots[k], knots[k + degree + 1 - level]) for k in range(span - degree + level, span + 1)]
        points = [between(a, b, (at - low) / (high - low)) for (a, b), (low, high) in zip(pairwise(points), spans)]
    return points[0]
