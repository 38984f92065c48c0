"""The plots: what is drawn stands where exact arithmetic says, and every kind of problem draws."""

import base64
import io
import json
import math
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import EllipseCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.path import Path
from PIL import Image
from scenes import SCENES, STOPPING, beads_at, in_order, position, solved
from support import CROSSING, ROOT

import exactbeads as eb
from exactbeads import views
from exactbeads.arrangement import Arrangement
from exactbeads.cli.plotting import PlotFile
from exactbeads.views import palette

pyplot.switch_backend("agg")
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

THREAD = eb.Thread(CROSSING)
ROOT2 = math.sqrt(2)


@pytest.fixture
def ax():
    return Figure().subplots()


def discs(ax):
    """The centres of the plain beads, and of the marked ones."""
    return [np.asarray(c.get_offsets()) for c in ax.collections if isinstance(c, EllipseCollection)]


def line(ax, label):
    (found,) = [line for line in ax.lines if line.get_label().startswith(label)]
    return found


def bars(collection):
    return [(*np.unique(path.vertices[:, 0]), path.vertices[:4, 1].mean()) for path in collection.get_paths()]


def has_colour(picture, colour):
    pixels = np.asarray(Image.open(picture).convert("RGB"), dtype=int)
    return (np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) < 3).sum() > 20


@pytest.mark.parametrize("name", SCENES)
def test_every_kind_of_result_draws(name):
    figure, picture = views.plot(solved(name)), io.BytesIO()
    figure.savefig(picture, dpi=40)
    pyplot.close(figure)
    assert has_colour(picture, palette.interval_colour(None))
    assert "proved optimal among" in figure.get_suptitle()


@pytest.mark.parametrize("name", ["one dimension", "six dimensions", "stops", "junction", "map", "tiny", "huge"])
def test_every_kind_of_route_has_a_free_space_and_a_cell(name):
    whole, cell = Figure().subplots(1, 2)
    assert views.plot_free_space(SCENES[name][0], ax=whole).images[0].get_array()[..., 3].any()
    views.plot_cell(SCENES[name][0], ax=cell)
    (left, right), (bottom, top) = cell.get_xlim(), cell.get_ylim()
    touches = [mark.get_xydata()[0] for mark in cell.lines if mark.get_marker() == "o"]
    assert len(touches) == 2
    assert all(left < x < right and bottom < y < top for x, y in touches)


@pytest.mark.parametrize("name", ["crossing", "stops", "junction", "batch", "loop"])
@pytest.mark.parametrize("time", ["3.3", "17.77", "27.9"])
def test_beads_stand_where_the_schedule_puts_them(name, time, ax):
    drawn = discs(views.plot_route(solved(name), time=time, causes=False, ax=ax))[0]
    np.testing.assert_allclose(in_order(drawn), beads_at(solved(name), eb.Real(time)), atol=1e-9)


def test_the_tightest_moment_is_a_touch_at_the_crossing(ax):
    others, pair = discs(views.plot_route(THREAD, eb.Schedule([(20 + eb.sqrt(2)) / 7]), ax=ax))
    assert np.linalg.norm(pair[0] - pair[1]) == pytest.approx(1)
    assert np.linalg.norm(pair - (5, 0), axis=1) == pytest.approx([ROOT2 / 2] * 2)
    everyone = np.vstack([others, pair])
    distances = np.linalg.norm(everyone[:, None] - everyone, axis=2) + 9 * np.eye(len(everyone))
    assert len(everyone) == 10
    assert distances.min() == pytest.approx(1)


def test_the_tightest_moment_need_not_be_near_a_forbidden_difference(ax):
    hairpin = eb.Thread([(0, 0), (20, 0), (20, 9), (5, 9), (5, "1.5"), (0, "1.5")])
    _, pair = discs(views.plot_route(hairpin, eb.Schedule(releases=[0, 4, 52]), ax=ax))
    assert np.linalg.norm(pair[0] - pair[1]) == pytest.approx(1.5)


