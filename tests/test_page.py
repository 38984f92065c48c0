"""The page, in a real browser. Every test also fails on a console message or a request beyond the file itself."""

import base64
import io
import json
import random
import re
import shutil
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from scenes import RING, SCENES, beads_at, in_order, solved
from support import CROSSING

import exactbeads as eb
from exactbeads import views

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
THREAD = eb.Thread(CROSSING)
LIGHT_BEAD = [0, 114, 178, 255]


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("no chromium or google-chrome on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=QUIET)


class Visit:
    def __init__(self, page, folder):
        self.page, self.folder, self.noise = page, folder, []
        page.on("console", lambda message: self.noise.append(message.text))
        page.on("pageerror", lambda error: self.noise.append(error.stack))
        page.on("dialog", lambda dialog: self.noise.append(dialog.message))
        page.on("request", lambda request: self.noise.append(request.url))

    def open(self, shown=None, **options):
        path = self.folder / "page.html"
        if shown is not None:
            views.write_page(shown, path, **options)
        self.page.goto(path.as_uri())
        self.noise.remove(path.as_uri())
        self.settle()

    def settle(self):
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    def text(self, selector):
        self.settle()
        return self.page.inner_text(selector)

    def seek(self, time):
        """Type a time, which also pauses."""
        self.page.evaluate(
            """(time) => {
              const field = document.getElementById("time");
              field.focus();
              field.value = time;
              field.dispatchEvent(new Event("change"));
              field.blur();
            }""",
            str(time),
        )

    def send(self, time, key="Space"):
        self.seek(time)
        self.page.keyboard.press(key)

    def beads(self):
        self.settle()
        return self.page.evaluate("exactbeads.beads()")

    def pixel(self, x, y, layer=1):
        picture = Image.open(io.BytesIO(base64.b64decode(self.scenery(layer).partition(",")[2])))
        return list(picture.getpixel((round(x), round(y))))

    def scenery(self, layer=0):
        self.settle()
        return self.page.evaluate(f"document.querySelectorAll('#stage canvas')[{layer}].toDataURL()")

    def download(self, label="my releases"):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=f"Download {label}").dispatch_event("click")
        started.value.save_as(path := self.folder / started.value.suggested_filename)
        return path

    def collided(self):
        return self.text("#status").startswith("Collision")


@pytest.fixture(scope="module")
def context(browser):
    return browser.new_context(reduced_motion="reduce", viewport={"width": 1100, "height": 900})


@pytest.fixture
def visit(context, tmp_path):
    made = Visit(context.new_page(), tmp_path)
    yield made
    made.page.close()
    assert made.noise == []


@pytest.mark.parametrize("name", ["crossing", "three dimensions", "six dimensions", "stops", "junction", "loop"])
def test_beads_stand_where_the_engine_says(visit, name):
    visit.open(solved(name))
    for time in ("0.4", "7.25", "23.3"):
        visit.seek(time)
        places = in_order(bead["place"] for bead in visit.beads())
        np.testing.assert_allclose(places, beads_at(solved(name), eb.Real(time)), atol=1e-9)


def test_beads_are_painted_there_and_to_scale(visit):
    visit.open(THREAD, schedule=eb.Schedule(releases=[0, 4]))
    visit.seek(6)
    back, front = sorted(visit.beads(), key=lambda bead: bead["x"])
    radius = (front["x"] - back["x"]) / 8
    assert visit.pixel(front["x"], front["y"] - radius + 3) == LIGHT_BEAD
    assert visit.pixel(front["x"], front["y"] - radius - 3)[3] == 0
    assert visit.pixel((front["x"] + back["x"]) / 2, front["y"], layer=0)[3] > 0


def test_only_a_near_miss_lights_up(visit):
    visit.open(THREAD, schedule=eb.Schedule(releases=[0, 10, "21.5"]))
    visit.seek("25.75")
    lit = [bead["place"] for bead in visit.beads() if bead["glow"]]
    assert in_order(lit) == [[4.25, 0], [5, -0.75]]


