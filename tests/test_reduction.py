"""The clique reduction, through the ordinary geometry and the ordinary solver."""

import json
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, islice
from pathlib import Path

import networkx as nx
import pytest
from support import EFFORT

import exactbeads as eb
from exactbeads.reduction import MAX_NODES, reduce
from exactbeads.reduction.gadgets import thread_forbidding
from exactbeads.reduction.marks import marks

SMALL_GRAPHS = nx.graph_atlas_g()[:53]


def vanishes(values):
    """Whether some signed sum of up to six values is 0 without cancelling: two different multisets of equal sum."""
    sizes = {}
    for count in range(1, 6):
        for chosen in combinations_with_replacement(values, count):
            if sizes.get(sum(chosen), 6) + count <= 6:
                return True
            sizes.setdefault(sum(chosen), count)
    return False


def is_clique(graph, nodes):
    return len(set(nodes)) == len(nodes) and all(graph.has_edge(*pair) for pair in combinations(nodes, 2))


def assert_solves(graph):
    reduction = reduce(graph)
    result = eb.solve(reduction.thread, window=reduction.window, time_limit=None, engine="exact")
    clique, largest = reduction.clique(result), max(map(len, nx.find_cliques(graph)), default=0)
    assert result.optimal and result.schedule.beads == largest + 1
    assert len(clique) == largest and is_clique(graph, clique)


def test_marks_are_the_greedy_ones():
    chosen = []
    for candidate in range(2, 456):
        if not vanishes([*chosen, candidate]):
            chosen.append(candidate)
    assert list(islice(marks(), 7)) == chosen == [2, 5, 21, 55, 130, 287, 455]
    assert not vanishes(list(islice(marks(), 24)))


@pytest.mark.parametrize("seed", range(10))
def test_gadgets_forbid_exactly_their_intervals(seed):
    draw, intervals, start = random.Random(seed), [], 0
    for _ in range(6):
        intervals.append((start, start + draw.choice([5, 6, 8, 50, 4000])))
        start = intervals[-1][1] + draw.choice([0, 1, 2, 300])
    assert eb.forbidden(thread_forbidding(intervals)) == eb.ForbiddenSet(intervals)


@pytest.mark.parametrize(
    "graph", [nx.Graph(), nx.empty_graph(3), nx.complete_graph(6), nx.petersen_graph(), nx.gnp_random_graph(16, 0.5, 1)]
)
def test_the_safe_windows_are_the_intended_ones(graph):
    reduction = reduce(graph)
    *times, beyond = (10 * mark for mark in islice(marks(), len(graph) + 1))
    centres = sorted([*times, *(abs(times[i] - times[j]) for i, j in graph.edges)])
    spans = eb.forbidden(reduction.thread, engine="exact")
    assert reduction.thread.edges == 3 + 7 * len(graph) + 7 * graph.number_of_edges()
    assert [(spans[k][1], spans[k + 1][0]) for k in range(len(spans) - 1)] == [(c - 1, c + 1) for c in centres]
    assert (spans[-1][1], reduction.window) == (beyond, max(times, default=0) + 1)


def test_the_atlas_holds_every_graph_of_up_to_five_nodes():
    assert Counter(map(len, SMALL_GRAPHS)) == {0: 1, 1: 1, 2: 2, 3: 4, 4: 11, 5: 34}


@pytest.mark.parametrize("graph", SMALL_GRAPHS, ids=lambda graph: graph.name)
def test_the_largest_batch_is_a_maximum_clique_of_every_small_graph(graph):
    assert_solves(graph)


def test_the_petersen_graph():
    assert_solves(nx.petersen_graph())


@pytest.mark.parametrize("seed", range(3 * EFFORT))
def test_random_graphs_of_twelve_nodes(seed):
    assert_solves(nx.gnp_random_graph(12, (0.3, 0.5, 0.8)[seed % 3], seed))