def test_the_crossing_is_marked_in_its_interval_s_colour(ax):
    timeline = views.plot_forbidden(THREAD, ax=Figure().subplots())
    colour = to_hex(timeline.collections[0].get_facecolors()[1])
    marked = [mark.get_xydata() for mark in views.plot_route(THREAD, ax=ax).lines if mark.get_color() == colour]
    ends = in_order(np.round(np.vstack([stretch[[0, -1]] for stretch in marked]), 1))
    assert ends == [[4, 0], [5, -1], [5, 1], [6, 0]]


def test_a_crossing_far_smaller_than_the_route_is_still_marked(ax):
    lines = views.plot_route(THREAD.replace(separation="1e-9"), ax=ax).lines
    marked = np.vstack([mark.get_xydata() for mark in lines if mark.get_color() == palette.interval_colour(0)])
    assert np.abs(marked - (5, 0)).max() < 0.01


def test_the_time_line_has_the_intervals_and_every_difference(ax):
    views.plot_forbidden(THREAD, eb.Schedule([2, 7]), ax=ax)
    np.testing.assert_allclose(bars(ax.collections[0]), [(0, ROOT2, 0), (20 - ROOT2, 20 + ROOT2, 0)])
    np.testing.assert_allclose(line(ax, "the schedule's").get_xdata(), [2, 7, 9, 11, 16, 18, 20])
    assert line(ax, "beads").get_xdata() == pytest.approx([20])


def test_scaled_copies_cover_everything_below_the_best_uniform_gap(ax):
    views.plot_uniform(THREAD, ax=ax)
    best, copies = line(ax, "best uniform").get_xdata()[0], bars(ax.collections[0])
    assert best == pytest.approx(float(eb.solve(THREAD, period=1).mean_gap))
    assert all((low * k, high * k) == pytest.approx((20 - ROOT2, 20 + ROOT2)) for low, high, k in copies[1:])
    assert all(any(low < gap < high for low, high, _ in copies) for gap in np.linspace(0.01, best - 1e-6, 500))
    assert not any(low < best + 1e-6 < high for low, high, _ in copies)


def test_the_free_space_agrees_with_distances(ax):
    (image,) = views.plot_free_space(STOPPING, ax=ax).images
    coloured = image.get_array()[..., 3] > 0
    ages = (np.arange(len(coloured)) + 0.5) * 12 / len(coloured)
    places = {k: position(STOPPING, eb.Real(ages[k])) for k in range(0, len(ages), 13)}
    expected = {(i, j): i >= j and math.dist(places[i], places[j]) < 1 for i in places for j in places}
    assert {(i, j): coloured[j, i] for i, j in expected} == expected


def test_a_cell_has_its_ellipse_and_tangents(ax):
    views.plot_cell(THREAD, (3, 0), ax=ax)
    np.testing.assert_allclose(np.linalg.norm(ax.lines[0].get_xydata() - (25, 5), axis=1), 1, atol=1e-4)
    touches = [mark.get_xydata()[0] for mark in ax.lines if mark.get_marker() == "o"]
    assert [x - y for x, y in touches] == pytest.approx([20 - ROOT2, 20 + ROOT2])
    assert "no collision" in views.plot_cell(THREAD, (2, 0), ax=Figure().subplots()).get_title("left")


def test_slabs_cover_just_the_pairs_of_gaps_that_collide(ax):
    views.plot_slabs(THREAD, ax=ax)
    assert line(ax, "optimum").get_xydata().sum() == pytest.approx(5 + ROOT2 / 2)
    points = np.round(np.random.default_rng(7).uniform(*ax.get_xlim(), (150, 2)), 4)
    covered = np.any([Path(slab.vertices).contains_points(points) for slab in ax.collections[0].get_paths()], axis=0)
    assert list(covered) == [not eb.verify(THREAD, eb.Schedule(gaps)).feasible for gaps in points]
    assert not covered.all()


@pytest.mark.parametrize(("gap", "options"), [("2.9", {}), ("3.06", {"jitter": "0.1"})])
def test_a_collision_is_drawn_where_verify_found_it(gap, options, ax):
    hit = eb.verify(THREAD, eb.Schedule([gap]), **options).collision
    others, pair = discs(views.plot_collision(THREAD, eb.Schedule([gap]), **options, ax=ax))
    np.testing.assert_allclose(in_order(pair), in_order(map(float, place) for place in hit.positions))
    assert np.linalg.norm(others[:, None] - pair, axis=2).min() > 1


