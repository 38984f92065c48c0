"""Graph files, told apart by their content: DIMACS, GraphML or an edge list.

Nodes keep the file's order. They are whole numbers in DIMACS, and otherwise the text that was written.
"""

import csv
import logging
import re
from collections.abc import Hashable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from exactbeads.formats.files import Source, decode, read_bytes
from exactbeads.formats.routes.markup import Element, parse_xml
from exactbeads.model import limits
from exactbeads.model.errors import InputError, LimitError, located, quoted
from exactbeads.reduction import MAX_NODES

MAX_GRAPH_BYTES = 16 << 20
MAX_GRAPH_LINES = 200_000

Graph: TypeAlias = Any  # networkx.Graph
Line: TypeAlias = tuple[int, str]

_note = logging.getLogger("exactbeads").info

_DIMACS_HEADER = re.compile(r"p\s+[a-z]+\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_DIMACS_EDGE = re.compile(r"e\s+([0-9]{1,18})\s+([0-9]{1,18})(\s+\S+)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_REMARK = re.compile(r"""("[^"]*")|\s(?:#\s|\{['}]).*""")  # a comment, or the attributes that networkx writes
_END_COLUMNS = (("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2"))


def read_graph(source: Source) -> Graph:
    """An undirected networkx graph."""
    import networkx

    graph = networkx.Graph()
    with located("standard input" if source == "-" else str(source)):
        data = read_bytes(source)
        limits.within(len(data), MAX_GRAPH_BYTES, "bytes in a graph file")
        text = re.sub(r"\r\n?", "\n", decode(data))
        if text.lstrip().startswith("<"):
            _read_graphml(parse_xml(text), graph)
        elif _is_dimacs(text, Path(source).suffix.lower()):
            _read_dimacs(text, graph)
        else:
            _read_edge_list(text, graph)
    return graph


def _lines(text: str) -> Iterator[Line]:
    """Those that hold something other than a comment, with their numbers."""
    limits.within(text.count("\n"), MAX_GRAPH_LINES, "lines in a graph file")
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith(("#", "%")):
            yield number, line.strip(" ")


def _add_node(graph: Graph, node: Hashable) -> None:
    graph.add_node(node)
    if len(graph) > MAX_NODES:
        raise LimitError(f"the graph is past the limit of {MAX_NODES} nodes")


def _dimacs_lines(text: str) -> Iterator[Line]:
    return ((number, line.strip()) for number, line in _lines(text) if line.lstrip()[0] not in "cC")


def _is_dimacs(text: str, suffix: str) -> bool:
    """A damaged DIMACS file must not pass as an edge list with nodes named c, p and e."""
    head = [line for _, line in islice(_dimacs_lines(text), 50)]
    if any(_DIMACS_HEADER.fullmatch(line) or re.match(r"p\s+(edges?|col|clq)\b", line.lower()) for line in head):
        return True
    if suffix in (".clq", ".col", ".dimacs") and not head:
        return True
    return bool(head and _DIMACS_EDGE.fullmatch(head[0]))


def _read_dimacs(text: str, graph: Graph) -> None:
    lines = _dimacs_lines(text)
    number, line = next(lines, (1, ""))
    header = _DIMACS_HEADER.fullmatch(line)
    if not header:
        raise InputError(f'line {number}: DIMACS needs a line "p edge NODES EDGES" first, not {quoted(line)}')
    nodes, promised, found, weighted = int(header[1]), int(header[2]), 0, False
    limits.within(nodes, MAX_NODES, "nodes")
    graph.add_nodes_from(range(1, nodes + 1))
    for number, line in lines:
        if line.split()[0].lower() in ("n", "d", "v", "x"):  # node weights, and how the graph was drawn or made
            weighted |= line[0] in "nN"
            continue
        edge = _DIMACS_EDGE.fullmatch(line)
        if not edge:
            raise InputError(f'line {number}: expected an edge such as "e 1 2", not {quoted(line)}')
        for end in map(int, edge.group(1, 2)):
            if end not in graph:
                raise InputError(f"line {number}: there is no node {end}; the nodes are numbered from 1 to {nodes}")
        graph.add_edge(int(edge[1]), int(edge[2]))
        found, weighted = found + 1, weighted or bool(edge[3])
    counts = f"the p line promises {promised:,} edges, and the file lists {found:,}"
    if found < promised and 2 * found != promised:  # some files count each edge in both directions
        raise InputError(f"{counts}; it may have been cut short")
    if found != promised:
        _note(f"Note: {counts}.")
    if weighted:
        _note("Note: weights are ignored.")


def _read_edge_list(text: str, graph: Graph) -> None:
    lines = [(number, _REMARK.sub(r"\1", line)) for number, line in _lines(text)]
    separator = _separator([_QUOTED.sub("x", line) for _, line in lines])
    columns: list[int] | None = None
    weighted = False
    for place, (number, line) in enumerate(lines):
        with located(f"line {number}"):
            cells = _cells(line, separator)
            if place == 0 and (columns := _end_columns(cells)):
                _note(f"Note: line {number} is read as a header.")
                continue
            if columns:
                cells = [cells[column] if column < len(cells) else "" for column in columns]
            while cells and not cells[-1]:
                cells.pop()
            if len(cells) == 3 and _NUMBER.fullmatch(cells[2]):
                cells, weighted = cells[:2], True
            if len(cells) > 2 or not all(cells):
                raise InputError(f"expected two nodes and at most a weight, not {quoted(line)}")
            for cell in cells:
                _check_bare_label(cell, len(cells), line)
                _add_node(graph, cell)
            if len(cells) == 2:
                graph.add_edge(*cells)
    if weighted:
        _note("Note: the third column is read as a weight, and ignored.")


def _separator(lines: list[str]) -> str:
    """One for the whole file. A tab is like any blank, unless names have blanks in them."""
    tabbed = [line for line in lines if "\t" in line]
    if any(re.search(r"[^\s,;] +[^\s,;]", line) for line in tabbed):
        return "\t"
    return next((sign for sign in ";," if any(sign in line for line in lines)), " ")


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r'("[^"]*")|\s', lambda match: match[1] or " ", line).strip()
    try:
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
        ]
    except csv.Error as error:
        raise InputError(f"cannot split {quoted(line)} into names ({error})") from None


