"""`recommend` on a 64-road yard, against a plain scorer over paths that networkx lists.

Both sides have the layout in memory, meet the same 40 states, and give the ten best candidates
with their throws and all their scores, and ten exclusions with reasons. Their answers are
compared before they are timed. Warm, each has listed its paths already. Cold, each is asked for
the first time, and must list them.
"""

from collections.abc import Iterator
from itertools import pairwise
from math import isclose
from random import Random
from typing import Any

import networkx as nx

from benchmarks.measuring import Figure, best_seconds
from benchmarks.yards import Layout, through_roads
from interlock import Interlocking, load_yard

ROADS = 64
STATES = 40
LIMIT = 10
COLD_ROUNDS = 9


def eastbound_graph(layout: Layout) -> "nx.DiGraph[str]":
    """The smallest graph that serves: a node for each element, and edges one way only."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    for link in layout["links"]:
        ends = [port.split(".") for port in link]
        needs = [
            (element, port[0].upper()) for element, port in ends if port in ("normal", "reverse")
        ]
        graph.add_edge(ends[0][0], ends[1][0], needs=needs)
    return graph


Paths = list[tuple[list[str], list[tuple[str, str]]]]


def list_paths(graph: "nx.DiGraph[str]") -> Paths:
    """Each path, with the positions that it needs."""
    return [
        (path, [need for step in pairwise(path) for need in graph.edges[step]["needs"]])
        for path in nx.all_simple_paths(graph, "IN", "OUT")
    ]


def score(
    paths: Paths, lie: dict[str, str], age: dict[str, int], occupied: set[str]
) -> tuple[list[Any], list[Any]]:
    mean = sum(age.values()) / len(age)
    free, excluded = [], []
    for path, needs in paths:
        if not occupied.isdisjoint(path):
            excluded.append((path, occupied.intersection(path)))
            continue
        throws = [point for point, position in needs if lie[point] != position]
        wear = sum(((age[point] + 1) / (mean + 1)) ** 2 for point in throws)
        free.append((wear, len(throws), path, throws, needs))
    free.sort()
    fewest = min(count for _, count, *_ in free)
    best = []
    for wear, count, path, throws, needs in free[:LIMIT]:
        energy, co_aging = count - fewest, sum(age[point] for point, _ in needs) / mean
        best.append((path, throws, energy, co_aging, (co_aging + energy) / 2, wear))
    return best, excluded[:LIMIT]


def compare(shape: str, occupied_roads: int) -> Iterator[Figure]:
    layout = through_roads(ROADS, shape=shape)
    yard, graph, draws = load_yard(layout), eastbound_graph(layout), Random(0)
    paths, ours, theirs = list_paths(graph), [], []
    for _ in range(STATES):
        running = Interlocking(yard)
        # The points lie as some earlier trains left them.
        for road in draws.choices(range(1, ROADS + 1), k=20):
            [earlier] = (c for c in running.recommend("WEST", f"S{road}").candidates)
            for point, position in earlier.points.items():
                running.report(point, position)
                running.report(point.replace("W", "E"), position)
        occupied = {f"T{road}" for road in draws.sample(range(1, ROADS + 1), occupied_roads)}
        for track in occupied:
            running.report(track, "occupied")
        lie = {point.id: str(point.position) for point in running.points()}
        age = {point.id: point.throws for point in running.points()}
        ours.append(running)
        theirs.append((lie, age, occupied))

        advice, (best, out) = running.recommend("WEST", "EAST"), score(paths, *theirs[-1])
        assert len(advice.excluded) == len(out)
        for candidate, plain in zip(advice.candidates, best, strict=True):
            assert isclose(candidate.wear_cost, plain[-1])

    warm = best_seconds(
        lambda: [running.recommend("WEST", "EAST") for running in ours],
        lambda: [score(paths, *state) for state in theirs],
        rounds=30,
    )
    unasked = [Interlocking(load_yard(layout)) for _ in range(COLD_ROUNDS)]
    for running in unasked:
        for track in occupied:
            running.report(track, "occupied")
    cold = best_seconds(
        lambda: unasked.pop().recommend("WEST", "EAST"),
        lambda: score(list_paths(graph), *theirs[-1]),
        rounds=COLD_ROUNDS,
    )
    for name, (own, plain) in (("warm", [each / STATES for each in warm]), ("cold", cold)):
        detail = f"{own * 1e6:,.0f} µs against the plain scorer's {plain * 1e6:,.0f} µs"
        what = f"recommend, {ROADS}-road {shape}, {occupied_roads} roads occupied, {name}"
        yield Figure(what, detail, plain / own)


def figures() -> Iterator[Figure]:
    for shape in ("ladder", "fan"):
        for occupied_roads in (0, 32):
            yield from compare(shape, occupied_roads)