def test_a_sweep_shows_bounds_only_where_they_differ(ax):
    rough, exact = eb.solve(THREAD.replace(separation=2), gap=50), solved("latencies")
    views.plot_sweep([rough], ax=ax)
    assert line(ax, "proved bound").get_ydata() == pytest.approx([float(rough.lower_bound)])
    assert line(ax, "best found").get_ydata() == pytest.approx([float(rough.mean_gap)])
    assert "proved optimal" not in ax.get_legend_handles_labels()[1]
    with pytest.raises(eb.InputError, match="each for a route"):
        views.plot_sweep([exact], ax=ax)


def test_a_long_route_is_thinned_but_keeps_its_spike(ax):
    points = [(k, k % 2 + 30_000 * (k == 50_001)) for k in range(100_001)]
    drawn = views.plot_route(eb.Thread(points), causes=False, ax=ax).lines[0].get_xydata()
    assert len(drawn) < 5000
    assert drawn[:, 1].max() == 30_001


def test_extreme_scales_are_named_on_the_axes(ax):
    assert views.plot_route(SCENES["tiny"][0], ax=ax).get_xlabel() == "x, in units of 1e-199"
    assert views.plot_route(SCENES["map"][0], ax=Figure().subplots()).get_xlabel() == "x − 512345670"


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda ax: views.plot_route(SCENES["latencies"][0], ax=ax), "no route to draw"),
        (lambda ax: views.plot_route("ride.csv", ax=ax), "use exactbeads.read"),
        (lambda ax: views.plot_route(THREAD, [1, 2], ax=ax), "must be a Schedule"),
        (lambda ax: views.plot_route(THREAD, time=3, ax=ax), "needs a schedule"),
        (lambda ax: views.plot_route(THREAD, view="top", ax=ax), "azimuth and an elevation"),
        (lambda ax: views.plot_route(THREAD, eb.Schedule(["1e-9"]), ax=ax), "beads to draw at once"),
        (lambda ax: views.plot_route(THREAD, eb.Schedule(releases=[[0], [1]]), ax=ax), "for 2 thread"),
        (lambda ax: views.plot_route(THREAD, eb.Schedule(releases=[0, "1e30"]), ax=ax), "passages"),
        (lambda ax: views.plot_route(solved("batch"), eb.Schedule([3]), ax=ax), "its own schedule"),
        (lambda ax: views.plot_route(THREAD, ax=ax.figure.add_subplot(projection="3d")), "ordinary 2D"),
        (lambda ax: views.plot_collision(THREAD, eb.Schedule([30]), ax=ax), "the schedule is feasible"),
        (lambda ax: views.plot_uniform(SCENES["junction"][0], ax=ax), "for one thread"),
        (lambda ax: views.plot_cell(THREAD, (4, 0), ax=ax), "no edge 4; they count from 0 to 3"),
        (lambda ax: views.plot_free_space(THREAD, threads=(0, 1), ax=ax), "no thread 1"),
        (lambda ax: views.plot_slabs(Arrangement(THREAD, 1), ax=ax), "period 2"),
    ],
)
def test_what_cannot_be_drawn_says_why(draw, message, ax):
    with pytest.raises(eb.InputError, match=message):
        draw(ax)


@pytest.mark.parametrize("shown", [THREAD, SCENES["junction"][0], SCENES["latencies"][0], "batch"], ids=repr)
def test_notebooks_get_a_picture_and_no_open_figure(shown):
    shown, before = solved(shown) if isinstance(shown, str) else shown, pyplot.get_fignums()
    bundle = views.mime_bundle(shown)
    assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).width == 720
    assert (bundle["text/plain"], pyplot.get_fignums()) == (repr(shown), before)


