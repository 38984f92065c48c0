"""The least average latency, beside Howard's minimum mean cycle algorithm on the whole state graph."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import exactbeads as eb
from benchmarks.harness import Options, agree, apart, geometric_mean, table, timed


def _state_graph(latencies: list[int]) -> list[list[tuple[int, int]]]:
    first = sum(1 << latency for latency in latencies) | 1
    index, states, edges = {first: 0}, [first], []
    for state in states:
        edges.append([])
        for gap in range(1, max(latencies) + 2):
            if not state >> gap & 1:
                after = state >> gap | first
                if after not in index:
                    index[after] = len(states)
                    states.append(after)
                edges[-1].append((index[after], gap))
    return edges


def _howard(edges: list[list[tuple[int, int]]]) -> Fraction:
    policy = [choices[0] for choices in edges]
    while True:
        means: list[Any] = [None] * len(edges)
        bias, best = [0.0] * len(edges), None
        for state in range(len(edges)):
            path: dict[int, int] = {}
            while means[state] is None and state not in path:
                path[state], state = len(path), policy[state][0]
            order = list(path)
            if means[state] is None:
                cycle = order[path[state] :]
                mean = Fraction(sum(policy[s][1] for s in cycle), len(cycle))
                best, means[state] = mean if best is None else min(best, mean), float(mean)
                order.remove(state)
            for s in reversed(order):
                after, gap = policy[s]
                means[s] = means[state]
                bias[s] = bias[after] + gap - means[s]
        changed = False
        for state, choices in enumerate(edges):
            choice = min(choices, key=lambda edge: (means[edge[0]], bias[edge[0]] + edge[1]))
            after, gap = choice
            if means[after] < means[state] or bias[after] + gap - means[state] < bias[state] - 1e-9:
                policy[state], changed = choice, True
        if not changed:
            return best


def on_the_state_graph(latencies: list[int]) -> tuple[float, Fraction, int]:
    building, edges = timed(lambda: _state_graph(latencies))
    solving, mean = timed(lambda: _howard(edges))
    return building + solving, mean, len(edges)


def _rows(options: Options) -> Iterator[list[Any]]:
    draw = random.Random(0)
    for largest in (20,) if options.quick else (20, 25, 30, 35, 40):
        for count in (4, 7, 10):
            latencies = [*sorted(draw.sample(range(1, largest), count - 1)), largest]
            problem = eb.ForbiddenSet.from_latencies(latencies)
            ours, result = timed(lambda: eb.solve(problem))  # noqa: B023
            theirs, mean, states = apart(on_the_state_graph, latencies, limit=options.limit) or (
                options.limit,
                None,
                "?",
            )
            agree(mean is None or result.lower_bound <= mean <= result.mean_gap, str(latencies))
            theirs = min(theirs, options.limit)
            yield [
                " ".join(map(str, latencies)),
                states,
                theirs,
                ours,
                str(result.mean_gap),
                result.optimal,
                theirs / ours,
            ]


def run(options: Options) -> None:
    eb.solve(eb.read("example:figure-eight"), time_limit=None)  # compiled code is loaded before any timing
    header = ["latencies", "states", "Howard s", "exactbeads s", "mean gap", "proved", "ratio"]
    rows = table(f"Latency sets; the peer stops at {options.limit:g} s", header, _rows(options))
    print(f"\nGeometric mean: {geometric_mean(row[-1] for row in rows):,.0f}.")
