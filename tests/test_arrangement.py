"""The slab arrangement, against brute force, known counts and the search."""

import json
import math
import pickle
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, product
from pathlib import Path

import flint
import networkx as nx
import numpy as np
import pytest
from support import CROSSING, EFFORT, agrees, shared_cases

import exactbeads as eb
from exactbeads.arrangement import Arrangement, Hyperplane, Vertex, crossings, size
from exactbeads.arrangement.edges import edges
from exactbeads.arrangement.matrices import inverses
from exactbeads.arrangement.planes import dot, families_in, hyperplane
from exactbeads.arrangement.skeleton import Skeleton
from exactbeads.arrangement.slabs import least_uniform_gap
from exactbeads.formats import arrangement_json
from exactbeads.formats.problem_json import problem_from_json

ISOLATED = eb.ForbiddenSet([(0, "1.1"), ("2.2", "3.3"), ("3.3", "4.4")])
HAIR = Fraction(1, 10**40)


def random_set(seed, pieces=3):
    """Ends on a coarse grid, so that ties are common; by the seed also with roots, or a hair off the grid."""
    draw = random.Random(seed)
    nudge = (0, eb.sqrt(2) / 8, HAIR)[seed % 3]
    intervals, end = [], eb.Real(0)
    for index in range(draw.randint(2, pieces)):
        start = end + Fraction(draw.choice([0, 2, 3, 4, 5]), 2) if index else end
        end = start + Fraction(draw.randint(1 if index else 2, 3), 2) + nudge * draw.randint(-1, 1)
        intervals.append((start, end))
    return eb.ForbiddenSet(intervals)


def searched(problem, period):
    result = eb.solve(problem, period=period, time_limit=None)
    assert result.optimal
    return result.mean_gap


def brute_vertices(planes, box):
    """Each point of the box where some p of the hyperplanes meet, with all those through it."""
    found = {}
    for chosen in combinations(planes, len(planes[0].normal)):
        matrix = flint.fmpq_mat([list(plane.normal) for plane in chosen])
        if matrix.det():
            rows = ([Fraction(int(x.p), int(x.q)) for x in row] for row in matrix.inv().tolist())
            point = tuple(dot(row, (plane.offset for plane in chosen)) for row in rows)
            if box[0] <= min(point) and max(point) <= box[1] and point not in found:
                found[point] = tuple(k for k, plane in enumerate(planes) if dot(plane.normal, point) == plane.offset)
    return found


def vertices_of(skeleton):
    points = skeleton.coordinates(range(len(skeleton)))
    return [Vertex(k, point, skeleton.planes_through(k), False) for k, point in enumerate(points)]


def rank(rows):
    return flint.fmpz_mat([list(row) for row in rows]).rank() if rows else 0


# The optimum


@pytest.mark.parametrize("case", shared_cases("threads"))
def test_optimum_equals_the_search_on_known_threads(case):
    problem = problem_from_json(case["input"])
    for period in (1, 2, 3):
        mean_gap = Arrangement(problem, period).mean_gap
        assert mean_gap == searched(problem, period)
        if str(period) in case["mean_gap"]:
            assert agrees(mean_gap, case["mean_gap"][str(period)])


@pytest.mark.parametrize("seed", range(24 * EFFORT))
def test_optimum_equals_the_search_on_random_sets(seed):
    spans = random_set(seed, pieces=4)
    for period in (1, 2, 3):
        assert Arrangement(spans, period).mean_gap == searched(spans, period)


@pytest.mark.parametrize("period", [4, 5])
@pytest.mark.parametrize("seed", range(9 * EFFORT))
def test_optimum_equals_the_search_in_higher_dimensions(seed, period):
    spans = random_set(seed, pieces=2)
    assert Arrangement(spans, period).mean_gap == searched(spans, period)


