"""A demand compiled for one yard: its moves in order, and the ways to make each."""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

from interlock.errors import InputError
from interlock.planning.situation import Situation
from interlock.trains.demand import Demand, roads_for, shunts_among, signals_named
from interlock.trains.listing import Listing, joined, lister_for
from interlock.trains.moves import MoveRequest
from interlock.trains.objections import StablingRules, Train, has_room
from interlock.trains.roads import ENDS, Lines, roads_of
from interlock.trains.start import lined_up
from interlock.trains.ways import Way, placing
from interlock.yard.equipment import Road
from interlock.yard.routes import fits
from interlock.yard.yard import Yard

Kind = Literal["start", "departure", "shunt", "arrival"]
TIE_ORDER = ("start", "departure", "shunt", "arrival")
"""Of moves that are due at the same time."""


class DueMove(NamedTuple):
    """`start` puts a train that is there at the start in a berth of the planner's choice."""

    kind: Kind
    time: int
    ends: int | None
    """The stay that it ends."""
    begins: int | None
    listing: Listing
    request: MoveRequest
    """With no start if it is from a road, as that depends on the berth."""

    @property
    def ways(self) -> Sequence[Way]:
        return self.listing.ways

    @property
    def stay(self) -> int:
        stay = self.ends if self.begins is None else self.begins
        assert stay is not None
        return stay