@pytest.mark.parametrize("name", SCENES)
def test_every_kind_of_result_can_be_watched_and_played(visit, name):
    problem, options = SCENES[name]
    visit.open(solved(name))
    assert "proved optimal" in visit.text("#headline")
    assert bool(visit.beads()) == (not isinstance(problem, eb.ForbiddenSet))
    visit.page.keyboard.type("sss")
    assert not visit.collided()
    conditions = {key: options[key] for key in ("tick", "jitter", "loop") if key in options}
    schedule = eb.read_schedule(visit.download())
    assert schedule.beads == int(visit.text("#sent")) >= min(2, solved(name).schedule.beads)
    assert eb.verify(problem, schedule, **conditions).feasible


def test_a_deliberate_collision_is_caught_and_shown_where_it_happens(visit, cli, tmp_path):
    (tmp_path / "route.json").write_text(json.dumps({"points": CROSSING}))
    assert cli("page", "route.json", "--period", 1, "--output", "page.html").status == 0
    visit.open()
    visit.page.click(".start")
    visit.send(20)
    assert visit.text("#status").startswith("Collision ahead: bead 0 and bead 1, released 20 apart")
    visit.seek(99)
    assert visit.text("#status").startswith("Collision: ")
    beads = visit.beads()
    np.testing.assert_allclose([bead["place"] for bead in beads], [(5, 0), (5, 0)], atol=1e-9)
    assert visit.pixel(beads[0]["x"], beads[0]["y"]) == [194, 74, 0, 255]
    refused = cli("verify", "route.json", visit.download(), "--json")
    assert (refused.status, refused.json["collision"]["beads"]) == (1, [0, 1])
    visit.page.keyboard.press("u")
    visit.page.keyboard.press("s")
    assert json.loads(visit.download().read_text()) == {"releases": ["0", "21.414214"]}
    assert cli("verify", "route.json", "releases.json").status == 0


@pytest.mark.parametrize(
    ("problem", "times"),
    [
        (THREAD, ["0", "1.414213", "1.414214", "18.585786", "18.585787", "21.414213", "21.414214"]),
        (eb.ForbiddenSet([(0, "1.1"), ("1.1", "2.3")]), ["1.099999", "1.1", "1.100001", "2.299999", "2.3"]),
        (eb.ForbiddenSet([(0, f"1.{'0' * 30}1"), (f"2.{'9' * 30}", 4)]), ["1", "1.000001", "2.999999", "3"]),
    ],
    ids=["irrational ends", "touching intervals", "ends that floats cannot see"],
)
def test_the_verdict_is_exact_at_the_ends_of_intervals(visit, problem, times):
    visit.open(problem)
    visit.page.keyboard.press("Space")
    for time in times:
        visit.send(time)
        assert visit.collided() == (not eb.verify(problem, eb.Schedule(releases=[0, time])).feasible), time
        assert f"released {time} apart" in visit.text("#status") or not visit.collided()
        visit.page.keyboard.press("u")
        visit.page.keyboard.press("u")
        visit.page.keyboard.press("Space")


@pytest.mark.parametrize(
    ("problem", "conditions"),
    [
        (THREAD, {"tick": Fraction(1, 3), "jitter": "0.1"}),
        (RING, {"loop": True}),
        (eb.Junction([THREAD, eb.Thread([(2, -4), (2, 8), (12, 2)], speed=2)]), {}),
    ],
    ids=["tick and jitter", "loop", "junction"],
)
def test_random_play_agrees_with_verify(visit, problem, conditions):
    visit.open(problem, **conditions)
    chance, time, verdicts = random.Random(3), 0, set()
    for _ in range(9):
        time += chance.uniform(0.2, 4)
        visit.send(time, str(chance.randrange(len(getattr(problem, "threads", [0])))))
        feasible = eb.verify(problem, eb.read_schedule(visit.download()), **conditions).feasible
        assert feasible != visit.collided()
        verdicts.add(feasible)
        if not feasible:
            visit.page.keyboard.press("u")
    assert verdicts == {True, False}