@pytest.mark.parametrize("seed", range(16 * EFFORT))
def test_optimum_on_a_tick_equals_the_search(seed):
    draw = random.Random(seed)
    latencies = eb.ForbiddenSet.from_latencies(draw.sample(range(1, 11), 3))
    coarse = eb.ForbiddenSet(random_set(seed).intervals, tick="0.3")
    for spans, period in product((latencies, coarse), (1, 2, 3)):
        arrangement = Arrangement(spans, period)
        assert arrangement.mean_gap == searched(spans, period)
        assert arrangement.locate(arrangement.optimum).cell is not None


def test_on_a_tick_the_optimum_need_not_be_a_vertex():
    arrangement = Arrangement(eb.ForbiddenSet.from_latencies([1, 6]), 1)
    assert (arrangement.optimal_vertex.gaps, arrangement.gaps) == ((Fraction(7, 3),), (4,))
    with pytest.raises(eb.InputError, match="tick of 1"):
        arrangement.locate(arrangement.optimal_vertex.gaps)


def test_uniform_gap_is_a_right_endpoint():
    spans = eb.forbidden(eb.Thread(CROSSING))
    assert least_uniform_gap(spans) == Arrangement(spans, 1).mean_gap == (20 + eb.sqrt(2)) / 7


def test_an_optimum_that_the_verifier_refuses_is_not_returned(monkeypatch):
    monkeypatch.setattr("exactbeads.arrangement.arrangement.slabs_meeting", lambda *_: [])
    with pytest.raises(eb.InternalError, match="verifier refused"):
        Arrangement(eb.Thread(CROSSING), 2)


def test_a_feasible_optimum_of_the_wrong_slabs_is_not_returned(monkeypatch):
    too_wide = {(0, 0): eb.ForbiddenSet([(0, 30)])}
    monkeypatch.setattr("exactbeads.arrangement.arrangement.forbidden_sets", lambda *_: too_wide)
    with pytest.raises(eb.InternalError, match="disagree"):
        Arrangement(eb.Thread(CROSSING), 2)


@pytest.mark.parametrize("scale", [Fraction(1, 10**900), 10**900])
def test_scale_changes_nothing(scale):
    spans = eb.forbidden(eb.Thread(CROSSING))
    plain, scaled = Arrangement(spans, 2), Arrangement(eb.ForbiddenSet([(a * scale, b * scale) for a, b in spans]), 2)
    assert {(tuple(gap * scale for gap in v.gaps), v.hyperplanes) for v in plain.vertices} == {
        (v.gaps, v.hyperplanes) for v in scaled.vertices
    }


# Vertices and edges


@pytest.mark.parametrize(("seed", "period"), [*product(range(9), [2]), *product(range(3), [1, 3])])
def test_vertices_are_those_of_brute_force(seed, period):
    arrangement = Arrangement(random_set(seed, pieces=2 if period == 3 else 3), period)
    expected = brute_vertices(arrangement.hyperplanes, arrangement.box)
    assert len(arrangement.vertices) == len(expected)
    assert {vertex.gaps: vertex.hyperplanes for vertex in arrangement.vertices} == expected
    for vertex in arrangement.vertices:
        assert vertex.free == eb.verify(arrangement.forbidden, eb.Schedule(vertex.gaps)).feasible


def test_floats_decide_nothing(monkeypatch):
    """With an error bound so wide that all vertices fall into one cluster, the arrangement is the same."""

    def content(arrangement):
        cells = {frozenset(vertex.gaps for vertex in cell.vertices) for cell in arrangement.free_cells}
        return Counter((v.gaps, v.hyperplanes, v.free) for v in arrangement.vertices), cells

    expected = content(Arrangement(eb.Thread(CROSSING), 2))
    monkeypatch.setattr(crossings, "EPSILON", 2.0**-8)
    assert content(Arrangement(eb.Thread(CROSSING), 2)) == expected


