"""Infer the order of stations, and the passing times that a timetable leaves out."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import networkx as nx

from interlock.errors import InputError
from interlock.line.model import MINUTE, Call, Line, LineTrain


def station_order(journeys: Sequence[Sequence[str]]) -> list[str]:
    """The one order that fits every journey, running the way of the first."""
    graph: nx.Graph[str] = nx.Graph(pair for journey in journeys for pair in pairwise(journey))
    for journey in journeys:
        # Stations with another between them are no neighbours, though an express skips it.
        graph.remove_edges_from((a, b) for i, a in enumerate(journey) for b in journey[i + 2 :])
    advice = "check their spelling, or give the stations in order with --line"
    for station in graph:
        if len(graph[station]) > 2:
            neighbours = ", ".join(graph[station])
            raise InputError(f"the line forks at {station}, next to {neighbours}; {advice}")
    ends = [station for station in graph if len(graph[station]) < 2]
    if len(ends) != 2 or not nx.is_connected(graph):
        found = f"it has ends at {', '.join(ends)}" if ends else "they form a ring"
        raise InputError(f"the stations do not form one line: {found}; {advice}")
    order = list(nx.dfs_preorder_nodes(graph, ends[0]))
    first, second = journeys[0][:2]
    return order if order.index(first) < order.index(second) else order[::-1]


def section_sizes(line: Line, trains: Sequence[LineTrain]) -> list[float]:
    """Kilometres if the line gives them, or else the quickest train's minutes."""
    if all(section.km for section in line.sections):
        return [section.km or 0 for section in line.sections]
    quickest: dict[int, float] = {}
    for train in trains:
        for start, end in pairwise(train.calls):
            if abs(end.station - start.station) == 1:
                section, time = min(start.station, end.station), end.arrival - start.departure
                quickest[section] = min(time / MINUTE, quickest.get(section, time))
    usual = sum(quickest.values()) / len(quickest) if quickest else 1
    return [quickest.get(section, usual) for section in range(len(line.sections))]


def with_passing_times(line: Line, trains: Sequence[LineTrain]) -> list[LineTrain]:
    """Each train with a call at every station that it passes, timed in proportion."""
    sizes = section_sizes(line, trains)
    complete = []
    for train in trains:
        calls = [train.calls[0]]
        for start, end in pairwise(train.calls):
            step = 1 if train.outbound else -1
            whole = sum(sizes[slice(*sorted((start.station, end.station)))])
            for station in range(start.station + step, end.station, step):
                share = sum(sizes[slice(*sorted((start.station, station)))]) / whole
                time = start.departure + round(share * (end.arrival - start.departure))
                calls.append(Call(station, time, time))
            calls.append(end)
        complete.append(replace(train, calls=tuple(calls)))
    return complete
