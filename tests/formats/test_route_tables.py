"""Tables, sheets and data frames give the route that was written, or a message that names the cause."""

import io
import subprocess
import sys
from datetime import datetime
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactbeads as eb
from exactbeads.formats.tables import parse_table
from exactbeads.model.grid import decimal_column

ROUTE = eb.Thread([(1.5, 2.5), (3, -4), (5, 6)])


def read(text, **options):
    return eb.read(text.encode(), **options)


@pytest.mark.parametrize(
    "text",
    [
        "1.5,2.5\n3,-4\n5,6",
        "1,5;2,5\n3;-4\n5;6",
        "1,5 2,5\n3 -4\n5 6",
        "  1.5   2.5\n\t3\t-4\n\n5 6  \n\n",
        "1.5, 2.5,\n3, -4,\n5, 6,",
        "1.5,2.5;\n3,-4;\n5,6;",
        "3\n1.5 2.5\n3 -4\n5 6",
        "Track 7\n1.5 2.5\n3 -4\n5 6",
        "(1.5, 2.5)\n(3, -4)\n(5, 6)",
        "{1.5, 2.5}\n{3, -4}\n{5, 6}",
        "[1.5, 2.5],\n[3, -4],\n[5, 6]",
        "A,1.5,2.5\n#2 turn,3,-4\nC,5,6",
        "y,x\n2.5,1.5\n-4,3\n6,5",
        "Y [mm];X [mm];\n2,5;1,5;\n;;\n-4;3;\n6;5;",
        "X [mm] Y [mm]\n1.5 2.5\n3 -4\n5 6",
        "Pos Y   Pos X\n2.5 1.5\n-4 3\n6 5",
        '"x","y"\n"1,5","2,5"\n"3","-4"\n"5","6"',
        "x,y\nmm,mm\n1.5,2.5\n3,-4\n5,6",
        "x;y\n[m];[m]\n1.5;2.5\n3;-4\n5;6",
        "sep=;\nx;y\n1.5;2.5\n3;-4\n5;6",
        "x,y\n15E-01,+2.5\n.3e1,−4\n5.,0.6D+01",
        'x,y\n="1.5",\'2.5\n3,-4\n5,6',
        "# made in 2024, by hand\n# s y x\n0 2.5 1.5\n# a remark\n1 -4 3 # another\n2 6 5",
        "#,y,x\n1,2.5,1.5\n2,-4,3\n3,6,5",
        "%time,field.y,field.x\n1,2.5,1.5\n2,-4,3\n3,6,5",
        "Ride 12, north lap\nRate,100\nOrigin,10,20\n\nid,x,y\n1,1.5,2.5\n2,3,-4\n3,5,6",
        ",x,y\n0,1.5,2.5\n1,3,-4\n2,5,6",
        ",0,1\n0,1.5,2.5\n1,3,-4\n2,5,6",
        '"y" "x"\n"1" 2.5 1.5\n"2" -4 3\n"3" 6 5',
        "| x | y |\n|---|---|\n| 1.5 | 2.5 |\n| 3 | -4 |\n| 5 | 6 |",
        'x,y,note\n1.5,2.5\n3,-4,"two\nlines, 5,5"\n5,6,12" pipe',
        "x,y,z,w\n1.5,2.5,,NaN\n3,-4,,#N/A\n5,6,,",
        "No.\tPosX\tPosY\tFrontX\tFrontY\tLeftX\tLeftY\n1\t1.5\t2.5\t0\t1\t1\t0\n2\t3\t-4\t0\t1\t1\t0\n3\t5\t6\t0\t1\t1\t0",
        "vx,vy,px,py\n0,0,1.5,2.5\n0,0,3,-4\n0,0,5,6",
        "Point,Northing,Easting\n1,2.5,1.5\n2,-4,3\n3,6,5",
        "P,N,E\n1,2.5,1.5\n2,-4,3\n3,6,5",
        "Point (m);x;y\n1;1.5;2.5\n2;3;-4\n3;5;6",
        "x [m],y [mm]\n1.5,2500\n3,-4000\n5,6000",
        "x,y,width,height\n1.5,2.5,1,2\n3,-4,1,3\n5,6,1,4",
        '"x,y";;\n"1.5,2.5";;\n"3,-4";;\n"5,6";;',
        "```csv\nx,y\n1.5,2.5\n3,-4\n5,6\n```\n",
        "# y x of the route\n2.5 1.5\n-4 3\n6 5",
        "x\t\ty\n1.5\t2.5\n3\t\t-4\n5\t\t\t6",
        "odom/twist/linear/x,odom/twist/linear/y,odom/position/x,odom/position/y\n0,0,1.5,2.5\n0,0,3,-4\n0,0,5,6",
        "y/mm x/mm\n2.5 1.5\n-4 3\n6 5",
        '"n","x","y"\n"é","1.5","2.5"\n"ü","3","-4"\n"","5","6"',
        "t,a,b\n0,1.5,2.5\n1,3,-4\n2,5,6",
    ],
)
def test_spellings_of_one_route(text):
    assert read(text) == ROUTE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x,y\n", "no rows of numbers"),
        ("x,y\n1,2\n3,\n5,6", "line 3"),
        ("x,y\n1,2\n,4\n5,6", "line 3, column x: the cell is empty"),
        ("x,y\n1,2\n3,NaN\n5,6", "line 3, column y"),
        ("x,y\n#N/A,1\n1,2\n3,4", "line 2, column x"),
        ("x,y\n1,2\n#REF!,#REF!\n3,4", "line 3"),
        ("x,y\n1,2\n########,4\n3,4", "line 3"),
        ("x,y\nabc,def\n1,2\n3,4", "line 2"),
        ("1,2\nabc,def\n1,3\n3,4", "line 2"),
        ("1,abc\n1,2\n3,4", "line 1"),
        ("abc,1\n1,2\n3,4", "line 1"),
        ("O, 1\n1, 2\n3, 4", "line 1"),
        ("NaN,NaN\n1,2\n3,4", "line 1"),
        ("1,2\n1,2,3\n3,4,5\n4,5,6", "line 1"),
        ("x,y\n1,2\n3,4\nTotal,6", "line 4"),
        ("x,y\n1,2\n3,4\nx,y\n5,6", "line 4"),
        ("x,y\n1,2\nx,y\n1,2,3\n3,4,5\n5,6,7", "line"),
        ("x,y\n1,5,2,5\n3,5,4,5", "line 2 has 4 cells"),
        ("t,x,y,w\n0,1,2,3\n1,2,3\n2,3,4,5", "line 3 has 3 cells"),
        ('x,y,n\n1,2,"a\n3,4,b\n5,6,"c\n7,8,d', "line 2: a quote"),
        ("x,y\n1,2\n1_0,3", "line 3"),
        ("x,y\n1,2\n1e999999999,3", "line 3.*limit"),
        ("x;y\n1,234;2\n3;4", "line 2.*--decimal"),
        ("x;y\n1.234;2\n3,5;4", "line 2.*--decimal"),
        ("1,2,3,4\n5,6,7,8", "--columns 1,2,3"),
        ("".join(f"{k},{k % 3},{k % 2}\n" for k in range(9)), "--columns 2,3 or --columns 1,2,3"),
        ("x1,y1,x2,y2\n1,2,3,4\n5,6,7,8", "--columns x1,y1 or --columns x2,y2"),
        ("x,y,x,y\n1,2,3,4\n5,6,7,8", "--columns 1,2 or --columns 3,4"),
        ("time stamp x y\n1 2 3\n2 3 5", "--columns"),
        ("# time stamp x y\n1 2 3\n2 3 5", "--columns"),
        ("x_min,y_min,x_max,y_max\n1,2,3,4\n5,6,7,8", "--columns x_min,y_min or"),
        ("route,x,y\nA,0,0\n,1,0\nB,5,5\n,6,5", "2 routes.*--part-column none"),
        ("x;y;w\n1.234;2;0,5\n3;4;1", "line 2.*--decimal"),
        ("x\ty\tw\n1\t2\n3\t\t5", "line 3"),
        ("name,x,y\nA,1,2\nB,3,4\nTotal,4,6", "line 4.*not a point"),
        ('x,y\n1,2\n3,4"5"', "line 3"),
        ("v 0 0 0\nv 1 0 0\nv 1 1 0\nl 1 2 3", "OBJ"),
        ("r,theta\n1,2\n3,4", "--columns"),
        ("X,Y\n11.50001,48.10001\n11.50201,48.10101", "--crs 4326"),
        ("x,y\n1,2\n\0\0\0\0", "line 3"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(eb.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "options", "first"),
    [
        ("x;y\n1,234;2\n3;4", {"decimal": "comma"}, "1.234"),
        ("x;y\n1,234;2\n3;4", {"decimal": "point"}, "1234"),
        ("x;y\n1,234;2,5\n3;4", {}, "1.234"),
        ("x;y\n1,234;2.5\n3;4", {}, "1234"),
        ("x;y;w\n1,234;2;0,5\n3;4;1", {}, "1.234"),
        ("x;y\n1.234,5;2\n3;4", {}, "1234.5"),
        ("x;y\n1.234;2,5\n3;4", {}, "1234"),
        ("x;y\n1 234,5;2\n3;4", {}, "1234.5"),
        ("x;y\n1'234.5;2\n3;4", {}, "1234.5"),
        ('x,y\n"1,234,567",2\n3,4', {}, "1234567"),
        ("x,y\n1/3,2\n3,4", {}, "1/3"),
    ],
)
def test_decimal_marks(text, options, first):
    assert read(text, **options).points[0][0] == Fraction(first)


