"""`exactbeads reduce`."""

import shlex
from collections.abc import Iterator
from typing import Annotated, Any

from exactbeads.cli.declare import Argument, Option
from exactbeads.cli.options import Json
from exactbeads.cli.summary import Row
from exactbeads.cli.terminal import note, plural, print_json, print_rows
from exactbeads.formats.files import check_writable, dump_json, write_text
from exactbeads.formats.graphs import read_graph
from exactbeads.formats.problem_json import problem_to_json
from exactbeads.formats.schedules import read_schedule
from exactbeads.model.errors import InputError, located
from exactbeads.reduction import reduce


def run(
    graph: Annotated[
        str, Argument(metavar="GRAPH", help="DIMACS (.clq, .col), an edge list or GraphML; - for standard input.")
    ],
    output: Annotated[str | None, Option(metavar="FILE", help="Write the thread as JSON.")] = None,
    decode: Annotated[
        str | None, Option(metavar="BATCH", help="Print the clique behind the --json output of `solve --window`.")
    ] = None,
    json: Json = False,
) -> None:
    """Turn a maximum clique problem into a thread, or a batch on that thread back into a clique.

    \b
    Examples:
      exactbeads reduce graph.clq --output thread.json
      exactbeads solve thread.json --window 1301 --json > batch.json
      exactbeads reduce graph.clq --decode batch.json
    """
    if output is None and decode is None:
        raise InputError("give --output FILE to write the thread, or --decode BATCH to get a clique back")
    if graph == decode == "-":
        raise InputError("the graph and the batch cannot both come from standard input")
    if output is not None:
        check_writable(output, [graph, *filter(None, [decode])])
    reduction = reduce(read_graph(graph))
    edges, window, nodes = reduction.thread.edges, reduction.window, len(reduction.marks)
    document: dict[str, Any] = {"nodes": nodes, "edges": edges, "window": window}
    if decode is not None:
        batch = read_schedule(decode)
        with located(decode):
            document["clique"] = reduction.clique(batch)
    if output is not None:
        comment = f"The most beads within a window of {window}, less one, is the size of a maximum clique."
        write_text(output, dump_json({"comment": comment, **problem_to_json(reduction.thread)}))
        note(f"Wrote the thread {output}.")
    if json:
        print_json(document)
    elif output is None or decode is not None:
        print_rows(_clique(document["clique"]))
    else:
        print_rows([("Thread", f"{edges:,} edges, for {plural(nodes, 'node')}"), ("Window", str(window))])
        # Not wrapped, so that they can be copied.
        print(f"{'Next':<12}exactbeads solve {shlex.quote(output)} --window {window} --json > batch.json")
        print(f"{'':<12}exactbeads reduce {shlex.quote(graph)} --decode batch.json")


def _clique(nodes: list[Any]) -> Iterator[Row]:
    names = (name if name.replace("_", "").isalnum() else repr(name) for name in map(str, nodes))
    yield "Clique", ", ".join(names) or "empty"
    yield "Size", f"{len(nodes)}; it is a maximum clique if the batch is optimal"
