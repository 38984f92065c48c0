"""SVG and DXF give the drawn curve, held against other libraries' points on it."""

import io
import math
from fractions import Fraction

import ezdxf
import pytest
import shapely
import svgelements
from hypothesis import given
from hypothesis import strategies as st

import exactbeads as eb

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)]


def svg(body, page=""):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>'.encode()


def dxf(draw, form="asc"):
    document = ezdxf.new()
    draw(document.modelspace())
    document.write(file := io.BytesIO() if form == "bin" else io.StringIO(), fmt=form)
    return file.getvalue() if form == "bin" else file.getvalue().encode()


def assert_follows(thread, samples, tolerance):
    """The thread has the curve's ends, passes near each sample, and is no longer than the curve."""
    line = shapely.LineString([[float(x) for x in point[:2]] for point in thread.points])
    assert max(shapely.distance(line, shapely.points(samples))) <= tolerance
    assert max(math.dist(line.coords[k], samples[k]) for k in (0, -1)) <= tolerance
    assert line.length <= 1.01 * shapely.LineString(samples).length + tolerance


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0 4 0 4 4 0 4z"/>',
        '<path d="m0,0h4v4H0V0Z"/>',
        '<path d="m0 0 4 0 0 4-4 0 0-4"/>',
        '<rect width="4" height="4"/>',
        '<polygon points="0,0 4,0 4,4 0,4"/>',
        '<polyline points="0 0 4 0 4 4 0 4 0 0"/>',
        '<g transform="translate(2 0) scale(2)"><g transform="rotate(90)"><path d="M0 1v-2h2v2z"/></g></g>',
        '<circle r="1" display="none"/><rect width="4" height="4" style="transform: scale(1)" transform="scale(9)"/>',
        '<defs><rect id="a" x="-1" width="4" height="4"/></defs><use xlink:href="#a" x="1"/>',
        '<symbol id="a" viewBox="0 0 3 3"><rect width="3" height="3"/></symbol><use href="#a" width="4" height="4"/>',
        '<svg x="-1" width="6" height="4" viewBox="0 0 1 1"><rect width="100%" height="1"/></svg>',
        '<style>.o, #b {display:none}</style><circle class="a o" r="1"/><circle id="b" r="2"/><path d="M0 0h4v4h-4z"/>',
        '<g visibility="hidden"><circle r="1"/><rect visibility="visible" width="4" height="4"/></g>',
        '<marker><circle r="1"/></marker><mask><circle r="1"/></mask><text>a</text><rect width="3pt" height="4px"/>',
    ],
)
def test_svg_spellings_of_a_square_are_exact(body):
    assert eb.read(svg(body)) == eb.Thread(SQUARE)


def test_svg_numbers_and_units():
    assert eb.read(svg('<path d="m.1.1.2.2 1.5.5"/>')) == eb.Thread([(0.1, 0.1), (0.3, 0.3), (1.8, 0.8)])
    line = '<line x2="30"/>'
    assert eb.read(svg(line, 'width="100mm" height="100mm" viewBox="0 0 300 300"')).length == 10
    assert eb.read(svg(line, 'width="100%" viewBox="0 0 300 300"')).length == 30
    assert float(eb.read(svg('<path d="M0 0a4 4 0 018 0"/>')).length) == pytest.approx(4 * math.pi, rel=1e-4)
    old = b'<!DOCTYPE svg PUBLIC "a" "b" [<!ENTITY ns_svg "http://www.w3.org/2000/svg">]><svg xmlns="&ns_svg;">'
    assert eb.read(old + line.encode() + b"</svg>").length == 30


def test_a_move_is_not_an_edge_and_parts_have_names():
    data = svg('<g id="pit"><path d="M0 0h1M5 5h2"/></g><circle id="lap" r="1"/>')
    assert [eb.read(data, part=k).length for k in (1, 2)] == [1, 2]
    assert eb.read(data, part="lap").closed
    assert eb.read(data, part="pit", join=True).edges == 3


numbers = st.integers(-40, 40).filter(bool)
arcs = st.tuples(numbers, numbers, numbers, st.integers(0, 1), st.integers(0, 1), numbers, numbers)
segments = st.one_of(
    *(st.tuples(st.sampled_from(c), st.tuples(*[numbers] * n)) for c, n in (("lLtT", 2), ("qQsS", 4), ("cC", 6))),
    st.tuples(st.just("a"), arcs.map(lambda arc: (abs(arc[0]), abs(arc[1]), *arc[2:]))),
)