decimals = st.builds(
    lambda digits, places: f"{digits / 10**places:.{places}f}", st.integers(-9999, 9999), st.integers(0, 2)
)


@given(
    rows=st.lists(st.tuples(decimals, decimals, decimals), min_size=2, max_size=6, unique_by=lambda row: float(row[0])),
    marks=st.sampled_from([(",", "."), (", ", "."), (";", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", ",")]),
    order=st.permutations(range(4)),
    spelling=st.sampled_from(["{}", "{}_m", "Pos{}", '"{} [mm]"', "p_{}"]),
    above=st.sampled_from(["", "# ", "Läufer Süd\n\n", "# a\n# b\n"]),
    trailing=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]),
)
def test_any_spelling_reads_back(rows, marks, order, spelling, above, trailing, line_end, encoding):
    delimiter, decimal = marks
    table = [[*map(spelling.format, "XYZ"), "index"]]
    table += [[*(cell.replace(".", decimal) for cell in row), str(k)] for k, row in enumerate(rows)]
    text = above + "".join(delimiter.join(row[k] for k in order) + delimiter * trailing + "\n" for row in table)
    assert eb.read(text.replace("\n", line_end).encode(encoding)) == eb.Thread(rows)


@given(st.lists(st.text("0123456789.+-eE_ ", max_size=7) | st.floats(1e-30, 1e30).map(repr), min_size=1, max_size=4))
def test_bulk_conversion_agrees_with_fractions(cells):
    grid = decimal_column("\n".join(cells))
    if grid is not None:
        assert [Fraction(top, grid.denominator) for top in grid.columns[0]] == list(map(Fraction, cells))
    else:
        assert not all(cell.isdigit() for cell in cells)


@pytest.mark.parametrize("delimiter", [",", " "])
def test_long_tables_keep_their_line_numbers(delimiter):
    lines = [f"{k}.5{delimiter}{k % 7}" for k in range(40_000)]
    lines[20_000:20_000] = ["", "# halfway"]
    table = parse_table("\n".join(lines))
    assert (len(table), table.place(39_999), table.numbers(0)[-1]) == (40_000, "line 40002", Fraction("39999.5"))
    # One row too long and one too short leave the count of cells right.
    lines[35_000:35_002] = [delimiter.join("123"), "4"]
    with pytest.raises(eb.InputError, match="line 35001 has 3 cells"):
        parse_table("\n".join(lines))


def test_columns_by_name_or_number():
    text = "A [m],B,C,D\n2.5,0,1.5,0\n-4,0,3,0\n6,0,5,0"
    assert read(text, columns="c,a") == read(text, columns="3,1") == read(text, columns=[3, "A [m]"]) == ROUTE
    for columns, message in (("c,e", "no column 'e'.*B, C, D"), ("0,1", "count from 1"), ("1,a", "twice")):
        with pytest.raises(eb.InputError, match=message):
            read(text, columns=columns)


def test_an_id_column_makes_parts():
    text = "track_id,x,y\na,1.5,2.5\nb,0,0\na,3,-4\nb,9,9\na,5,6"
    with pytest.raises(eb.InputError, match=r"2 routes.*--part"):
        read(text)
    assert read(text, part="a") == read(text, part=1) == ROUTE
    assert read(text, part="a,b").threads == (ROUTE, eb.Thread([(0, 0), (9, 9)]))
    assert read(text, part_column="none").edges == read(text, join=True).edges == 4


def test_a_route_of_one_row_is_not_mixed_into_the_others():
    with pytest.raises(eb.InputError, match="3 routes"):
        read("id,x,y\n1,0,0\n1,1,0\n2,5,5\n2,6,5\n3,9,9")


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["1598871591.156161", "1598871591.156162", "1598871592"], "0.843839"),
        (["2024-03-31T01:59:59.000000001+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T01:00:01Z"], "1.999999999"),
        (["2023-12-31 23:59:59", "2024-01-01 00:00:00", "2024-01-01 00:00:01,5"], "2.5"),
        (["20240101T000000Z", "20240101T000001Z", "20240101T000100Z"], "60"),
        (["31.01.2024 23:00", "01.02.2024 00:00", "01.02.2024 01:00"], "7200"),
        (["1/2/2024 11:59:00 AM", "1/2/2024 12:00:00 PM", "1/2/2024 1:00:00 PM"], "3660"),
        (["0:59.5", "1:00.0", "1:01.25"], "1.75"),
        (["0:00:00", "0:00:01", "1:00:00"], "3600"),
    ],
)
def test_times_are_exact(cells, seconds):
    text = "when;x;y\n" + "\n".join(f"{cell};{k};{k * k}" for k, cell in enumerate(cells))
    assert read(text, time_column="when").duration == Fraction(seconds)
    assert read(text).times is None


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1", "3", "2"], "line 4: time runs backwards"),
        (["1", "1", "2"], "line 3: the route jumps"),
        (["2024-01-01T00:00:00Z", "2024-01-01T00:00:01", "2024-01-01T00:00:02Z"], "line 3.*time zone"),
        (["01/02/2024 10:00", "02/02/2024 10:00", "03/02/2024 10:00"], "either way round"),
        (["10:00", "10:01", "10:02"], "h:mm:ss"),
        (["2024-02-28T10:00:00", "2024-02-30T10:00:00", ""], "line 3"),
    ],
)
def test_bad_times(cells, message):
    with pytest.raises(eb.InputError, match=message):
        read("t;x;y\n" + "\n".join(f"{cell};{k};0" for k, cell in enumerate(cells)), time_column="t")


