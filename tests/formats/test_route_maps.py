"""GeoJSON, GPX, TCX, KML and WKT; and degrees as metres, held against geodesics."""

import gzip
import io
import json
import math
import zipfile
from fractions import Fraction
from itertools import combinations

import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import exactbeads as eb

LINE = [(11.5, 48.1, 500), (11.501, 48.1005, 502.5), (11.5005, 48.102, 499)]
FLAT = [point[:2] for point in LINE]


def read(text, **options):
    return eb.read(text.encode(), **options)


def line_string(points, **members):
    return {"type": "LineString", "coordinates": points, **members}


def gpx_points(points, tag="trkpt"):
    return "".join(
        f'<{tag} lat="{y}" lon="{x}">{"".join(f"<ele>{z}</ele>" for z in rest)}'
        f"<time>2024-01-01T00:00:{k:02}Z</time></{tag}>"
        for k, (x, y, *rest) in enumerate(points)
    )


def gpx(*segments):
    body = "".join(f"<trkseg>{gpx_points(points)}</trkseg>" for points in segments)
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><name>Tour</name>{body}</trk></gpx>'


def kml(points, mode="<altitudeMode>absolute</altitudeMode>", comma=",", gap=" "):
    text = gap.join(comma.join(map(str, point)) for point in points)
    line = f"<LineString>{mode}<coordinates>\n{text}\n</coordinates></LineString>"
    pin = "<Point><coordinates>1,2</coordinates></Point>"
    return f"<kml><Folder><Placemark><MultiGeometry>{pin}{line}</MultiGeometry></Placemark></Folder></kml>"


def zipped(name, text):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return file.getvalue()


def spellings(points):
    features = [{"type": "Feature", "geometry": g, "properties": None} for g in (None, line_string(points))]
    coords = "".join(f"<gx:coord>{x} {y} {z}</gx:coord>" for x, y, z in points)
    tcx = "".join(
        f"<Trackpoint><Position><LatitudeDegrees>{y}</LatitudeDegrees><LongitudeDegrees>{x}</LongitudeDegrees>"
        f"</Position><AltitudeMeters>{z}</AltitudeMeters></Trackpoint>"
        for x, y, z in points
    )
    texts = [
        json.dumps({"type": "FeatureCollection", "features": features}),
        "\n".join(map(json.dumps, features)),
        json.dumps({"type": "MultiLineString", "coordinates": [[[*point, 1e9] for point in points]]}),
        "\n  <?xml version='1.0' encoding='ISO-8859-1'?>" + gpx([], points),
        f'<g:gpx xmlns:g="http://www.topografix.com/GPX/1/0"><g:rte>{gpx_points(points, "g:rtept")}</g:rte></g:gpx>',
        f"<TrainingCenterDatabase><Track>{tcx}</Track></TrainingCenterDatabase>",
        kml(points, comma=", ", gap="\t\n"),
        f"<kml><gx:MultiTrack><altitudeMode>absolute</altitudeMode><gx:Track>{coords}</gx:Track></gx:MultiTrack></kml>",
        f"SRID=4326;linestring zm ({', '.join(f'{x} {y} {z} 7' for x, y, z in points)})",
        "Latitude,Longitude,Elevation\n" + "\n".join(f"{y},{x},{z}" for x, y, z in points),
    ]
    packed = [zipped("doc.kml", kml(points)), gzip.compress(gpx(points).encode()), gpx(points).encode("utf-16")]
    return [*(text.encode() for text in texts), *packed]


steps = st.tuples(st.integers(-9000, 9000), st.integers(-9000, 9000), st.integers(1, 90))


