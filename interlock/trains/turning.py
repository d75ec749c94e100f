"""Where a train must turn to reach a destination, whatever the state of the yard."""

from functools import lru_cache
from typing import NamedTuple

import networkx as nx

from interlock.ranking.candidates import arrives
from interlock.yard.equipment import Signal
from interlock.yard.names import Destination
from interlock.yard.routes import Route
from interlock.yard.yard import Yard


class TurningPlace(NamedTuple):
    """The end of a leg."""

    place: Destination
    reversals: int
    """The fewest that reach the destination from there, with the one made there."""


class Turning:
    """The places to turn on the way to one destination."""

    def __init__(self, yard: Yard, destination: Destination) -> None:
        self._yard = yard
        # Edges run against the trains, so that one search from the goal serves every signal.
        goal = object()
        backwards: nx.DiGraph[object] = nx.DiGraph()
        backwards.add_node(goal)
        for route, turns in yard.turns.items():
            backwards.add_edges_from(((turn.signal, route.entry) for turn in turns), weight=1)
        for route in yard.routes.values():
            if route.exit_signal:
                backwards.add_edge(route.exit_signal, route.entry, weight=0)
        self.last_routes = [route for route in yard.routes.values() if arrives(route, destination)]
        backwards.add_edges_from(((goal, route.entry) for route in self.last_routes), weight=0)
        self.needed = nx.single_source_dijkstra_path_length(backwards, goal)
        """The fewest reversals from each signal that can reach the destination at all."""
        self._places: dict[Signal, list[TurningPlace]] = {}

    def places_from(self, start: Signal) -> list[TurningPlace]:
        """The places at which a leg from this signal can usefully turn, nearest first."""
        if start not in self._places:
            self._places[start] = self._find_places(start)
        return self._places[start]

    def _find_places(self, start: Signal) -> list[TurningPlace]:
        yard = self._yard
        fewest: dict[Destination, int] = {}
        signals, seen = [start], {start}
        for signal in signals:
            for route in yard.routes_from[signal]:
                place = _end_of(route)
                for turn in yard.turns.get(route, ()):
                    if turn.signal in self.needed:
                        count = int(self.needed[turn.signal]) + 1
                        fewest[place] = min(count, fewest.get(place, count))
                if route.exit_signal and route.exit_signal not in seen:
                    seen.add(route.exit_signal)
                    signals.append(route.exit_signal)
        return [TurningPlace(*item) for item in fewest.items()]


def _end_of(route: Route) -> Destination:
    return route.exit_signal or route.equipment.roads.get(route.exit) or route.exit


@lru_cache(maxsize=64)
def turning_for(yard: Yard, destination: Destination) -> Turning:
    return Turning(yard, destination)