def test_stops_and_units_of_pace():
    stop = read("time_ms,x,y\n0,0,0\n0,0,0\n1000,3,4\n6000,3,4\n7000,3,5", time_column="time_ms")
    assert stop.duration == 7
    assert read("x_m,y_m,speed_kmh\n0,0,0\n30,40,72\n30,140,72", speed_column="speed_kmh").duration == 5 + 5
    assert read("x [mm],y [mm],v [m/s]\n0,0,1\n3000,4000,1", speed_column="v").duration == 5
    with pytest.raises(eb.InputError, match="do not combine"):
        read("t,x,y\n0,0,0\n1,1,1", time_column="t", speed=2)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_sheets():
    lap = [["North lap", 2024], [], [None, "Y", "X"], [None, 2.5, "1,5"], [None, "-4", 3], [None, 6, 5.0]]
    assert eb.read(workbook(Notes=[["Read me"], ["Speed", 3], ["Cars", 12]], Lap=lap)) == ROUTE
    both = workbook(Lap=lap, Pit=[["x", "y"], [0, 2.3], [1.234, "2,5"]])
    assert eb.read(both, part="pit") == eb.Thread([(0, "2.3"), ("1.234", "2.5")])
    with pytest.raises(eb.InputError, match=r"'Lap'.*'Pit'.*--part"):
        eb.read(both)