@given(st.integers(-180, 180), st.integers(-89, 89), st.lists(steps, min_size=2, max_size=5, unique_by=lambda s: s[:2]))
def test_every_format_gives_the_same_metres(longitude, latitude, offsets):
    points = [
        (round((longitude + x / 1e5 + 180) % 360 - 180, 5), round(latitude + y / 1e5, 5), z) for x, y, z in offsets
    ]
    thread = eb.read(line_string(points))
    assert all(eb.read(data) == thread for data in spellings(points))
    assert [point[2] for point in thread.points] == [z for _, _, z in points]
    for (a, p), (b, q) in combinations(zip(points, thread.points), 2):
        ground = pyproj.Geod(ellps="WGS84").inv(*a[:2], *b[:2])[2]
        assert abs(math.dist(p[:2], q[:2]) - ground) <= 0.002 + 1e-5 * ground


def test_the_stated_bound_holds_far_from_the_centre():
    points = [(-10, 40), (-10, 40.01), (10, 48), (10, 48.01)]
    thread = eb.read(line_string(points), separation=1000, widen=True)
    ground = pyproj.Geod(ellps="WGS84").inv(*points[0], *points[1])[2]
    assert 1.001 < math.dist(*thread.points[:2]) / ground <= thread.separation / 1000 < 1.005
    with pytest.raises(eb.InputError, match="too far for a flat map"):
        eb.read(line_string([(0, 0), (60, 0)]))


def test_routes_read_together_share_one_map():
    west, east = [(11.4, 48), (11.5, 48)], [(11.5, 48), (11.6, 48)]
    first, second = eb.read([gpx(west).encode(), kml(east).encode()]).threads
    assert first.points[-1] == second.points[0]
    with pytest.raises(eb.InputError, match="share a plane"):
        eb.read([gpx(west).encode(), b"0,0\n1,1"])


def test_only_degrees_are_projected():
    points = [[500000.25, 5300000], [500100, 5300000]]
    utm = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}
    assert eb.read(line_string(points, crs=utm)) == eb.read(line_string(points)) == eb.Thread(points)
    assert eb.read(line_string(FLAT), crs="none") == eb.Thread(FLAT)
    assert eb.read(FLAT, crs=4326) == eb.read(line_string(FLAT))
    mercator = eb.read(line_string(FLAT), projection=3857)
    on_ground = eb.read(mercator.points, crs=3857, projection="local")
    assert float(on_ground.length) == pytest.approx(float(eb.read(line_string(FLAT)).length), abs=0.01)
    assert mercator.length > on_ground.length * Fraction(14, 10)


def test_degrees_minutes_and_seconds():
    text = "lat;lon\n48°06'00\"N;11°30'W\n48,101 N;-11,502"
    assert read(text) == eb.read(line_string([(-11.5, 48.1), (-11.502, 48.101)]))


def test_missing_and_clamped_heights_are_not_zero():
    flat = eb.read(line_string(FLAT))
    assert flat.dimension == 2
    assert (
        read(gpx([LINE[0], FLAT[1], LINE[2]])) == read(kml(LINE, mode="")) == read(gpx(LINE), heights="ignore") == flat
    )
    assert read(kml(LINE, mode=""), heights="keep") == eb.read(line_string(LINE))
    assert read(gpx(LINE[:2], FLAT[1:]), join=True) == flat