@pytest.mark.parametrize("seed", range(4))
def test_every_feasible_batch_decodes_to_a_clique(seed):
    """All batches on the centres of the windows, so the shifted and the mirrored ones too."""
    graph = nx.gnp_random_graph(7, 0.7, seed)
    reduction, draw = reduce(graph), random.Random(seed)
    spans = eb.forbidden(reduction.thread, engine="exact")
    centres = [int(high) + 1 for _, high in spans][:-1]
    together = nx.Graph((a, b) for a, b in combinations(centres, 2) if b - a not in spans)
    together.add_nodes_from(centres)
    decoded = set()
    for batch in nx.enumerate_all_cliques(together):
        releases = [100 + eb.sqrt(2) + time + Fraction(draw.randint(0, 10), 10) for time in (*batch, 0)]
        clique = reduction.clique(releases)
        assert is_clique(graph, clique) and len(clique) in (len(batch), len(batch) + 1)
        decoded.add(frozenset(clique))
    assert decoded == set(map(frozenset, nx.enumerate_all_cliques(graph)))


def test_labels_are_the_graphs_own():
    labels = [("a", 1), frozenset({2}), "naïve", 3.5, 0]
    graph = nx.Graph([*combinations(labels[1:4], 2), (labels[0], labels[4])])
    reduction = pickle.loads(pickle.dumps(reduce(graph)))
    result = eb.solve(reduction.thread, window=reduction.window, time_limit=None)
    assert reduction.clique(result) == reduction.clique(result.schedule) == labels[1:4]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_loops_repeats_and_directions_change_nothing(kind):
    assert reduce(kind([(0, 0), (0, 1), (1, 0), (0, 1), (2, 1), (2, 2)])) == reduce(nx.path_graph(3))


def test_one_bead_is_the_empty_clique():
    assert reduce(nx.path_graph(3)).clique([7]) == []


@pytest.mark.parametrize(
    ("batch", "message"),
    [
        ([0, 20, 210], "20 and 210 collide"),
        ([0, "21.000001"], "collide"),
        ([0, 0], "collide"),
        ([0, 19, 51], "19 and 51 collide"),
        ([0, 550], "window of 211"),
        (eb.Schedule([20]), "one batch"),
        ([[0], [20]], "one batch"),
        ([], "empty"),
        (["x"], "release 1"),
    ],
)
def test_only_a_feasible_batch_in_the_window_decodes(batch, message):
    with pytest.raises(eb.InputError, match=message):
        reduce(nx.path_graph(3)).clique(batch)


def test_refusals(monkeypatch):
    monkeypatch.delattr("exactbeads.reduction.cliques.marks")
    with pytest.raises(eb.LimitError, match="101 nodes"):
        reduce(nx.empty_graph(MAX_NODES + 1))
    with pytest.raises(eb.InputError, match="networkx graph"):
        reduce([(1, 2)])


def test_from_a_file_to_a_clique_on_the_command_line(cli):
    Path("g.csv").write_text("007,Zürich\nZürich,New York\nNew York,007\nNew York,x\n", encoding="utf-8")
    made = cli("reduce", "g.csv", "--output", "thread.json", "--json").json
    assert made["edges"] == eb.read("thread.json").edges == 3 + 7 * 4 + 7 * 4
    Path("batch.json").write_text(cli("solve", "thread.json", "--window", made["window"]["exact"], "--json").out)
    assert cli("reduce", "g.csv", "--decode", "batch.json", "--json").json["clique"] == ["007", "Zürich", "New York"]
    assert "007, Zürich, 'New York'" in cli("reduce", "g.csv", "--decode", "batch.json").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["g.txt"], "--output FILE"),
        (["g.txt", "--output", "g.txt"], "this is an input"),
        (["absent.clq", "--output", "thread.json"], "absent.clq: cannot read it"),
        (["g.txt", "--output", "thread.json", "--decode", "batch.json"], "batch.json: the beads released at 0 and 7"),
        (["-", "--decode", "-"], "standard input"),
    ],
)
def test_the_command_refuses_and_writes_nothing(cli, arguments, message):
    Path("g.txt").write_text("a b\n")
    Path("batch.json").write_text(json.dumps({"releases": [0, 7]}))
    outcome = cli("reduce", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
    assert sorted(path.name for path in Path().iterdir()) == ["batch.json", "g.txt"]
