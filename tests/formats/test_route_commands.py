"""Real files, damaged files, the options that shape a route, and the info and convert commands."""

import gzip
import io
import random
import sys
import zipfile
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl
import pytest
from support import EFFORT, SHARED, shared_cases

import exactbeads as eb

LAP = b"t,x,y,v\n0,0,0,1\n1,4,0,2\n3,4,3,3\n7,0,0,4\n"
DRAWING = '<svg width="9mm" viewBox="0 0 9 9"><path transform="rotate(9)" d="M0 0c1 2 3 4 5 0a2 3 9 01 2 2z"/></svg>'


@pytest.mark.parametrize("case", shared_cases("files"))
def test_real_files(case, cli):
    path = SHARED / "data" / case["file"]
    if "asks_for" in case:
        refusal = cli("convert", path)
        assert refusal.status == 2 and case["asks_for"] in refusal.err and refusal.err.count("\n") == 1
    found = cli(
        "info", path, "--json", *["--columns", case.get("columns")] * (case.get("asks_for") == "--columns")
    ).json
    if "columns" in case:
        assert found["threads"][0]["read"] == f"columns {case['columns']}"
    for part, expected in zip(found["parts"], case.get("parts", [case]), strict="parts" in case):
        length = part.get("ground_length", part["length"])
        assert length == pytest.approx(expected.get("length", length), rel=1e-3)
        assert part["points"] == expected.get("points", part["points"])
        assert part["closed"] == expected.get("ends_meet", part["closed"])


def test_reverse_and_start_keep_each_edge_its_duration():
    assert eb.read(LAP, closed=True).edges == 3
    assert eb.read(LAP, start=2) == eb.read(LAP, start="4.1,-1") == eb.Thread([(4, 0), (4, 3), (0, 0), (4, 0)])
    timed = eb.read(LAP, time_column="t", start=3, reverse=True)
    assert (timed.points, timed.times) == (((4, 3), (4, 0), (0, 0), (4, 3)), (0, 2, 3, 7))
    assert eb.read(LAP, speed_column="v", start=2).duration == eb.read(LAP, speed_column="v").duration
    assert eb.read("example:junction", part=2, reverse=True) == eb.Thread([(0, 6), (0, -2), (-3, -6)], speed=2)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (b"0,0\n1,1", {"start": 2}, "--closed"),
        (LAP, {"start": 9}, "from 1 to 4"),
        (LAP, {"part": 2}, "no part 2"),
        (LAP, {"heights": "no"}, "keep or ignore"),
        (LAP, {"crs": "nowhere"}, "no known coordinate system"),
        (b'{"ponts": [[0, 0], [1, 1]]}', {}, 'did you mean "points"'),
        (b'{"ponts": [0, 1], "times": [1, 2]}', {}, 'did you mean "points"'),
        (b'{"points": [[0, 0], [1, 1]], "Seperation": 2}', {}, 'did you mean "separation"'),
        (b'{"latencies": [1]}', {"reverse": True}, "--reverse is for routes"),
        (b"\xd0\xcf\x11\xe0\0\0", {}, "save it as .xlsx"),
        ("missing.csv", {}, "missing.csv: cannot read"),
        (None, {}, "NoneType"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.read(source, **options)


def test_the_note_is_on_standard_error_and_mentions_unused_times(cli, capsys, monkeypatch):
    Path("lap.dat").write_bytes(LAP)
    named = cli("forbidden", "lap.dat", "--json")
    assert named.err.startswith(
        "Read lap.dat: table, columns x,y; 4 points in 2D, length 12 (no unit stated), closed.\n"
    )
    assert "--time-column t " in named.err and "--speed-column v " in named.err
    for command in ("forbidden", "info", "convert"):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LAP)))
        assert cli(command, "-", "--json").out == cli(command, "lap.dat", "--json").out != ""
    eb.read("lap.dat")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (LAP.decode(), {"time_column": "t", "separation": "1/3"}),
        (DRAWING, {"speed": "2"}),
        ("lon,lat\n179.999,1\n-179.999,1", {}),
        ('{"forbidden": [[0, 1.5], [18, "64/3"]]}', {}),
        ('{"threads": [{"points": [[0, 0], [1, 1e-30]], "speed": 2}]}', {}),
    ],
)
def test_convert_writes_what_is_solved(cli, content, options):
    Path("route").write_text(content)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    assert cli("convert", "route", *flags, "--output", "out.json").status == 0
    assert eb.read("out.json") == eb.read("route", **options)
    assert cli("convert", "route", "--output", "route").status == 2
    assert Path("route").read_text() == content