def test_float_coordinates_are_within_their_bound():
    spans = eb.ForbiddenSet([(0, eb.sqrt(2)), (1000 + eb.sqrt(3), 1001 + eb.sqrt(7))])
    arrangement = Arrangement(spans, 2)
    families = families_in(arrangement.box, 2, arrangement.hyperplanes)
    values = [*arrangement.box, *(offset for family in families for offset in family.offsets)]
    floats = crossings.scaled_floats(values)
    unit = Fraction(2) ** round(math.log2(floats[0] / float(values[0])))
    found = crossings.find_crossings(families, floats[2:], floats[:2])
    errors = [
        abs(dot(top, (values[2 + plane] for plane in planes)) / int(found.bottoms[system]) * unit - Fraction(x))
        for planes, system, near in zip(found.planes[::5], found.system[::5], found.near[::5])
        for top, x in zip(found.tops[system].tolist(), near)
    ]
    assert 0 < max(errors) < Fraction(found.error)


def test_ties_that_only_an_identity_shows():
    nested, plain = eb.sqrt(5 + 2 * eb.sqrt(6)), eb.sqrt(2) + eb.sqrt(3)
    lines = [((1, 0), eb.sqrt(2)), ((0, 1), eb.sqrt(3)), ((1, 1), nested), ((2, 2), 2 * plain)]
    for extra, inner in (([], [3]), ([((1, 1), nested + HAIR)], [2, 2, 3])):
        skeleton = Skeleton((hyperplane(*line) for line in lines + extra), (eb.Real(0), eb.Real(9)), 2)
        assert sorted(len(v.hyperplanes) for v in vertices_of(skeleton) if 0 < min(v.gaps) <= max(v.gaps) < 9) == inner


@pytest.mark.parametrize(("count", "dimension"), [(9, 1), (12, 2), (9, 3), (8, 4), (7, 5)])
def test_generic_arrangements_have_the_known_counts(count, dimension):
    """Hyperplanes that osculate the moment curve are in general position, and the box holds all their vertices."""
    planes = [hyperplane(tuple(t**k for k in range(dimension)), eb.Real(t**dimension)) for t in range(1, count + 1)]
    wall = eb.Real(10**7)
    skeleton = Skeleton(planes, (-wall, wall), dimension)
    vertices = vertices_of(skeleton)
    inner = {vertex.index for vertex in vertices if max(map(abs, vertex.gaps)) < wall}
    ends = Counter((first in inner) + (second in inner) for first, second, _ in edges(vertices, skeleton.hyperplanes))
    lines = math.comb(count, dimension - 1)
    assert len(inner) == math.comb(count, dimension)
    assert all(len(vertices[index].hyperplanes) == dimension for index in inner)
    assert (ends[2], ends[1]) == (lines * (count - dimension), 2 * lines)  # bounded edges, and rays


@pytest.mark.parametrize("dimension", [2, 3, 4])
def test_parallel_and_repeated_hyperplanes_make_a_grid(dimension):
    planes = [
        hyperplane(tuple(factor * (i == axis) for i in range(dimension)), eb.Real(factor * offset))
        for axis, offset, factor in product(range(dimension), range(-1, 5), (1, -2))
    ]
    skeleton = Skeleton(planes, (eb.Real(0), eb.Real(3)), dimension)
    vertices = vertices_of(skeleton)
    points = [tuple(map(int, vertex.gaps)) for vertex in vertices]
    found = Counter(frozenset((points[a], points[b])) for a, b, _ in edges(vertices, skeleton.hyperplanes))
    assert found == Counter(map(frozenset, nx.grid_graph([4] * dimension).edges))


