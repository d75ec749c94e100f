"""Where trains stand: each road's two ends and its berths, as the route table shows them."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeVar

from interlock.ranking.candidates import candidates_between
from interlock.yard.equipment import Road, Signal, bits
from interlock.yard.order import natural_key
from interlock.yard.routes import Route, fits
from interlock.yard.yard import Yard

End = Literal[0, 1]
ENDS: tuple[End, End] = (0, 1)

Key = TypeVar("Key", bound=Hashable)
"""What stands for a train: its name, or in a plan the index of its stay."""
Lines = tuple[tuple[Key, ...], ...]
"""The trains in each berth, from its road's end 0. They close up to make room."""


@dataclass(frozen=True, slots=True, eq=False)
class Berth:
    """A whole road, or a part of one that a signal in its middle marks off.

    Berths may overlap, as the whole road does its parts. Only one of those holds trains at a time.
    """

    index: int
    id: str
    road: Road
    circuits: int
    length: float
    """0 if it is not known."""
    middle: float
    """Metres from the road's end 0."""


class Roads:
    """A yard's roads and berths. A road's index is also that of the berth that is all of it.

    An end is known by what stops a train there: a signal, or a track's end. End 0 is the stop
    whose id comes first.
    """

    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self.all = tuple(yard.equipment.roads.values())
        self.index = {road.id: index for index, road in enumerate(self.all)}
        """Of each berth, by its id."""
        self.circuits = {road.id: sum(c.mask for c in road.circuits) for road in self.all}
        self.berths = [
            Berth(index, road.id, road, self.circuits[road.id], road.length, road.length / 2)
            for index, road in enumerate(self.all)
        ]
        self.stops: dict[str, dict[str, End]] = {}
        self.signals: dict[str, dict[Signal, End]] = {}
        """For each berth, the signals by which a train leaves it, and the end that each faces."""
        self.heads: dict[Route, End] = {}
        """For each route that ends in a road, the end towards which it runs."""
        self.irregular: set[Road] = set()
        """Roads that fork, or have a signal in the middle that marks off no berth."""
        self._parts: dict[Route, list[Berth]] = {}
        self._on_bit: defaultdict[int, list[int]] = defaultdict(list)

        for berth in self.berths:
            self._register(berth)
        ending: defaultdict[Road | None, list[Route]] = defaultdict(list)
        leaving: defaultdict[Road, set[Signal]] = defaultdict(set)
        for route in yard.routes.values():
            ending[route.road].append(route)
            for index in self.on(route.entry.circuit.mask) or self.on(route.approach):
                leaving[self.all[index]].add(route.entry)
        for road in self.all:
            self._survey(road, ending[road], leaving[road])

    def named(self, text: str) -> Road:
        road = self.yard.equipment.roads.get(text) or self.yard.names.destination(f"road:{text}")
        assert isinstance(road, Road)
        return road

    def on(self, circuits: int) -> list[int]:
        """The berths that have any of these circuits, by index."""
        return sorted({index for bit in bits(circuits) for index in self._on_bit.get(bit, ())})

    def berths_of(self, road: Road) -> list[Berth]:
        """From its end 0."""
        found = (self.berths[index] for index in self.on(self.circuits[road.id]))
        return sorted((b for b in found if b.road is road), key=lambda berth: berth.middle)

    def berth_for(self, route: Route, length: float | None) -> Berth | None:
        """The berth that a train of this length takes at the end of a route."""
        if parts := self._parts.get(route):
            return next((part for part in parts if fits(length or 0, part.length)), parts[-1])
        return self.berths[self.index[route.road.id]] if route.road else None

    def stops_short(self, route: Route) -> bool:
        """Whether a route ends at a signal in the middle of a road."""
        return route.road is not None and route.exit not in self.stops[route.road.id]

    def rests(self, route: Route) -> bool:
        """Whether a route ends at the end of a berth, and is released with its train there."""
        at_end = route in self._parts or not self.stops_short(route)
        return at_end and route.sections.berth < route.sections.total

    def ends_towards(self, road: str, exits: Iterable[str]) -> frozenset[End]:
        """The ends of a road from which a direct way leads to one of these signals."""
        goals = [self.yard.names.signal(name) for name in exits]
        return frozenset(
            end
            for signal, end in self.signals[road].items()
            if any(candidates_between(self.yard, signal, goal).listed != [] for goal in goals)
        )

    def lines(self, by_berth: Mapping[str, Sequence[Key]]) -> Lines[Key]:
        return tuple(tuple(by_berth.get(berth.id, ())) for berth in self.berths)

    def by_berth(self, lines: Lines[Key]) -> dict[str, tuple[Key, ...]]:
        return {berth.id: line for berth, line in zip(self.berths, lines, strict=True) if line}

    def by_road(self, lines: Mapping[str, Sequence[Key]]) -> dict[str, tuple[Key, ...]]:
        """The trains on each occupied road, from its end 0."""
        found: dict[str, tuple[Key, ...]] = {}
        berths = (self.berths[self.index[id_]] for id_ in lines)
        for berth in sorted(berths, key=lambda berth: (self.index[berth.road.id], berth.middle)):
            found[berth.road.id] = (*found.get(berth.road.id, ()), *lines[berth.id])
        return found

    def under(self, berths: Iterable[str]) -> int:
        """The circuits of these berths."""
        circuits = 0
        for id_ in berths:
            circuits |= self.berths[self.index[id_]].circuits
        return circuits

    def spread(self, road: Road, trains: Mapping[Key, float | None]) -> dict[str, tuple[Key, ...]]:
        """Berths for trains of these lengths, given from end 0, each as far in as it can go."""
        deep = next((self.heads[route] for route in self._parts if route.road is road), 0)
        free = self.berths_of(road)[:: -1 if deep else 1]
        found: dict[str, tuple[Key, ...]] = {}
        for train in list(trains)[:: -1 if deep else 1]:
            for berth in free:
                line = found.get(berth.id, ())
                if fits(sum(trains[key] or berth.length for key in (*line, train)), berth.length):
                    found[berth.id] = (train, *line) if deep else (*line, train)
                    beyond = free[free.index(berth) + 1 :]
                    free = [berth, *(b for b in beyond if not b.circuits & berth.circuits)]
                    break
            else:
                return {road.id: tuple(trains)}
        return found

    def _register(self, berth: Berth) -> None:
        self.index[berth.id] = berth.index
        for bit in bits(berth.circuits):
            self._on_bit[bit].append(berth.index)

    def _survey(self, road: Road, routes_in: list[Route], signals: set[Signal]) -> None:
        signals |= {route.exit_signal for route in routes_in if route.exit_signal}
        onward = {r.entry.id: r for r in routes_in if r.entry in signals and not r.own}
        stops = {route.exit for route in routes_in} | {signal.id for signal in signals}
        ordered = sorted(stops - onward.keys(), key=natural_key)
        ends = self.stops[road.id] = {stop: ENDS[stop != ordered[0]] for stop in ordered}
        known = self.yard.equipment.signals
        self.signals[road.id] = {known[stop]: end for stop, end in ends.items() if stop in known}
        for route in routes_in:
            stop = route.exit
            for _ in onward:
                stop = onward[stop].exit if stop in onward else stop
            self.heads[route] = ends.get(stop, 0)

        spans = self._spans(routes_in, onward) if len(ends) in (1, 2) else None
        if len(ends) > len(ENDS) or (onward and spans is None):
            self.irregular.add(road)
        elif onward and spans:
            facing = self.signals[road.id] | {r.entry: self.heads[r] for r in onward.values()}
            for route, own in spans.items():
                self._parts[route] = [self._part(route, *span, facing) for span in own]

    def _spans(
        self, routes_in: list[Route], onward: dict[str, Route]
    ) -> dict[Route, list[tuple[int, float]]] | None:
        """For each route, the circuits and the length of each berth that ends where it does.

        None unless every signal in the middle parts two circuits of known length.
        """

        def behind(route: Route) -> Iterator[tuple[int, float]]:
            circuits, step = 0, route
            for _ in routes_in:
                circuits |= sum({s.circuit.mask for s in step.stretches if s.road is route.road})
                before = next((r for r in routes_in if r.exit == step.entry.id in onward), None)
                if before is None:
                    if step.entry.id in onward:  # No route leads to that signal.
                        circuits |= step.approach & self.circuits[route.road.id]  # type: ignore[union-attr]
                    yield circuits, route.room
                    return
                yield circuits, route.room - before.room
                step = before

        spans = {route: list(behind(route)) for route in routes_in}
        measured = all(length for own in spans.values() for _, length in own)
        return spans if measured and not any(r.straddles for r in onward.values()) else None

    def _part(self, route: Route, circuits: int, length: float, facing: dict[Signal, End]) -> Berth:
        road = route.road
        assert road
        own = [circuit.id for circuit in road.circuits if circuit.mask & circuits]
        id_ = road.id if circuits == self.circuits[road.id] else f"{road.id}/{'+'.join(own)}"
        if id_ not in self.index:
            middle = route.room - length / 2
            middle = middle if self.heads[route] else road.length - middle
            self.berths.append(Berth(len(self.berths), id_, road, circuits, length, middle))
            self._register(self.berths[-1])
            self.signals[id_] = {
                signal: end
                for signal, end in facing.items()
                for out in self.yard.routes_from[signal][:1]
                if circuits & out.approach and not circuits & out.circuits
            }
        return self.berths[self.index[id_]]


@lru_cache(maxsize=16)
def roads_of(yard: Yard) -> Roads:
    return Roads(yard)