def test_sheet_faults_and_dates():
    with pytest.raises(eb.InputError, match=r"row 3.*UNCALCULATED"):
        eb.read(workbook(A=[["x", "y"], [0, 0], ["=A2+1", "=B2+1"], [5, 0]]))
    with pytest.raises(eb.InputError, match="--decimal"):  # a number's own point says nothing of a cell of text
        eb.read(workbook(A=[["x", "y"], [0.5, 0], ["1,234", 1]]))
    timed = workbook(A=[["t", "x", "y"], [datetime(2024, 1, 1), 0, 0], [datetime(2024, 1, 1, 0, 0, 2, 500_000), 1, 1]])
    assert eb.read(timed, time_column="t").duration == Fraction(5, 2)


def test_frames_arrays_and_records():
    xs, ys = [1.5, 3, 5], [2.5, -4, 6]
    frame = pd.DataFrame({"t": pd.to_datetime([0, 1, 3], unit="ns", utc=True), "y": ys, "x": xs})
    np.save(file := io.BytesIO(), np.column_stack([xs, ys]))
    records = [{"position": {"y": y, "x": x}} for x, y in zip(xs, ys)]
    sources = [frame, frame[["x", "y"]].to_numpy(), file.getvalue(), records, {"y": ys, "x": xs}, zip(xs, ys)]
    sources += [frame[["y", "x"]].to_records(index=False), io.StringIO("1.5 2.5\n3 -4\n5 6"), {"points": records}]
    assert [eb.read(source) for source in sources] == [ROUTE] * len(sources)
    assert eb.read(frame.set_index("t"), time_column="t").duration == Fraction(3, 10**9)
    assert eb.read(pd.DataFrame({"x": [2.3, 0], "y": [0, 1]}, dtype="float32")).points[0][0] == Fraction("2.3")
    with pytest.raises(eb.InputError, match="row 2, column y"):
        eb.read(pd.DataFrame({"x": xs, "y": [1, None, 2]}))


def test_pickled_and_wide_arrays_are_refused():
    for array, message in ((np.array([[1, None]], dtype=object), "not a readable"), (np.eye(5), "--columns")):
        np.save(file := io.BytesIO(), array)
        with pytest.raises(eb.InputError, match=message):
            eb.read(file.getvalue())


def test_small_inputs_load_no_heavy_library(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n0,0\n1,1\n")
    script = (
        "import sys; from exactbeads import cli\n"
        "assert cli.run(['info', 'a.csv']) == cli.run(['convert', 'example:hammer']) == 0\n"
        "assert not {'numpy', 'numba', 'sympy', 'rich', 'pyproj'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