@pytest.mark.parametrize("seed", range(6))
def test_eulers_relation_in_the_plane(seed):
    arrangement = Arrangement(random_set(seed) if seed else eb.Thread(CROSSING), 2)
    graph, planes = arrangement.to_networkx(), arrangement.hyperplanes
    # A face is a choice of side for each line. Each edge has one to either side, or the outside.
    faces = set()
    for first, second, (line,) in graph.edges(data="hyperplanes"):
        middle = [(a + b) / 2 for a, b in zip(graph.nodes[first]["gaps"], graph.nodes[second]["gaps"])]
        sides = [(dot(plane.normal, middle) - plane.offset).sign() for plane in planes]
        assert [k for k, side in enumerate(sides) if not side] == [line]
        faces |= {(*sides[:line], side, *sides[line + 1 :]) for side in (-1, 1)}
    walls = [[planes.index(Hyperplane(axis, end)) for end in arrangement.box] for axis in ((1, 0), (0, 1))]
    inside = sum(all(face[low] > 0 > face[high] for low, high in walls) for face in faces)
    assert len(graph) - graph.number_of_edges() + inside + 1 == 2
    assert nx.is_connected(graph)


@pytest.mark.parametrize(("spans", "period"), [(ISOLATED, 3), (eb.ForbiddenSet([(0, 1), (2, "2.5")]), 4)])
def test_edges_at_concurrent_hyperplanes_are_those_of_brute_force(spans, period):
    arrangement = Arrangement(spans, period)
    vertices, expected = list(arrangement.vertices), set()
    for one, two in combinations(vertices, 2):
        shared = tuple(sorted(set(one.hyperplanes) & set(two.hyperplanes)))
        if rank([arrangement.hyperplanes[plane].normal for plane in shared]) == period - 1:
            line = sorted((v for v in vertices if set(shared) <= set(v.hyperplanes)), key=lambda v: v.gaps)
            expected |= {(frozenset((a.index, b.index)), shared) for a, b in pairwise(line)}
    assert max(len(vertex.hyperplanes) for vertex in vertices) > period + 1
    assert {(frozenset(ends), line) for *ends, line in arrangement.to_networkx().edges(data="hyperplanes")} == expected


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_inverses_are_exact_and_complete(order):
    rows = np.random.default_rng(order).integers(-2, 3, (9, order))
    found = []
    for batch in inverses(rows):
        for chosen, top, bottom in zip(*batch):
            assert bottom > 0 and (rows[chosen] @ top == bottom * np.eye(order, dtype=int)).all()
            found.append(tuple(chosen))
    assert found == [chosen for chosen in combinations(range(9), order) if rank(rows[list(chosen)].tolist()) == order]


# Slabs, free cells and location


def test_slabs_are_the_papers_three_families():
    arrangement = Arrangement(eb.Thread(CROSSING), 2)
    low, high = arrangement.box
    normals = [normal for k in range(30) for normal in ((k + 1, k + 1), (k + 1, k), (k, k + 1))]
    expected = [
        (n, a, b) for n in normals for a, b in arrangement.forbidden if a <= sum(n) * high and sum(n) * low <= b
    ]
    assert Counter((slab.normal, slab.low, slab.high) for slab in arrangement.slabs) == Counter(expected)


def test_the_optimum_can_be_a_cell_of_one_point():
    arrangement = Arrangement(ISOLATED, 2)
    cell = arrangement.locate(arrangement.optimum).cell
    assert arrangement.optimal_vertex in cell.vertices
    assert (cell.dimension, [vertex.gaps for vertex in cell.vertices]) == (0, [(eb.Real("1.1"),) * 2])


@pytest.mark.parametrize(("seed", "period"), list(product([0, 3, 6, 9], [2, 3])))
def test_free_cells_are_the_convex_components(seed, period):
    arrangement = Arrangement(random_set(seed), period)
    cells, graph = arrangement.free_cells, arrangement.to_networkx()

    def centre(points):
        return [sum(column) / len(points) for column in zip(*points)]

    def feasible(points):
        return eb.verify(arrangement.forbidden, eb.Schedule(centre(points))).feasible

    free = graph.subgraph(node for node, is_free in graph.nodes(data="free") if is_free).copy()
    free.remove_edges_from([ends for ends in free.edges if not feasible([free.nodes[end]["gaps"] for end in ends])])
    assert sorted(map(sorted, nx.connected_components(free))) == sorted([v.index for v in c.vertices] for c in cells)
    for cell in cells:
        points = [vertex.gaps for vertex in cell.vertices]
        rows = [[flint.fmpq(str((a - b).as_rational())) for a, b in zip(point, points[0])] for point in points]
        assert cell.dimension == flint.fmpq_mat(rows).rank()
        place = arrangement.locate(centre(points))
        assert place.cell is cell and place.status == ("free" if cell.dimension == period else "boundary")


