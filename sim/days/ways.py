"""The ways to make each move of a timetable, whatever the state of the depot."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from interlock.planning.access import Access, Way

from interlock import InputError, Yard
from interlock.locking.state import State
from interlock.planning import Demand, Stay, roads_of
from interlock.yard.equipment import Road, Signal
from sim.days.timetable import Move


class _Ask(NamedTuple):
    """All that a move's ways depend on. A timetable of any length has few of these."""

    signals: tuple[Signal, ...]
    targets: tuple[Road, ...]


class MoveWays:
    def __init__(self, yard: Yard, demand: Demand) -> None:
        self._yard, self._demand = yard, demand
        self._roads = roads_of(yard)
        self._access = Access(yard, State(yard), barred=0)
        self._signals = cache(self._named_signals)
        self._suitable = cache(self._suitable_roads)
        self._ways = cache(self._find)
        self._gates = [
            (exit_, entrance)
            for exit_ in self._signals((*demand.exits, *(stay.exit for stay in demand.stays)))
            for entrance in self._signals((*demand.entrances, *(s.entrance for s in demand.stays)))
            if exit_.circuit.mask & entrance.circuit.mask
        ]

    @property
    def complete(self) -> bool:
        return self._access.complete

    def of(self, move: Move, origin: int | None) -> list[Way]:
        """From the road with this index, in natural order, to roads that it can leave again."""
        then = self._ask(move.then) if move.begins and move.then else None
        return self._ways(origin, self._ask(move), then)

    def needs(self, moves: Iterable[Move]) -> int:
        """All the equipment that some way of these moves needs."""
        needs = 0
        for move in moves:
            roads = self._roads_for(move.ends)
            for origin in [self._roads.index[road.id] for road in roads] if roads else (None,):
                for way in self.of(move, origin):
                    needs |= way.needs
        return needs

    def _ask(self, move: Move) -> _Ask:
        names: Sequence[str] = ()
        if move.begins and not move.ends:
            names = [move.begins.entrance] if move.begins.entrance else self._demand.entrances
        elif move.ends and not move.begins:
            names = [move.ends.exit] if move.ends.exit else self._demand.exits
        if not names and move.kind != "shunt":
            raise InputError(
                f"{move.train} has no signal for its {move.kind}; give --from and --to"
            )
        return _Ask(self._signals(tuple(names)), self._roads_for(move.begins))

    def _roads_for(self, stay: Stay | None) -> tuple[Road, ...]:
        return self._suitable(stay.road, stay.kind) if stay else ()

    def _suitable_roads(self, name: str | None, kind: str) -> tuple[Road, ...]:
        if name:
            return (self._roads.named(name),)
        if roads := tuple(road for road in self._roads.all if road.kind == kind):
            return roads
        raise InputError(f"the demand needs a {kind} road, and {self._yard.name} has none")

    def _named_signals(self, names: tuple[str | None, ...]) -> tuple[Signal, ...]:
        return tuple(self._yard.names.signal(name) for name in dict.fromkeys(names) if name)

    def _find(self, origin: int | None, ask: _Ask, then: _Ask | None) -> list[Way]:
        access = self._access
        if then:
            return [
                way for way in self._ways(origin, ask, None) if self._ways(way.target, then, None)
            ]
        if origin is None:
            ways = [way for road in ask.targets for way in access.inward(ask.signals, road)]
        elif ask.signals:
            ways = access.outward(self._roads.all[origin], ask.signals)
        else:
            start = self._roads.all[origin]
            ways = [way for road in ask.targets for way in access.between(start, road, self._gates)]
        return sorted(ways, key=lambda way: [r.index for chain in way.chains for r in chain.routes])