def test_without_matplotlib_the_page_works_and_plots_say_what_to_install(tmp_path):
    script = """if True:
        import sys
        import exactbeads as eb
        from exactbeads import cli, views
        assert not any(name.startswith("matplotlib") for name in sys.modules)
        sys.modules["matplotlib"] = None
        assert list(views.mime_bundle(eb.read("example:hammer"))) == ["text/plain"]
        assert cli.run(["page", "example:junction", "--output", "page.html"]) == 0
        sys.exit(cli.run(["forbidden", "missing.csv", "--plot", "plot.png"]))"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2, done.stderr
    assert 'pip install ".[plot]"' in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["page.html"]


def test_a_file_s_name_stays_text(cli, tmp_path):
    name = "$\\frac{a$ <b>&\x07線.json"
    (tmp_path / name).write_text(json.dumps({"forbidden": [[0, 1], [4, 5]]}))
    done = cli("forbidden", name, "--plot", "out.svg", "--json")
    assert (done.status, len(done.json["intervals"])) == (0, 2)
    ElementTree.parse(tmp_path / "out.svg")
    assert "$\\frac{a$ &lt;b&gt;&amp;\\x07線.json" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(("file", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_each_format_is_written_the_same_each_time(cli, tmp_path, file, start):
    contents = []
    for _ in range(2):
        assert cli("sweep", "example:junction", "--separation", "1,2", "--plot", file).status == 0
        contents.append((tmp_path / file).read_bytes())
    assert contents[0] == contents[1]
    assert contents[0].startswith(start)


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("plot.gif", {}, "must end in .png, .svg or .pdf"),
        ("missing/plot.png", {}, "folder is missing"),
        ("route.svg", {}, "this is an input"),
        ("proof.png", {"others": [None, "./proof.png"]}, "uses that file already"),
        ("plot.png", {"period": 3}, "--plot: only an arrangement of period 2"),
    ],
)
def test_a_plot_that_must_fail_is_refused_before_the_work(tmp_path, monkeypatch, file, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "route.svg").write_text("<svg/>")
    with pytest.raises(eb.InputError, match=message):
        PlotFile(file, ["route.svg"], **options)


def test_each_command_s_picture(tmp_path):
    path, schedule, crowd = tmp_path / "plot.png", eb.Schedule(["2.9"]), eb.Schedule(["1e-9"])
    picture = PlotFile(str(path), ["example:name"], period=2)
    with pytest.raises(eb.LimitError, match=r"plot\.png: .* beads to draw"):
        picture.verdict(THREAD, crowd, eb.Verdict(False))
    assert list(tmp_path.iterdir()) == []
    picture.result(solved("batch"))
    assert has_colour(path, palette.BEAD)
    assert not has_colour(path, palette.COLLISION)
    picture.verdict(THREAD, schedule, eb.verify(THREAD, schedule), tick=None, jitter=None, loop=False)
    assert has_colour(path, palette.COLLISION)
    picture.arrangement(Arrangement(THREAD, 2))
    assert has_colour(path, palette.NEAR_MISS)


def test_forbidden_draws_the_route_and_its_free_space(cli, tmp_path):
    done = cli("forbidden", "example:hammer", "--plot", "hammer.png")
    assert done.out == cli("forbidden", "example:hammer").out
    assert has_colour(tmp_path / "hammer.png", palette.interval_colour(0))


def test_the_readme_s_picture_is_made_by_its_script(tmp_path):
    subprocess.run([sys.executable, ROOT / "docs" / "make_picture.py", tmp_path / "new.png"], check=True)
    shipped = ROOT / "docs" / "picture.png"
    assert Image.open(tmp_path / "new.png").size == Image.open(shipped).size
    assert shipped.stat().st_size < 150_000


@pytest.mark.parametrize(
    ("command", "status", "colour"),
    [
        (["solve", "--beads", 4], 0, palette.BEAD),
        (["verify", "--gaps", "2.9"], 1, palette.COLLISION),
        (["arrangement", "--period", 2], 0, palette.NEAR_MISS),
    ],
)
def test_commands_take_plot(cli, tmp_path, command, status, colour):
    assert cli(*command, "example:hammer", "--plot", "plot.png").status == status
    assert has_colour(tmp_path / "plot.png", colour)


def test_threads_and_results_draw_themselves_in_a_notebook():
    assert all("image/png" in shown._repr_mimebundle_() for shown in (THREAD, solved("batch")))
