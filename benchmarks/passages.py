"""Simulated passages a second on one core, against SUMO on the same eight roads.

SUMO does more: it also models each train's acceleration and braking, second by second. It does
not choose routes or count throws. It runs with its default step, its output off and its start-up
subtracted, at whichever of several headways suits it best.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import networkx as nx

from benchmarks.measuring import Figure, best_seconds
from benchmarks.recommend import eastbound_graph
from benchmarks.sumo_tools import convert_network, run_tool, tag, write_xml
from benchmarks.yards import Layout, through_roads
from interlock import load_yard
from sim import Scenario, simulate

PASSAGES = 4000
HEADWAYS = (60, 75, 90)
SPEED = 25 / 3.6
POINT_LENGTH = 25


def build_network(layout: Layout, folder: Path) -> list[str]:
    """A node at each point and each track's far end, signalled as ours is. Returns the routes."""
    graph = eastbound_graph(layout)
    graph.add_edge("start", "IN")
    paths = list(nx.all_simple_paths(graph, "start", "OUT"))
    lengths = {track["id"]: track["length"] for track in layout["tracks"]}
    signalled = {signal["at"].split(".")[0] for signal in layout["signals"]} - {"OUT"}

    nodes = []
    for node in graph:
        through = [index for index, path in enumerate(paths) if node in path]
        behind = paths[through[0]][1 : paths[through[0]].index(node) + 1]
        x = sum(lengths.get(element, POINT_LENGTH) for element in behind)
        kind = {"type": "rail_signal"} if node in signalled else {}
        nodes.append(
            tag("node", {"id": node, "x": x, "y": 5 * sum(through) / len(through), **kind})
        )
    edges = [
        tag("edge", {"id": f"{a}-{b}", "from": a, "to": b, "allow": "rail", "speed": SPEED})
        for a, b in graph.edges
    ]
    convert_network(folder, node=nodes, edge=edges)
    return [" ".join(f"{a}-{b}" for a, b in nx.utils.pairwise(path)) for path in paths]


def write_trains(path: Path, routes: list[str], trains: int, headway: int) -> None:
    draws = Random(0)
    items = [tag("vType", {"id": "train", "vClass": "rail", "length": 100})]
    items += [tag("route", {"id": f"r{k}", "edges": edges}) for k, edges in enumerate(routes)]
    for k in range(trains):
        route = f"r{draws.randrange(len(routes))}"
        items.append(
            tag("vehicle", {"id": k, "type": "train", "route": route, "depart": k * headway})
        )
    write_xml(path, "routes", items)


def figures() -> Iterator[Figure]:
    layout = through_roads(8)
    yard = load_yard(layout)
    scenario = Scenario(start="WEST", to="EAST", runs=PASSAGES // 200, left_cars=0.5)
    policies = ("wear", "random")
    with TemporaryDirectory() as name:
        folder = Path(name)
        routes = build_network(layout, folder)
        sumo_runs = []
        for trains, headway in [(1, 0), *((PASSAGES, headway) for headway in HEADWAYS)]:
            write_trains(folder / f"{headway}.xml", routes, trains, headway)
            run = partial(run_tool, "sumo", folder, "-n", "net.xml", "-r", f"{headway}.xml")
            assert f"Statistics (avg of {trains})" in run("--duration-log.statistics")
            sumo_runs.append(partial(run, "--no-step-log", "--no-warnings"))
        our_runs = [partial(simulate, yard, scenario, [policy]) for policy in policies]
        start_up, *times = best_seconds(*sumo_runs, *our_runs, rounds=9)

    theirs = PASSAGES / (min(times[: len(HEADWAYS)]) - start_up)
    for policy, run, seconds in zip(policies, our_runs, times[len(HEADWAYS) :], strict=True):
        ours = (PASSAGES - sum(run().results[0].unserved.values)) / seconds
        detail = f"{ours:,.0f} a second against {theirs:,.0f} for SUMO, which also models dynamics"
        yield Figure(f"passages, {policy}", detail, ours / theirs, at_least=10)
