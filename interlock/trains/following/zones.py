"""A yard as its circuits show it: zones, and the joints by which a train passes between them.

A zone is one circuit, or all the circuits of one road. The same map is made from a track plan or
from a bare route table.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from interlock.trains.roads import End, roads_of
from interlock.yard.equipment import NOWHERE, Circuit, Road, Signal
from interlock.yard.graph import steps_through
from interlock.yard.routes import Route
from interlock.yard.yard import Yard

MOST_MISSED = 3
"""Circuits in a row that may have missed a train, if it is to be found again."""
_MOST_WAYS = 16
"""To one port within one zone. A train that takes another seems to run against the points."""


@dataclass(slots=True, eq=False)
class Zone:
    index: int
    id: str
    mask: int
    road: Road | None
    entries: list["Joint"] = field(default_factory=list)
    unplaced: "Joint" = field(init=False)
    """Stands for the entry of a train that may leave by any joint."""
    is_edge: bool = False
    """Trains come onto it from outside the yard, or leave by it."""
    is_stop: bool = False
    """A train may stand here: it is a road, or has a signal or a track's end."""
    is_reversible: bool = False
    entrance: "Joint | None" = None
    """The joint by which trains come onto it from outside."""
    approaches: list[tuple["Joint", int]] = field(default_factory=list)
    """Each entry from another zone, with the index of that zone."""
    surroundings: int = 0
    """The circuits near it, but for those of roads."""


class Transit(NamedTuple):
    """A way across a zone, from one of its joints."""

    needs: int
    """Point positions."""
    joint: "Joint"
    """The joint at its other end."""
    points: int
    """The points that are set for it, with coupled and flank points."""


@dataclass(slots=True, eq=False)
class Joint:
    """The boundary of a zone, crossed in one direction. Beyond a track's end there is no zone."""

    id: str
    behind: Zone | None
    zone: Zone | None
    is_open: bool = True
    """False at a buffer stop."""
    is_entrance: bool = False
    """It leads from outside the yard to a signal."""
    signal: Signal | None = None
    """The last one that a train meets in the zone behind."""
    end: End = 0
    """The end of its zone at which it lies. A road's are those of `Roads`."""
    back: "Joint" = field(init=False)
    onward: list[Transit] = field(default_factory=list)
    feeders: list[Transit] = field(default_factory=list)
    """The ways across the zone behind that lead to it."""

    def __repr__(self) -> str:
        return f"<Joint {self.id}>"