def _end_columns(cells: list[str]) -> list[int] | None:
    names = [re.sub("[ _]", "", cell.lower()) for cell in cells]
    return next(([names.index(end) for end in ends] for ends in _END_COLUMNS if set(ends) <= set(names)), None)


def _check_bare_label(label: str, labels: int, line: str) -> None:
    """Another format, or a line with another separator, must not pass as oddly named nodes."""
    if f'"{label}"'.replace('""', '"') in line.replace('""', '"'):
        return
    if re.search(r"[][{}]", label):
        raise InputError(f"{quoted(line)} is not DIMACS, GraphML or an edge list; put a name with brackets in quotes")
    words = label.split()
    if len(words) > 1 and (labels == 1 or all(map(_NUMBER.fullmatch, words))):
        raise InputError(f"{quoted(label)} may be one node or several; quote it, or use one separator throughout")


def _read_graphml(root: Element, graph: Graph) -> None:
    if root.tag != "graphml":
        raise InputError(f"this XML is not GraphML: it starts with {quoted(root.tag)}")
    if (count := len(root.all("graph"))) != 1:
        raise InputError(f"the file holds {count} graphs; give one")
    elements = list(_structure(root))
    for element in elements:
        with located(f"line {element.line}"):
            if element.tag in ("hyperedge", "locator"):
                raise InputError(f"a {element.tag} cannot be read; give a plain graph")
            if element.tag == "node":
                if (name := _attribute(element, "id")) in graph:
                    raise InputError(f"two nodes have the id {quoted(name)}")
                _add_node(graph, name)
    for edge in (element for element in elements if element.tag == "edge"):
        with located(f"line {edge.line}"):
            ends = [_attribute(edge, key) for key in ("source", "target")]
            for end in ends:
                if end not in graph:
                    raise InputError(f"an edge ends at {quoted(end)}, but no node has that id")
            graph.add_edge(*ends)
    if any(e.attributes.get("edgedefault") == "directed" or e.attributes.get("directed") == "true" for e in elements):
        _note("Note: the directions of edges are ignored.")


def _structure(parent: Element) -> Iterator[Element]:
    """Nested graphs too, but nothing under <data>, where drawing programs keep nodes and edges of their own."""
    for child in parent.all("graph", "node", "edge", "hyperedge", "locator"):
        yield child
        yield from _structure(child)


def _attribute(element: Element, key: str) -> str:
    if key not in element.attributes:
        raise InputError(f"this {element.tag} has no {key}")
    return element.attributes[key]