def test_info_lists_parts_and_states_approximations(cli):
    Path("two.wkt").write_text("MULTILINESTRING ((0 0, 3 4), (0 0, 1 x))")
    listing = cli("info", "two.wkt")
    assert listing.status == 0 and "length 5 " in listing.out and "2  unreadable" in listing.out
    Path("a.svg").write_text(DRAWING)
    said = cli("info", "a.svg", "--flatten", "0.01").out
    assert "within 0.01 mm" in said and "--widen adds 0.02" in said


def test_a_break_in_the_rows_is_mentioned(cli):
    Path("plot.dat").write_text("0 0\n1 0\n\n5 5\n6 6\n")
    assert "break off before line 4" in cli("info", "plot.dat").out


def samples():
    drawing = ezdxf.new("R12")
    drawing.blocks.new("B").add_arc((0, 0), 2, 0, 90)
    drawing.modelspace().add_blockref("B", (1, 1))
    drawing.modelspace().add_polyline2d([(3, 1, 0.5), (4, 4, 0)], "xyb")
    drawing.write(dxf := io.StringIO())
    book = openpyxl.Workbook()
    for row in (["x", "y"], [0, 0], [1, 1.5]):
        book.active.append(row)
    book.save(xlsx := io.BytesIO())
    np.save(npy := io.BytesIO(), np.eye(2))
    kml = "<kml><Placemark><LineString><coordinates>1,2,3 1.1,2,4</coordinates></LineString></Placemark></kml>"
    with zipfile.ZipFile(kmz := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("doc.kml"), kml)
    texts = {
        "table": 'Title\n# c\nid;"lat";lon;time\n1;1,5;2;0:00:01\n1;1,6;2;0:00:02\n2;1,5;2;0:00:03\n2;1;2;0:00:04',
        "spaced": "# t x y\n0 1 2\n1 3e1 4\n",
        "json": '{"threads": [{"points": [[0, 0], [1, "1/2"]], "times": [0, 1]}], "separation": 1}',
        "records": '[[{"x": 0, "y": 0}, {"x": 1, "y": 1}], [[0, 0], [1, 1]]]',
        "geojson": '{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[1, 2], [2, 2]]]}}',
        "gpx": '<gpx><rte><rtept lat="1" lon="2"><ele>3</ele></rtept><rtept lat="1.1" lon="2"/></rte></gpx>',
        "wkt": "SRID=3857;GEOMETRYCOLLECTION (POINT (1 2), POLYGON Z ((0 0 1, 1 0 1, 1 1 1, 0 0 1)))",
        "kml": kml,
        "svg": DRAWING,
        "dxf": dxf.getvalue(),
    }
    packed = {"xlsx": xlsx.getvalue(), "npy": npy.getvalue(), "kmz": kmz.getvalue(), "gz": gzip.compress(LAP, mtime=0)}
    return {name: text.encode() for name, text in texts.items()} | packed


SAMPLES = samples()
SCRAPS = [
    b"",
    b"0",
    b"-",
    b"\n",
    b",",
    b'"',
    b" ",
    b"[",
    b"]",
    b"()",
    b"<",
    b"e999",
    b"nan",
    b"null",
    b"\xff",
    b"{}",
    b"#",
]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.filterwarnings("error")
def test_damaged_files_give_only_our_own_errors(name):
    chance, refused = random.Random(name), 0
    assert eb.read(SAMPLES[name], part=1).edges > 0
    for _ in range(80 * EFFORT):
        data = bytearray(SAMPLES[name])
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice([0, 1, 1, 1, 2, 5, 10**6])] = chance.choice(SCRAPS)
        try:
            eb.read(data, part=1)
        except eb.InputError as error:
            assert len(str(error)) < 1000
            refused += 1
    assert refused
