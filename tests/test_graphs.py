"""Graph files."""

import io
import logging

import networkx as nx
import pytest

import exactbeads as eb
from exactbeads.formats.graphs import read_graph

DIMACS = "c Grüße\np edge 4 2\ne 1 2\ne 2 3\n"
EDGES = "é ü\nü ö\nß\n"
GRAPHML = """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
<node id="é"/><node id="ü"/><node id="ö"/><node id="ß"/>
<edge source="é" target="ü"/><edge source="ü" target="ö"/>
</graph></graphml>
"""


@pytest.fixture
def read(tmp_path):
    def from_content(content, name="graph"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        graph = read_graph(tmp_path / name)
        return list(graph), list(graph.edges)

    return from_content


def path_and_a_loner(a, b, c, d):
    return [a, b, c, d], [(a, b), (b, c)]


def graphml(body):
    return f"<graphml><graph>{body}</graph></graphml>"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("text", "nodes"), [(DIMACS, (1, 2, 3, 4)), (EDGES, "éüöß"), (GRAPHML, "éüöß")])
def test_encodings_and_line_ends(read, text, nodes, encoding, ending):
    assert read(f"\n {text}".replace("\n", ending).encode(encoding)) == path_and_a_loner(*nodes)


@pytest.mark.parametrize("name", ["g.CLQ", "g.col", "g.graphml", "g.txt"])
def test_the_content_decides(read, name):
    assert read(DIMACS, name) == path_and_a_loner(1, 2, 3, 4)
    assert read(EDGES, name) == read(GRAPHML, name) == path_and_a_loner(*"éüöß")


@pytest.mark.parametrize(
    "text",
    [
        "C x\nP EDGE 4 2\nE 1 2\nE 2 3",
        "c\ncomment\np\tcol  4\t2 \n\ne\t1\t2\nc between\n  e 02 3\n",
        "p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "p edge 4 4\ne 1 2\ne 2 3\n",
        "p edges 4 2\nn 1 7\nx SEED 5\ne 1 2 0.5\ne 2 3 9\n",
    ],
)
def test_dimacs_dialects(read, text):
    assert read(text) == path_and_a_loner(1, 2, 3, 4)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("a\tb\n  b   c \nd\t\n", "abcd"),
        ("a,b\nb , c\nd,\n,\n", "abcd"),
        ("a;b;0,5\nb;c;1e3\nd\n", "abcd"),
        ("# x, y; z\n% x\na b # why, though\nb c 2\nd\n", "abcd"),
        ("a b {}\nb c {'weight': 3, 'colour': 'red'}\nd\n", "abcd"),
        ("Id,Target,Source,Type\n0,b,a,Undirected\n1,c,b,Undirected\n2,,d\n", "abcd"),
        ("FROM TO\na b\nb c\nd\n", "abcd"),
        ("c e\ne p\nn\n", "cepn"),
        ("a A\nA 01\n1\n", ["a", "A", "01", "1"]),
        ("C# F#\nF# 1e3\nNaN\n", ["C#", "F#", "1e3", "NaN"]),
        ('New York\tSan José\nSan José\tParis, TX\n"Le Mans"\n', ["New York", "San José", "Paris, TX", "Le Mans"]),
        ('"a, b" "[c] # d"\n"[c] # d" "e ""f"""\n"1 2"\n', ["a, b", "[c] # d", 'e "f"', "1 2"]),
    ],
)
def test_edge_list_dialects(read, text, nodes):
    assert read(text) == path_and_a_loner(*nodes)


def test_graphml_structure(read):
    text = """<!DOCTYPE g:GraphML SYSTEM "absent.dtd"><g:GraphML xmlns:g="urn:g"><g:key id="d"/><g:Graph>
    <g:Edge Source="a&amp;b" Target="group"/><g:node id="a&amp;b"><g:data key="d"><y:Node/><y:Edge/></g:data></g:node>
    <g:node id="group"><g:graph><g:node id="007"/><g:edge source="group" target="007"/></g:graph></g:node>
    <g:node id="&#233;"/></g:Graph></g:GraphML>"""
    assert read(text) == path_and_a_loner("a&b", "group", "007", "é")