class CompiledDay:
    def __init__(self, yard: Yard, demand: Demand, situation: Situation, every: bool = False):
        """With `every`, the detours of each move are among its ways."""
        demand.check()
        self.yard, self.demand, self.situation = yard, demand, situation
        self.stays = demand.stays
        self.roads = roads = roads_of(yard)
        self._closures = [(c.start, c.end, self._closed_by(c.element)) for c in demand.closures]
        standing = self._standing()
        self.lines: Lines[int] = roads.lines(standing)
        self._fixed = {stay: berth for berth, line in enumerate(self.lines) for stay in line}

        self.state = situation.state(yard)
        """The yard at the start, without its trains."""
        strange = situation.occupied & ~roads.under(standing)
        self.state.blocked |= roads.under(roads.berths[index].id for index in roads.on(strange))
        self.state.blocked &= ~roads.under(standing) | situation.blocked
        self.lister = lister_for(self.state, every=every)
        self._leaving, self._placings = cache(self._list_leaving), cache(self._list_placings)

        self.moves = self._moves()
        self.lists = {id(move.ways): move.ways for move in self.moves}
        listed = (every or not yard.turns) and all(m.listing.complete for m in self.moves)
        self.complete = listed and not self._may_turn_behind_another()
        """Its moves have every way that the yard allows."""
        self.leaves = [len(self.moves)] * len(self.stays)
        """For each stay, the index of the move that ends it, or one past the last."""
        trains = {i: Train(stay.train, stay.length) for i, stay in enumerate(self.stays)}
        for index, move in enumerate(self.moves):
            if move.ends is not None:
                self.leaves[move.ends], train = index, trains[move.ends]
                ways_out = self.lister.ways_out(
                    move.request.goals, train.length, move.request.stays
                )
                trains[move.ends] = train._replace(leaves=index, ways_out=ways_out)
        self.rules = StablingRules(yard, trains)

    def closed(self, start: float, end: float) -> int:
        """The equipment that is closed at some time in this span."""
        mask = 0
        for since, until, devices in self._closures:
            if since < end and start < until:
                mask |= devices
        return mask

    def duration(self, way: Way) -> int:
        return self.demand.move_seconds * len(way.legs)

    def detours(self, move: DueMove, lines: Lines[int]) -> Sequence[Way]:
        """Every way of a move, also those that reverse more often than the yard requires."""
        lister = lister_for(self.state, every=True)
        if move.ends is None:
            return lister.listing(move.request).ways
        berth = next(berth for berth, line in enumerate(lines) if move.ends in line)
        return lister.leaving(berth, move.request).ways

    def choice(self, index: int) -> tuple[Road, ...]:
        """The roads that a stay may have."""
        if index in self._fixed:
            return (self.roads.berths[self._fixed[index]].road,)
        stay = self.stays[index]
        closed = self.closed(stay.since, stay.until) | self.situation.blocked | self.state.faulty
        suitable = roads_for(self.yard, stay)
        return tuple(road for road in suitable if not self.roads.circuits[road.id] & closed)

    def _may_turn_behind_another(self) -> bool:
        """Whether a train could be called on to a road and set back. No way does that."""
        two = sorted(stay.length for stay in self.stays)[:2]
        turning = {
            route.road
            for route in self.yard.turns
            if route.road and len(two) > 1 and fits(sum(two), route.room)
        }
        is_used = (not turning.isdisjoint(self.choice(at)) for at in range(len(self.stays)))
        return bool(self.yard.rules.share_roads and turning) and any(is_used)

    def _closed_by(self, element: str) -> int:
        mask = sum({device.mask for device in self.yard.names.devices(element)})
        return mask | self.yard.equipment.points_on(mask)

    def _standing(self) -> dict[str, tuple[int, ...]]:
        """The stays that are known to stand in each berth: the situation's, then the demand's."""
        present = {s.train: index for index, s in enumerate(self.stays) if s.arrival is None}
        known = {
            place if place in self.roads.index else self.roads.named(place).id: tuple(trains)
            for place, trains in self.situation.standing.items()
        }
        placed = {train: place for place, trains in known.items() for train in trains}
        for train in placed.keys() - present.keys():
            raise InputError(
                f"{train} stands on {placed[train]} but has no stay without an arrival"
            )
        others = [s for s in self.stays if s.arrival is None and s.road and s.train not in placed]
        for berth, line in lined_up(self.yard, self.demand, others).items():
            known[berth] = (*known.get(berth, ()), *line)
        return {berth: tuple(present[train] for train in line) for berth, line in known.items()}

    def _moves(self) -> list[DueMove]:
        yard, demand, shunts = self.yard, self.demand, shunts_among(self.stays)
        shunted = set(shunts.values())
        waiting = dict(self.situation.waiting)
        moves, starts = [], []
        for index, stay in sorted(enumerate(self.stays), key=lambda pair: pair[1].since):
            roads, length = self.choice(index), stay.length
            if stay.arrival is None and index not in self._fixed:
                ways = self._placings(roads, length)
                starts.append(DueMove("start", 0, None, index, ways, MoveRequest((), ())))
            elif stay.arrival is not None and index not in shunted:
                signals = signals_named(yard, waiting.pop(stay.train, demand.entrances_of(stay)))
                request = MoveRequest(signals, roads, length)
                ways = self.lister.listing(request)
                moves.append(DueMove("arrival", stay.arrival, None, index, ways, request))
            if stay.departure is not None:
                after = shunts.get(index)
                request = MoveRequest(
                    (), signals_named(yard, demand.exits_of(stay)), length, stays=False
                )
                if after is not None:
                    request = MoveRequest((), self.choice(after), length)
                kind: Kind = "departure" if after is None else "shunt"
                ways = self._leaving(roads, request)
                moves.append(DueMove(kind, stay.departure, index, after, ways, request))
        moves.sort(key=lambda move: (move.time, TIE_ORDER.index(move.kind), move.stay))
        # The last to leave is placed first, so that each of the others can go outside it.
        rank = {move.ends: index for index, move in enumerate(moves)}
        starts.sort(key=lambda move: (-rank.get(move.begins, len(moves)), move.stay))
        return starts + moves

    def _list_leaving(self, roads: tuple[Road, ...], request: MoveRequest) -> Listing:
        berths = (berth.index for road in roads for berth in self.roads.berths_of(road))
        return joined([self.lister.leaving(berth, request) for berth in berths])

    def _list_placings(self, roads: tuple[Road, ...], length: float) -> Listing:
        berths = (berth for road in roads for berth in self.roads.berths_of(road))
        usable = (berth.index for berth in berths if not berth.circuits & self.state.blocked)
        ways = (placing(self.yard, berth, end) for berth in usable for end in ENDS)
        return Listing([way for way in ways if has_room(way, [length])], True, [])