@pytest.mark.parametrize("period", [1, 2, 3])
def test_locate_names_every_slab_in_and_beyond_the_box(period):
    arrangement, draw, seen = Arrangement(ISOLATED, period), random.Random(period), set()
    for _ in range(150):
        gaps = [Fraction(11 * draw.randint(1, 20), 40) for _ in range(period)]
        place = arrangement.locate(gaps)
        pairs = [(i, j) for i in range(period) for j in range(i + 1, i + 18) if i == 0 or (j - i) % period]
        apart = {(i, j): sum(gaps[k % period] for k in range(i, j)) for i, j in pairs}
        rows = [(pair, a, b) for pair in pairs for a, b in ISOLATED]
        assert Counter((s.beads, s.low, s.high) for s in place.inside) == Counter(
            (pair, a, b) for pair, a, b in rows if a < apart[pair] < b
        )
        assert Counter((s.beads, s.low, s.high) for s in place.touching) == Counter(
            (pair, a, b) for pair, a, b in rows if apart[pair] in (a, b)
        )
        assert all(dot(slab.normal, map(eb.Real, gaps)) == apart[slab.beads] for slab in place.inside)
        assert (place.status != "forbidden") == eb.verify(ISOLATED, eb.Schedule(gaps)).feasible
        seen.add(place.status)
    assert seen == {"free", "boundary", "forbidden"}


def test_locate_takes_results_and_shorter_periods():
    thread = eb.Thread(CROSSING)
    arrangement = Arrangement(thread, 2)
    place = arrangement.locate(eb.solve(thread, period=1, time_limit=None))
    assert (place.status, [slab.normal for slab in place.touching]) == ("boundary", [(4, 3), (3, 4)])
    assert arrangement.locate([30, 40]).cell is None


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        ([3, 3, 3], "period divides 2"),
        (eb.Schedule(releases=[0, 3]), "repeating schedule"),
        (eb.Schedule(releases=[1, 1], cycle_time=50), "above 0"),
        ([3, -1], "gap 2"),
        (["1e-30", "1e-30"], "limit"),
        ("33", "must be a list"),
    ],
)
def test_locate_refuses(schedule, message):
    with pytest.raises(eb.InputError, match=message):
        Arrangement(eb.Thread(CROSSING), 2).locate(schedule)


# Limits and the interface


@pytest.mark.parametrize(
    ("intervals", "period", "limit"),
    [
        ([(0, 1)], 11, "dimensions"),
        ([(0, 1), (10**9, 10**10)], 1, "slabs"),
        ([(0, 1), (3000, 9000)], 3, "slabs"),
        ([(0, 1), (10**30, 10**30 + Fraction(1, 2))], 2, "beads in flight"),
        ([(0, 1), (30, 90)], 5, "choices of 5 hyperplanes"),
        ([(0, 1), (6, 18)], 6, "choices of 6"),
    ],
)
def test_too_large_is_refused_before_building(intervals, period, limit, monkeypatch):
    monkeypatch.delattr("exactbeads.arrangement.skeleton.find_crossings")
    with pytest.raises(eb.LimitError, match=f"{limit}.*solve --period"):
        Arrangement(eb.ForbiddenSet(intervals), period)


@pytest.mark.parametrize(("limit", "name"), [("MAX_SYSTEMS", "normals"), ("MAX_CROSSINGS", "crossings")])
def test_limits_on_work(limit, name, monkeypatch):
    monkeypatch.setattr(size, limit, 20)
    with pytest.raises(eb.LimitError, match=f"{name}.*solve --period"):
        Arrangement(eb.Thread(CROSSING), 2)