def test_the_hint_says_when_the_next_release_is_safe(visit):
    visit.open(THREAD)
    visit.page.keyboard.press("Space")
    for time, hint in (("0.5", "Wait 0.914"), ("10", "✓ Safe for 8.59"), ("19", "Wait 2.41"), ("22", "✓ Safe now")):
        visit.seek(time)
        assert visit.text(".hint") == hint


def test_the_score_is_the_least_cycle_that_repeats_safely(visit):
    visit.open(solved("crossing"))
    assert visit.page.text_content("#target-value") == "2.85355…"
    for time, share in ((0, "93.3%"), ("1.414214", "100.0%")):
        visit.send(time)
        cycle = eb.Real(re.search(r"every (\S+) for ever", visit.text("#status"))[1])
        releases = eb.read_schedule(visit.download()).releases
        assert eb.verify(THREAD, eb.Schedule(releases=releases, cycle_time=cycle)).feasible
        assert not eb.verify(THREAD, eb.Schedule(releases=releases, cycle_time=cycle - eb.Real("1e-6"))).feasible
        assert visit.text("#share") == share


def test_a_score_for_another_mix_is_not_compared(visit):
    visit.open(solved("junction"))
    visit.page.keyboard.press("1")
    assert visit.text("#share") == "–"
    visit.page.keyboard.type("sus")
    visit.page.locator(".sender").first.get_by_text("Send when safe").click(click_count=2)
    visit.page.locator(".sender").first.get_by_text("Send when safe").click(click_count=2)
    assert 0 < float(visit.text("#share").rstrip("%")) <= 100


def test_the_result_and_the_certificate_download(visit):
    visit.open(solved("crossing"))
    assert eb.check(visit.download("certificate"), THREAD).valid
    assert eb.read_schedule(visit.download("result")).gaps == solved("crossing").gaps
    assert "floating point" in visit.text("main")


def test_an_unproved_result_is_not_called_optimal(visit):
    visit.open(eb.solve(THREAD, gap=50))
    assert "optim" not in visit.text("#headline") + visit.page.text_content("#target-label")
    assert "not proved" in visit.text("#facts")


def test_names_stay_text(visit):
    name = '</script><img src=x onerror="alert(1)"><!--<script>$data\u2028'
    visit.open(solved("junction"), title=name, names=[name, "'\"&amp;"])
    visit.page.keyboard.press("Space")
    visit.page.keyboard.press("Space")
    visit.page.locator(".band").nth(1).click()
    assert visit.text("h1") == visit.page.title() == f"{name[:-1]}\\u2028"
    assert "<img src=x" in visit.text("#status")
    assert "'\"&amp;" in visit.text("#cause")
    assert visit.page.locator("img").count() == 0


def test_picking_an_interval_shows_where_it_comes_from(visit):
    visit.open(solved("crossing"))
    plain = visit.scenery()
    visit.page.focus("#timeline")
    visit.page.keyboard.press("ArrowLeft")
    assert "edge 3 at (5, 0.70710678) and edge 0 at (5.7071068, 0)" in visit.text("#cause")
    assert visit.scenery() != plain
    visit.page.click("#timeline", position={"x": 25, "y": 12})
    assert visit.text("#cause").startswith("Interval 1:")
    visit.page.locator(".band").first.click()
    assert visit.scenery() == plain


def test_play_pause_slider_and_comparison(visit):
    visit.open(solved("crossing"))
    visit.page.locator("#slider").fill("10")
    visit.page.check("#compare")
    assert visit.text("#stage figcaption") == "The schedule: 4 sent, 4 under way"
    assert visit.text("#rival figcaption") == "Uniform gap 3.05917…: 4 sent, 4 under way"
    visit.page.keyboard.press("p")
    expect(visit.page.locator("#time")).not_to_have_value("10")
    visit.page.click("#play")
    assert visit.beads() == visit.beads()