@given(st.lists(segments, min_size=1, max_size=3), st.sampled_from(["", "rotate(30 1 2)", "skewX(20) scale(-1 2)"]))
def test_svg_curves_are_within_the_tolerance(parts, transform):
    # The other library mirrors a control point across the two kinds of curve, which the standard does not.
    data = "M0 0" + "".join(
        f"{'l0 0' * (c in 'tTsS' and k > 0)}{c}{' '.join(map(str, v))}" for k, (c, v) in enumerate(parts)
    )
    matrix = svgelements.Matrix(transform)
    samples = [tuple(piece.point(k / 200) * matrix) for piece in svgelements.Path(data)[1:] for k in range(201)]
    assert_follows(eb.read(svg(f'<path transform="{transform}" d="{data}"/>'), flatten="0.05"), samples, 0.05)


def test_smooth_curves_mirror_the_last_control_point():
    for short, full in (("C0 1 2 1 2 0S4-1 4 0", "C0 1 2 1 2 0C2-1 4-1 4 0"), ("Q1 1 2 0T4 0", "Q1 1 2 0Q3-1 4 0")):
        assert eb.read(svg(f'<path d="M0 0{short}"/>')) == eb.read(svg(f'<path d="M0 0{full}"/>'))


def test_widening_and_rounded_shapes():
    data = svg('<rect width="10" height="6" rx="2"/>')
    thread = eb.read(data, flatten="0.0001", separation=2, widen=True)
    assert thread.closed and thread.separation == Fraction("2.0002")
    assert float(thread.length) == pytest.approx(16 + 4 * math.pi, rel=1e-4)
    assert eb.read(svg('<rect width="4" height="4"/>'), widen=True).separation == 1