def test_integers_cannot_overflow():
    with pytest.raises(eb.LimitError, match="determinant"):
        list(inverses(np.array([[1 << 20, 1], [1, 1 << 20]])))


@pytest.mark.parametrize(
    ("problem", "period", "message"),
    [
        (ISOLATED, 0, "at least 1"),
        (ISOLATED, 2.0, "whole number"),
        (CROSSING, 2, "must be a Thread"),
        ([eb.Thread(CROSSING)] * 2, 2, "one thread"),
    ],
)
def test_bad_arguments(problem, period, message):
    with pytest.raises(eb.InputError, match=message):
        Arrangement(problem, period)


def test_it_pickles_and_its_vertices_are_a_sequence():
    arrangement = Arrangement(eb.Thread(CROSSING), 2)
    copy, vertices = pickle.loads(pickle.dumps(arrangement)), list(arrangement.vertices)
    assert (list(copy.vertices), copy.free_cells) == (vertices, arrangement.free_cells)
    assert (copy.vertices[-1], copy.vertices[3:9:2], copy.vertices[5:5]) == (vertices[-1], vertices[3:9:2], [])
    with pytest.raises(IndexError):
        copy.vertices[len(vertices)]


def test_importing_loads_no_heavy_library():
    code = "import sys, exactbeads.arrangement, exactbeads.reduction; print({'numpy', 'networkx'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.fixture
def route(cli):
    Path("route.json").write_text(json.dumps({"points": CROSSING}))
    return "route.json"


def test_command_writes_the_whole_arrangement(cli, route):
    printed = cli("arrangement", route, "--period", 2, "--separation", 2, "--output", "all.json", "--json").json
    written, arrangement = json.loads(Path("all.json").read_text()), Arrangement(eb.Thread(CROSSING, 2), 2)
    assert eb.Real.from_json(printed["mean_gap"]) == arrangement.mean_gap
    for key in ("slabs", "hyperplanes", "vertices", "free_cells"):
        assert printed[key] == len(written[key]) == len(getattr(arrangement, key))
    for vertex in written["vertices"]:
        for plane in (written["hyperplanes"][index] for index in vertex["hyperplanes"]):
            assert dot(plane["normal"], map(eb.Real.from_json, vertex["gaps"])) == eb.Real.from_json(plane["offset"])
    free = [index for index, vertex in enumerate(written["vertices"]) if vertex["free"]]
    assert sorted(index for cell in written["free_cells"] for index in cell["vertices"]) == free
    assert written["vertices"][written["optimal_vertex"]]["gaps"] == printed["gaps"]


def test_command_output_is_a_schedule_that_it_can_locate(cli, route):
    Path("best.json").write_text(cli("arrangement", route, "--period", 2, "--json").out)
    Path("bad.json").write_text('{"gaps": [2.9]}')
    assert cli("verify", route, "best.json").status == 0
    place = cli("arrangement", route, "--period", 2, "--locate", "best.json", "--json").json["location"]
    assert (place["status"], place["inside"]) == ("boundary", []) and place["free_cell"] is not None
    outcome = cli("arrangement", route, "--period", 2, "--locate", "bad.json")
    assert outcome.status == 1 and "beads 0 and 7: 18.58578644… < 4 t1 + 3 t2 < 21.41421356…" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--period", 9, "--output", "all.json"], "solve --period"),
        (["--period", 2, "--output", "all.json"], "vertices to write"),
        (["--period", 2, "--output", "route.json"], "this is an input"),
        ([], "--period"),
    ],
)
def test_command_refuses_and_writes_nothing(cli, route, arguments, message, monkeypatch):
    monkeypatch.setattr(arrangement_json, "MAX_WRITTEN_VERTICES", 10)
    outcome = cli("arrangement", route, *arguments)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
    assert [path.name for path in Path().iterdir()] == [route]