def test_a_route_in_space_turns_by_mouse_and_by_keyboard(visit):
    visit.open(solved("three dimensions"))
    views_seen = [[bead["x"] for bead in visit.beads()]]
    visit.page.drag_and_drop("#stage", "#stage", target_position={"x": 200, "y": 200})
    views_seen.append([bead["x"] for bead in visit.beads()])
    visit.page.press("#stage canvas[tabindex]", "ArrowRight")
    views_seen.append([bead["x"] for bead in visit.beads()])
    assert len(set(map(tuple, views_seen))) == 3
    visit.page.click("#fit")
    assert [bead["x"] for bead in visit.beads()] == views_seen[0]


def test_it_fits_a_phone_and_follows_the_dark_theme(visit):
    visit.page.set_viewport_size({"width": 320, "height": 640})
    visit.open(solved("junction"), title="x" * 200, names=["y" * 100, "z"])
    light = visit.scenery()
    visit.page.emulate_media(color_scheme="dark")
    visit.settle()
    assert visit.scenery() != light
    visit.page.click("#game")
    assert visit.page.evaluate("document.documentElement.scrollWidth") == 320


def test_a_replay_that_collides_opens_at_the_collision(visit, cli, tmp_path):
    (tmp_path / "route.json").write_text(json.dumps({"points": CROSSING}))
    (tmp_path / "plan.json").write_text('{"releases": [1700000000, 1700000010, 1700000020.5]}')
    done = cli("page", "route.json", "--schedule", "plan.json", "--output", "page.html", "--json")
    assert (done.status, done.json["feasible"]) == (1, False)
    visit.open()
    assert visit.text("#headline").startswith("Not feasible")
    where = [[float(x["decimal"]) for x in place] for place in done.json["collision"]["positions"]]
    places = np.array([bead["place"] for bead in visit.beads()])
    assert all(np.linalg.norm(places - place, axis=1).min() < 1e-9 for place in where)


def test_500_beads_run_on_100_000_edges_and_only_the_drawing_is_thinned(visit):
    # Each edge of this zigzag is 5 long, so a bead's place is known without adding up roots.
    zigzag = eb.Thread([(3 * k, 4 * (k % 2)) for k in range(100_001)], separation=2)
    visit.page.add_init_script(
        """const lineTo = CanvasRenderingContext2D.prototype.lineTo;
        window.segments = 0;
        CanvasRenderingContext2D.prototype.lineTo = function (x, y) { segments++; lineTo.call(this, x, y); };"""
    )
    visit.open(zigzag, schedule=eb.Schedule([1000]))
    drawn = visit.page.evaluate("segments")
    visit.seek("600002.5")
    expected = [(600 * k + 1.5, 2) for k in range(500)]
    np.testing.assert_allclose(in_order(bead["place"] for bead in visit.beads()), expected, atol=1e-6)
    assert 0 < visit.page.evaluate("segments") == drawn < 5000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--output", "missing/page.html"], "folder is missing"),
        (["--output", "plan.json", "--schedule", "plan.json"], "this is an input"),
        (["--output", "page.html", "--schedule", "plan.json", "--period", 2], "--period is for solving"),
        (["--output", "page.html", "--schedule", "plan.json"], "releases for 1 thread"),
        (["--output", "page.html", "--schedule", "plan.json", "--gaps", 2], "give the schedule once"),
        (["--output", "page.html", "--cycle-time", 2], "describe a schedule to replay"),
        (["--output", "page.html", "--separation", "1e-30"], "past the page's limit"),
    ],
)
def test_bad_requests_get_one_message_and_no_file(cli, tmp_path, arguments, message):
    (tmp_path / "plan.json").write_text('{"gaps": [3]}')
    done = cli("page", "example:junction", *arguments)
    assert (done.status, done.out, done.err.count("error: ")) == (2, "", 1)
    assert message in done.err
    assert [file.name for file in tmp_path.iterdir()] == ["plan.json"]