def test_segments_are_parts_and_times_are_used_on_request():
    text = gpx(LINE, LINE[::-1])
    for options in ({}, {"part": "Tour"}):
        with pytest.raises(eb.InputError, match=r"Tour, segment 1.*Tour, segment 2.*--part"):
            read(text, **options)
    assert read(text, part="Tour, segment 2") == read(text, part=1, reverse=True)
    assert read(text, part=1).times is None
    assert read(text, part=1, time_column="time").times == (0, 1, 2)
    track = "<when>2024-01-01T00:00:00Z</when><when>2024-01-01T01:00:02.5+01:00</when>"
    track += "<gx:coord>1 2 0</gx:coord><gx:coord>1.001 2 0</gx:coord>"
    assert read(f"<kml><gx:Track>{track}</gx:Track></kml>", time_column="time").duration == Fraction(5, 2)


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("LINESTRING (0 0, 0.10000000000000000001 1e1)", [(0, 0), ("0.10000000000000000001", 10)]),
        ("LINESTRING M (0 0 5, 1 1 6)", [(0, 0), (1, 1)]),
        ("LINESTRINGM(0 0 5,1 1 6)", [(0, 0), (1, 1)]),
        ("LineString Z (0 0 5, 1 1 6)", [(0, 0, 5), (1, 1, 6)]),
        ("LINESTRING (0 0 5 9, 1 1 6 9)", [(0, 0, 5), (1, 1, 6)]),
        ("MULTILINESTRING (EMPTY, (0 0, 1 1))", [(0, 0), (1, 1)]),
        ("GEOMETRYCOLLECTION M (POINT M (1 2 3), LINESTRING EMPTY, LINESTRING (0 0 5, 1 1 6))", [(0, 0), (1, 1)]),
        ("POLYGON ((0 0, 1 0, 1 1, 0 0))", [(0, 0), (1, 0), (1, 1), (0, 0)]),
        ('name,WKT\nlane,"LINESTRING (0 0, 1 1)"\n', [(0, 0), (1, 1)]),
    ],
)
def test_wkt(text, points):
    assert read(text) == eb.Thread(points)


def test_shapely_objects_are_lengths_and_m_is_not_z():
    assert eb.read(shapely.from_wkt("LINESTRING M (0 0 5, 2.3 1 6)")) == eb.Thread([(0, 0), ("2.3", 1)])
    assert eb.read(shapely.from_wkt("LINESTRING ZM (0 0 5 1, 2 1 6 1)")) == eb.Thread([(0, 0, 5), (2, 1, 6)])
    ring = shapely.box(0, 0, 9, 9).difference(shapely.box(1, 1, 2, 2))
    assert eb.read(ring, part="hole 1").length == 4
    assert eb.read(shapely.set_srid(shapely.LineString(FLAT), 4326)) == eb.read(line_string(FLAT))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("LINESTRING EMPTY", "no line"),
        ("LINESTRING (0 0,\n1 1 1)", "line 2, point 2"),
        ("LINESTRING (0 0, 1 1", "expected positions"),
        ("LINESTRING (0 0, 1 1), 2 2)", "expected a geometry"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", "CIRCULARSTRING is not read"),
        (json.dumps(line_string([(35, 137), (35.1, 137)])), "point 1.*swapped"),
        (json.dumps(line_string([(1, 2), None])), "point 2"),
        (json.dumps(line_string(FLAT, crs={"type": "link", "properties": {"href": "a.prj"}})), "--crs"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no line, only 1 × Point"),
        (gpx(LINE).replace('lat="48.1005"', 'lat="4B.1"'), "point 2.*not a number"),
        (gpx(LINE)[:-20], "not valid XML"),
        (kml(LINE, gap=","), "point 1"),
        ('<!DOCTYPE gpx [<!ENTITY a "1">]><gpx>&a;</gpx>', "entities are not expanded"),
        ('<!DOCTYPE gpx [<!ENTITY a SYSTEM "other.xml">]><gpx>&a;</gpx>', "entities are not expanded"),
        ('<!DOCTYPE gpx SYSTEM "other.dtd"><gpx lat="1&a;"/>', "undefined entity"),
        ("<kml>" + "<Folder>" * 999, "limit"),
        ("GEOMETRYCOLLECTION(" * 999, "limit"),
        ("<!DOCTYPE html><html>", "web page"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(text, message):
    with pytest.raises(eb.InputError, match=message):
        read(text)


def test_archives_that_unpack_too_far_are_refused(monkeypatch):
    monkeypatch.setattr("exactbeads.formats.routes.detection.MAX_UNPACKED_BYTES", 1000)
    for data in (zipped("doc.kml", " " * 1001), gzip.compress(b" " * 1001)):
        with pytest.raises(eb.LimitError, match="limit of 1,000"):
            eb.read(data)