DOUBLINGS = "".join(f'<g id="g{k + 1}"><use href="#g{k}"/><use href="#g{k}"/></g>' for k in range(40))


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        ('\n<path d="M0 0L1 1 x 2 2"/>', {}, "line 2.*needs a number at 'x 2 2'"),
        ('<path d="M0 0L1 1 2"/>', {}, "needs a number at its end"),
        ('<path d="M0 0h1" transform="spin(3)"/>', {}, "not a transform"),
        ('<polyline points="0 0 1 1 2"/>', {}, "odd"),
        ('<circle r="1em"/>', {}, "font"),
        ('<use href="other.svg#a"/><image href="a.png"/>', {}, "no line"),
        ('<g id="a"><use href="#a"/></g>', {}, "limit"),
        (f'<defs><path id="g0" d="M0 0h1"/>{DOUBLINGS}</defs><use href="#g40"/>', {}, "limit"),
        ('<circle r="1"/>', {"flatten": "1e-12"}, "limit of 1,000,000 points"),
        ('<circle r="1"/>', {"flatten": "1e-900"}, "too fine"),
        ('<circle r="1e999"/>', {}, "1e100"),
        ('<circle r="1"/>', {"columns": "x,y"}, "--columns does not apply"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_svg_refusals(body, options, message):
    with pytest.raises(eb.InputError, match=message):
        eb.read(svg(body), **options)


MIRRORED = {"extrusion": (0, 0, -1)}
CONTROLS = [(0, 0), (3, 9), (8, -4), (12, 6), (15, 1), (9, 12)]
ENTITIES = {
    "arc past 360": lambda space: space.add_arc((1, 2), 5, 300, 45),
    "mirrored arc": lambda space: space.add_arc((7, 2), 5, 10, 200, dxfattribs=MIRRORED),
    "circle": lambda space: space.add_circle((1, 2), 3),
    "ellipse": lambda space: space.add_ellipse((1, 2), (4, 3), 0.5, 5, 2, dxfattribs=MIRRORED),
    "bulges": lambda space: space.add_lwpolyline([(0, 0, 1), (4, 0, -0.3), (4, 6, 2)], "xyb", close=True),
    "mirrored bulge": lambda space: space.add_lwpolyline([(1, 0, 0.5), (4, 1, 9)], "xyb", dxfattribs=MIRRORED),
    "old polyline": lambda space: space.add_polyline2d([(0, 0, -1), (4, 0, 0), (4, 6, 0.4)], "xyb", close=True),
    "spline": lambda space: space.add_open_spline(CONTROLS),
    "rational spline": lambda space: space.add_rational_spline(CONTROLS, [1, 4, 0.3, 2, 1, 1]),
    "unclamped spline": lambda space: space.add_spline().set_uniform(CONTROLS),
    "fitted spline": lambda space: space.add_spline(CONTROLS),
}


@pytest.mark.parametrize("name", ENTITIES)
@pytest.mark.parametrize("in_block", [False, True])
def test_dxf_curves_are_within_the_tolerance(name, in_block):
    samples = []

    def draw(space):
        home = space.doc.blocks.new("B", base_point=(1, 1)) if in_block else space
        ENTITIES[name](home)
        if home[0].dxftype() == "SPLINE":
            spline = home[0].construction_tool()
            low, high = spline.knots()[spline.degree], spline.knots()[spline.count]
            points = list(spline.points(low + (high - low) * k / 400 for k in range(401)))
        else:
            points = list(ezdxf.path.make_path(home[0], segments=16).flattening(0.0005))
        if in_block:
            placing = {"rotation": 25, "xscale": -2, "yscale": 0.5, **MIRRORED}
            points = space.add_blockref("B", (10, 3), dxfattribs=placing).matrix44().transform_vertices(points)
        samples.extend((point.x, point.y) for point in points)

    assert_follows(eb.read(dxf(draw), flatten="0.01"), samples, 0.01)


def lines(*pairs, **attributes):
    return lambda space: [space.add_line(*pair, dxfattribs=attributes) for pair in pairs]


@given(st.permutations(range(1, 4)), st.lists(st.booleans(), min_size=4, max_size=4), st.sampled_from(["asc", "bin"]))
def test_loose_lines_in_any_order_make_one_lap(order, flips, form):
    sides = [SQUARE[:2], *(SQUARE[k : k + 2][:: -1 if flips[k] else 1] for k in order)]
    assert eb.read(dxf(lines(*sides, sides[1][::-1]), form)) == eb.Thread(SQUARE)


def test_ends_that_miss_and_forks():
    near = dxf(lines([(0, 0), (50, 0)], [(50.0004, 0), (50, 50)]))
    assert eb.read(near).points == ((0, 0), (50, 0), (50, 50))
    with pytest.raises(eb.InputError, match="2 routes"):
        eb.read(near, snap=0)
    with pytest.raises(eb.InputError, match="--snap"):  # two long lanes are not one hairpin
        eb.read(dxf(lines([(0, 0), (1e5, 0)], [(0, 1), (1e5, 1)])))
    fork = dxf(lines([(4, 0), (0, 0)], [(4, 0), (8, 0)], [(4, 3), (4, 1e-7)]))
    with pytest.raises(eb.InputError, match="3 routes"):
        eb.read(fork)
    assert eb.read(fork, part="1,2", join=True).points == ((0, 0), (4, 0), (8, 0))


def test_layers_blocks_and_heights():
    def draw(space):
        space.doc.layers.add("OLD").freeze()
        lines([(0, 0), (9, 9)], layer="OLD")(space)
        space.add_text("not a route")
        space.add_polyline3d([(0, 0, 1), (1, 0, 2.3)], dxfattribs={"layer": "LIFT"})
        lines([(0, 0), (0.1, 0)])(space.doc.blocks.new("B"))
        space.add_blockref("B", (0.2, 0), dxfattribs={"layer": "BELT", "rotation": 90}).grid((1, 3), (0, 0.1))

    assert eb.read(dxf(draw), part="lift") == eb.Thread([(0, 0, 1), (1, 0, 2.3)])
    assert eb.read(dxf(draw), part=2) == eb.Thread([(0.2, k / 10) for k in range(4)])


def test_blocks_that_never_end_are_refused():
    def draw(space):
        space.doc.blocks.new("B").add_blockref("B", (0, 0))
        space.add_blockref("B", (0, 0))

    with pytest.raises(eb.LimitError, match="insert itself"):
        eb.read(dxf(draw))