def test_graphml_in_its_declared_encoding(read):
    text = '<?xml version="1.0" encoding="ISO-8859-7"?>' + graphml('<node id="αβ"/>')
    assert read(text.encode("iso-8859-7")) == (["αβ"], [])


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_weighted_edgelist, nx.write_graphml])
def test_what_networkx_writes(write, tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), str)
    write(graph, tmp_path / "graph")
    assert set(map(frozenset, read_graph(tmp_path / "graph").edges)) == set(map(frozenset, graph.edges))


@pytest.mark.parametrize("text", ["", "# nothing\n", "p edge 0 0\n", graphml("")])
def test_the_empty_graph(read, text):
    assert read(text) == ([], [])


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(DIMACS.encode())))
    assert list(read_graph("-").edges) == [(1, 2), (2, 3)]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("p edge 2 2\ne 1 2\n", "promises 2 edges"),
        ("p edge 2 1\nn 1 5\ne 1 2\n", "weights"),
        ("1 2 3\n", "third column"),
        ("from to\n", "header"),
        ('<graphml><graph edgedefault="directed"/></graphml>', "directions"),
    ],
)
def test_what_is_ignored_is_said(read, text, note, caplog):
    with caplog.at_level(logging.INFO, "exactbeads"):
        read(text)
    assert note in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("c no header\ne 1 2\n", 'line 2: DIMACS needs a line "p edge'),
        ("p edge 3\ne 1 2\n", "line 1: DIMACS needs"),
        ("p cnf 3 1\n1 -2 0\n", "line 2: expected an edge"),
        ("p edge 3 1\ne 0 1\n", "line 2: there is no node 0"),
        ("p edge 3 1\r\n\r\ne 1 4\r\n", "line 3: there is no node 4"),
        ("p edge 3 2\ne 1 2\ne 2", "line 3: expected an edge"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "cut short"),
        ("p edge 3 1\np edge 3 1\n", "line 2: expected an edge"),
        ("p edge 999999999999 0\n", "past the limit of 100"),
        ("a b\nb c d\n", "line 2: expected two nodes"),
        ("0 1 1 0\n1 0 0 1\n", "line 1: expected two nodes"),
        ("a,b\n,c\n", "line 2: expected two nodes"),
        ("a,b\nb c\n", "line 2: .* one node or several"),
        ("1 2 0,5\n", "line 1: .* one node or several"),
        ('a "b\n', "line 1: cannot split"),
        ("graph [\n", "not DIMACS, GraphML or an edge list"),
        ('{"points": [[0, 0], [1, 1]]}', "line 1"),
        ("".join(f"{k} {k + 1}\n" for k in range(500)), "line 100: .* limit of 100 nodes"),
        ("a b\n" * 200_001, "lines in a graph file"),
        (b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03", "not a text file"),
        ("<svg/>", "not GraphML"),
        ("\n\n<graphml>\n<graph>", "line 4: not valid XML"),
        ("<graphml/>", "0 graphs"),
        ("<graphml><graph/><graph/></graphml>", "2 graphs"),
        (graphml("<node/>"), "node has no id"),
        (graphml('<node id="a"/>\n<node id="a"/>'), "line 2: two nodes"),
        (graphml('<node id="a"/>\n<edge source="a"/>'), "line 2: this edge has no target"),
        (graphml('<node id="a"/>\n<edge source="a" target="A"/>\n'), "line 2: an edge ends at .A."),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml("".join(f'<node id="{k}"/>' for k in range(101))), "limit of 100 nodes"),
        (graphml("<a>" * 1000), "levels of XML"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + graphml('<node id="&a;"/>'), "entities are not expanded"),
        ('<!DOCTYPE graphml [<!ENTITY a SYSTEM "graph">]>' + graphml("&a;"), "entities are not expanded"),
        ('<!DOCTYPE graphml [<!ENTITY % a "b">]>' + graphml(""), "entities are not expanded"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_bad_files_name_the_cause_and_the_place(read, content, message):
    with pytest.raises(eb.InputError, match=f"graph: .*{message}"):
        read(content)
