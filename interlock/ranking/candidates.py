"""The candidates from one signal to one destination, whatever the state of the yard."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

import networkx as nx

from interlock.yard.chains import Chain
from interlock.yard.equipment import Signal
from interlock.yard.names import Destination
from interlock.yard.routes import Route
from interlock.yard.yard import Yard

MAX_LISTED = 256
"""Up to this many candidates are listed once and then scanned, which beats searching."""
MAX_STEPS = 200_000


class SearchTooLongError(Exception):
    pass


class Hop(NamedTuple):
    """A route as a part of a candidate."""

    route: Route
    arrives: bool
    """A candidate can end with it."""
    onward: Signal | None
    """Where a candidate can go on from."""
    takes: int
    clashes: int
    """It cannot follow routes that took any of this: a circuit, a signal, a point's other lie."""


class Candidates:
    def __init__(self, yard: Yard, start: Signal, destination: Destination) -> None:
        self.yard = yard
        self.start = start
        self.destination = destination

        # Signals, joined where a route runs from one to the next. No candidate goes on from
        # its destination signal or from its start for a second time.
        signals: nx.DiGraph[Signal] = nx.DiGraph()
        signals.add_node(start)
        pending, last_but_one = [start], []
        while pending:
            signal = pending.pop()
            for route in yard.routes_from[signal]:
                if arrives(route, destination):
                    last_but_one.append(signal)
                if route.exit_signal and route.exit_signal not in (start, destination):
                    if route.exit_signal not in signals:
                        pending.append(route.exit_signal)
                    signals.add_edge(signal, route.exit_signal)
        layers = nx.bfs_layers(signals.reverse(copy=False), list(dict.fromkeys(last_but_one)))
        useful = {signal for layer in layers for signal in layer}
        signals.remove_nodes_from([signal for signal in signals if signal not in useful])
        self._signals = signals

        self.hops: dict[Signal, list[Hop]] = {start: []}
        """From each signal, in natural order, the routes that can lead to the destination."""
        for signal in signals:
            hops = map(self._hop, yard.routes_from[signal])
            self.hops[signal] = [hop for hop in hops if hop.arrives or hop.onward]
        self.listed = self._list()
        """Every candidate in natural order, or None if they are too many."""

    def _hop(self, route: Route) -> Hop:
        entry, after = route.entry, route.exit_signal
        onward = after if after and self._signals.has_edge(entry, after) else None
        # The circuit at its own signal is let through, so that such a chain is shown as excluded.
        circuits = (route.circuits | route.overlap_circuits) & ~entry.circuit.mask
        takes = route.circuits | route.positions | entry.start
        clashes = circuits | self.yard.equipment.opposite(route.positions) | entry.start
        return Hop(route, arrives(route, self.destination), onward, takes, clashes)

    def _list(self) -> list[Chain] | None:
        try:
            found = list(islice(self.walk(lambda *_: True, MAX_STEPS // 10), MAX_LISTED + 1))
        except SearchTooLongError:
            return None
        return list(map(Chain, found)) if len(found) <= MAX_LISTED else None

    def walk(
        self, marked: Callable[[Route, bool], bool], max_steps: int = MAX_STEPS
    ) -> Iterator[list[Route]]:
        """In natural order, the candidates with a route for which `marked(route, is_last)`."""
        barren = set()
        routes: list[Route] = []
        found = 0
        stack = [(iter(self.hops[self.start]), 0, False, found)]
        for _ in range(max_steps):
            hops, taken, wanted, found_before = stack[-1]
            if (hop := next(hops, None)) is None:
                stack.pop()
                if not stack:
                    return
                if (signal := routes.pop().exit_signal) and found == found_before:
                    barren.add((signal, taken & self.ahead[signal], wanted))
            elif not hop.clashes & taken:
                route = hop.route
                wanted = wanted or (route.straddles and bool(routes))
                if hop.arrives and (wanted or marked(route, True)):
                    found += 1
                    yield [*routes, route]
                if hop.onward:
                    taken |= hop.takes
                    wanted = wanted or marked(route, False)
                    if (hop.onward, taken & self.ahead[hop.onward], wanted) not in barren:
                        routes.append(route)
                        stack.append((iter(self.hops[hop.onward]), taken, wanted, found))
        raise SearchTooLongError

    @cached_property
    def ahead(self) -> dict[Signal, int]:
        """For each signal, all that can still matter of what a candidate took on its way there.

        Two part-candidates that agree on this have the same continuations at the same prices.
        """
        own = dict.fromkeys(self._signals, 0)
        for signal in own:
            for hop in self.hops[signal]:
                own[signal] |= hop.clashes | hop.route.positions
        return _gather(self._signals, own)

    @cached_property
    def fresh(self) -> dict[Route, int]:
        """For each route, the positions that no route before it can already have paid for."""
        needed: defaultdict[Signal, int] = defaultdict(int)
        not_run_over: defaultdict[Signal, int] = defaultdict(int)
        for hops in self.hops.values():
            for hop in hops:
                if hop.onward:
                    needed[hop.onward] |= hop.route.positions
                    not_run_over[hop.onward] |= hop.route.positions & ~hop.route.own
        backwards = self._signals.reverse(copy=False)
        before, borrowed = _gather(backwards, needed), _gather(backwards, not_run_over)
        # No candidate runs over a point twice, even in a layout with loops.
        return {
            hop.route: hop.route.positions & ~before[signal] | hop.route.own & ~borrowed[signal]
            for signal in self._signals
            for hop in self.hops[signal]
        }

    @cached_property
    def needs(self) -> int:
        """All the equipment that some candidate needs."""
        needs = 0
        if self.listed is None:
            for hops in self.hops.values():
                for hop in hops:
                    needs |= hop.route.needs
        for chain in self.listed or ():
            needs |= chain.needs
        return needs

    def named(self, candidate: str) -> Chain | None:
        """The candidate with this id, if there is one."""
        # A signal's id may itself hold a "+", so the id is read along the routes, not split.
        pending: list[tuple[Signal, str, int, list[Route]]] = [(self.start, candidate, 0, [])]
        while pending:
            signal, rest, taken, routes = pending.pop()
            for hop in self.hops[signal]:
                if hop.clashes & taken:
                    continue
                if hop.arrives and rest == hop.route.id:
                    return Chain([*routes, hop.route])
                if hop.onward and rest.startswith(prefix := f"{hop.route.id}+"):
                    after = rest.removeprefix(prefix)
                    pending.append((hop.onward, after, taken | hop.takes, [*routes, hop.route]))
        return None


def arrives(route: Route, destination: Destination) -> bool:
    if destination == "any":
        return route.road is not None and route.road.kind == "stabling"
    return destination in (route.exit_signal, route.road, route.exit)


@lru_cache(maxsize=1024)
def candidates_between(yard: Yard, start: Signal, destination: Destination) -> Candidates:
    return Candidates(yard, start, destination)


def _gather(signals: "nx.DiGraph[Signal]", own: dict[Signal, int]) -> dict[Signal, int]:
    """For each signal, the union of its own mask and those of all that it leads to."""
    loops = nx.condensation(signals)
    union: dict[int, int] = {}
    for loop in reversed(list(nx.topological_sort(loops))):
        union[loop] = 0
        for signal in loops.nodes[loop]["members"]:
            union[loop] |= own[signal]
        for after in loops[loop]:
            union[loop] |= union[after]
    return {signal: union[loop] for signal, loop in loops.graph["mapping"].items()}