class Zones:
    def __init__(self, yard: Yard) -> None:
        self.yard = yard
        self.all: list[Zone] = []
        self.of: dict[Circuit, Zone] = {}
        self.joints: dict[str, Joint] = {}
        self.of_road: dict[str, Zone] = {}
        equipment = yard.equipment
        for road in equipment.roads.values():
            if own := [circuit for circuit in road.circuits if circuit not in self.of]:
                self.of_road[road.id] = self._add(road.id, own, road)
        for circuit in equipment.circuits.values():
            if circuit not in self.of:
                self._add(circuit.id, [circuit], None)
        if yard.layout.has_track:
            self._read_track()
        else:
            self._read_routes()
        for zone in self.all:
            self._finish(zone)
        for zone in self.all:
            zone.surroundings = _surroundings(zone)
        for turn in (turn for turns in yard.turns.values() for turn in turns):
            if turn.signal.circuit in self.of:
                self.of[turn.signal.circuit].is_reversible = True

    def _add(self, id_: str, circuits: list[Circuit], road: Road | None) -> Zone:
        zone = Zone(len(self.all), id_, sum(circuit.mask for circuit in circuits), road)
        zone.unplaced = self.joints[f"in {circuits[0].id}"] = Joint(
            f"in {circuits[0].id}", None, zone, is_open=False
        )
        zone.unplaced.back = zone.unplaced
        self.all.append(zone)
        self.of |= dict.fromkeys(circuits, zone)
        return zone

    def _join(self, ids: tuple[str, str], behind: Zone | None, zone: Zone | None) -> Joint:
        if ids[0] not in self.joints:
            forth, back = Joint(ids[0], behind, zone), Joint(ids[1], zone, behind)
            forth.back, back.back = back, forth
            for joint in (forth, back):
                self.joints[joint.id] = joint
                if joint.zone:
                    joint.zone.entries.append(joint)
        return self.joints[ids[0]]

    def _read_track(self) -> None:
        """A joint is named by the port that a train leaves."""
        yard, linked = self.yard, self.yard.graph.linked
        steps = [s for e in yard.elements.values() for s in steps_through(e, yard.equipment)]
        zones = {step.leaves: self.of[step.circuit] for step in steps}
        for port, zone in zones.items():
            if port not in linked:
                joint = self._join((port, f"to {port}"), zone, None)
                joint.is_open = joint.back.is_open = port not in yard.layout.buffers
            elif zones[linked[port]] is not zone:
                self._join((port, linked[port]), zone, zones[linked[port]])
        by_entry = {
            port: list(own)
            for port, own in groupby(sorted(steps, key=lambda s: s.enters), lambda s: s.enters)
        }
        for entry in (joint for zone in self.all for joint in zone.entries):
            reached: Counter[str] = Counter()
            ways: list[tuple[str, int, int, Signal | None]] = [(entry.back.id, 0, 0, None)]
            while ways:
                port, needs, points, signal = ways.pop()
                for step in by_entry[port]:
                    reached[step.leaves] += 1
                    if reached[step.leaves] > _MOST_WAYS:
                        continue
                    way = needs | step.own, points | step.positions
                    met = yard.graph.signal_at.get(step.leaves, signal)
                    if exit_ := self.joints.get(step.leaves):
                        exit_.signal = exit_.signal or met
                        self._cross(entry, exit_, *way)
                    else:
                        ways.append((linked[step.leaves], *way, met))

    def _read_routes(self) -> None:
        """A joint is named by its two zones."""
        routes = list(self.yard.routes.values())
        chains = {route: list(self._joints_of(route, routes)) for route in routes}
        for route, chain in chains.items():
            if not chain:
                continue
            first = chain[0]
            first.signal = first.signal or route.entry
            ahead = route.own | route.unplaced
            before = [chains[r][-1] for r in routes if r.exit_signal is route.entry and chains[r]]
            if first.behind and not before and not first.behind.road:
                name = route.entry.id
                before = [self._join((f"to {name}", f"from {name}"), None, first.behind)]
            for entry in before:
                if entry.zone is first.behind:
                    self._cross(entry, first, ahead, 0)
            for entry, exit_ in pairwise(chain):
                self._cross(entry, exit_, ahead, route.positions)
                assert entry.zone
                ahead &= ~self.yard.equipment.points_on(entry.zone.mask)
            last = chain[-1].zone
            if last and not (route.exit_signal and self.yard.routes_from[route.exit_signal]):
                out = self._join((route.exit, f"to {route.exit}"), last, None)
                out.signal = route.exit_signal
                out.is_open = out.back.is_open = not last.road
                self._cross(chain[-1], out, 0, route.positions if len(chain) == 1 else 0)

    def _joints_of(self, route: Route, routes: list[Route]) -> Iterator[Joint]:
        start: Circuit | None = route.entry.circuit
        if start is NOWHERE:
            ends = (r.stretches[-1].circuit for r in routes if r.exit_signal is route.entry)
            start = next(ends, None)
        circuits = (start, *(stretch.circuit for stretch in route.stretches))
        zones = [zone for zone, _ in groupby(self.of[c] if c else None for c in circuits)]
        for behind, zone in pairwise(zones):
            assert zone
            names = behind.unplaced.id if behind else route.entry.id, zone.unplaced.id
            yield self._join((" ".join(names), " ".join(names[::-1])), behind, zone)

    def _cross(self, entry: Joint, exit_: Joint, needs: int, positions: int) -> None:
        points = positions | self.yard.equipment.opposite(positions)
        if (transit := Transit(needs, exit_, points)) not in entry.onward:
            entry.onward.append(transit)
            exit_.feeders.append(Transit(needs, entry, points))

    def _finish(self, zone: Zone) -> None:
        exits = [entry.back for entry in zone.entries]
        zone.is_edge = not zone.road and any(not j.zone and j.is_open for j in exits)
        zone.is_stop = bool(zone.road) or any(j.signal or not j.zone for j in exits)
        for exit_ in exits:
            ways = [way._replace(joint=exit_) for way in exit_.feeders]
            zone.unplaced.onward += ways or [Transit(0, exit_, 0)]
        for entry in zone.entries:
            entry.is_entrance = not entry.behind and entry.is_open and _meets_signal(entry)
            zone.entrance = entry if entry.is_entrance and zone.is_edge else zone.entrance
        zone.approaches = [(entry, entry.behind.index) for entry in zone.entries if entry.behind]
        self._find_ends(zone)

    def _find_ends(self, zone: Zone) -> None:
        """Every way across a zone leads from one of its ends to the other."""
        stops = roads_of(self.yard).stops[zone.road.id] if zone.road else {}
        known = {
            entry: stops[stop]
            for entry in zone.entries
            if (stop := entry.back.signal.id if entry.back.signal else entry.back.id) in stops
        }
        done: set[Joint] = set()
        for first in (*known, *zone.entries):
            found = [(first, known.get(first, first.end))]
            while found:
                entry, end = found.pop()
                if entry not in done:
                    done.add(entry)
                    entry.end = end
                    other: End = 0 if end else 1
                    found += ((way.joint.back, other) for way in entry.onward)
                    found += ((way.joint, other) for way in entry.back.feeders)


def _surroundings(zone: Zone) -> int:
    circuits, joints = 0, set(zone.entries)
    for _ in range(MOST_MISSED + 1):
        zones = {joint.behind for joint in joints if joint.behind}
        circuits |= sum(one.mask for one in zones if not one.road)
        joints = {way.joint for joint in joints for way in joint.feeders}
    return circuits & ~zone.mask


def _meets_signal(entry: Joint) -> bool:
    """Whether a signal comes before the track divides or joins another."""
    seen = set()
    while len(entry.onward) == 1 and not entry.onward[0].needs and entry not in seen:
        seen.add(entry)
        entry = entry.onward[0].joint
        if entry.signal:
            return entry.zone is not None
    return any(way.joint.signal and way.joint.zone for way in entry.onward)


@lru_cache(maxsize=16)
def zones_of(yard: Yard) -> Zones:
    return Zones(yard)
