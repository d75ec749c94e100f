"""One version of a log's events: a yard, its trains, and the moves that they made."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain as in_turn
from math import inf
from random import Random

from interlock.locking.state import State
from interlock.ranking.candidates import MAX_LISTED
from interlock.ranking.filter import too_short_to_turn
from interlock.trains.listing import sound_lister
from interlock.trains.moves import KnownTrains, MoveRequest, Moves, Offer
from interlock.trains.objections import InTheWay, StablingRules, Train
from interlock.trains.passage import run_leg, set_and_prove, show_trains
from interlock.trains.roads import Lines, roads_of
from interlock.trains.ways import Way, turns_in
from interlock.yard.equipment import Road, Signal
from interlock.yard.names import Destination
from interlock.yard.routes import Route, fits
from interlock.yard.yard import Yard
from sim.dispatchers import Dispatcher
from sim.replay.entries import LogEntry
from sim.replay.log import LoggedMove

_MAX_REASONS = 4


class Replayer:
    """Works a log's moves for one dispatcher, who knows from it when each train moves next."""

    def __init__(
        self,
        yard: Yard,
        dispatcher: Dispatcher,
        entries: Sequence[LogEntry],
        unmeasured: float | None = None,
    ) -> None:
        """`unmeasured` is the length of a train for which the log gives none."""
        self.state, self._roads = State(yard), roads_of(yard)
        self._dispatcher, self._entries, self._draws = dispatcher, entries, Random(0)
        self._lines: Lines[str] = self._roads.lines({})
        self._trains: dict[str, Train] = {}
        self.made: list[tuple[LoggedMove, Way]] = []
        self.has_shared = False
        self.overfull: set[str] = set()
        """The roads on which the log had more metres of train stand than fit."""
        self._stopped_after: dict[str, Route] = {}
        """The last route of each train that waits at a signal inside the yard, on no road."""
        self._most_metres, self._shared_blindly = inf, False

        self._lengths = {e.move.train: unmeasured for e in entries}
        self._lengths |= {e.move.train: e.move.length for e in reversed(entries) if e.move.length}
        following: dict[str, int] = {}
        self._next: dict[int, int | None] = {}
        for index, entry in reversed(list(enumerate(entries))):
            self._next[index], following[entry.move.train] = following.get(entry.move.train), index
        # A train whose first move leaves a road has stood there, outside those that leave later.
        for index in sorted(following.values(), reverse=True):
            self._put(entries[index].move.train, entries[index].origin, index)

    @property
    def longest_unmeasured(self) -> float | None:
        """The most that trains of unknown length can measure, if such have shared a road."""
        return self._most_metres if self._shared_blindly and self._most_metres < inf else None

    def road_of(self, train: str) -> Road | None:
        berth = self._berth_of(train)
        return None if berth is None else self._roads.berths[berth].road

    def follow(self, index: int) -> str | None:
        """Make a move as it was logged, by the fewest throws, or say why it cannot be made."""
        entry = self._entries[index]
        if self.road_of(entry.move.train) is not entry.origin:
            self._put(entry.move.train, entry.origin, index)
        moves = self._moves(index, entry.went, call_on=True)
        came_by = self._stopped_after.pop(entry.move.train, None)
        turns = self.state.yard.turns.get(came_by, ()) if came_by else ()
        turns = [turn for turn in turns if turn.signal is entry.start]
        if too_short := too_short_to_turn(turns, moves.request.length or 0):
            self.skip(index)
            return f"it cannot reverse: {too_short}"
        prices = self._dispatcher.prices(self.state)
        ways: Iterable[Way] = moves.direct(prices, MAX_LISTED)
        if not moves.has_direct:
            ways = in_turn.from_iterable(moves.reversing(prices, MAX_LISTED))
        for offer in (moves.judge(way) for way in ways if _runs_over(way, entry.via)):
            lengths = self._lengths_in(offer.way, entry.move.train)
            overfills = not fits(sum(filter(None, lengths)), offer.way.room)
            if isinstance(offer.objection, InTheWay) or overfills or not offer.way.rests:
                moves.barred.append(offer)
                continue
            self._learn(offer.way, lengths)
            self._make(index, offer)
            last = offer.way.legs[-1].routes[-1]
            if last.exit_signal and self.state.yard.routes_from[last.exit_signal] and not last.road:
                self._stopped_after[entry.move.train] = last
            return None
        return self._fail(index, moves, entry.via)

    def decide(self, index: int) -> str | None:
        """Make a move as the dispatcher would, from where it left the train, or say why not."""
        entry = self._entries[index]
        train, stands_in = entry.move.train, self.road_of(entry.move.train)
        if not (entry.origin and stands_in):
            self._put(train, entry.origin, index)
        elif entry.asked != "any" and stands_in is entry.rests_in is not entry.origin:
            self._expect(train, self._next[index])  # It is already where it is now wanted.
            return None
        moves = self._moves(index, entry.asked, call_on=False)
        offers = moves.offers(self._dispatcher.prices(self.state), 1)
        offer = self._dispatcher.offer((o for o in offers if o.way.rests), self._draws.random())
        if offer is None:
            return self._fail(index, moves, None)
        self._make(index, offer)
        return None

    def skip(self, index: int) -> None:
        """Put a move's train where the log says, without moving any point."""
        entry = self._entries[index]
        self._put(entry.move.train, entry.rests_in, self._next[index])

    def _moves(self, index: int, goal: Destination, *, call_on: bool) -> Moves:
        entry = self._entries[index]
        train = entry.move.train
        self._lengths[train] = entry.move.length or self._lengths[train]
        self._expect(train, self._next[index])
        berth = self._berth_of(train)
        starts = () if berth is None else tuple(self._roads.signals[self._roads.berths[berth].id])
        if isinstance(entry.start, Signal) and self.road_of(train) is entry.origin:
            starts = (entry.start,)
        request = MoveRequest(starts, (goal,), self._lengths[train], berth, True, call_on)
        rules = StablingRules(self.state.yard, self._trains)
        return Moves(self.state, request, KnownTrains(self._lines, rules, train))

    def _make(self, index: int, offer: Offer) -> None:
        move, way = self._entries[index].move, offer.way
        for chain in way.legs:
            before, last = self._occupied(), chain is way.legs[-1]
            set_and_prove(self.state, chain, offer.calls_on and last)
            self._lines = way.after(self._lines, move.train, move.train if last else None)
            run_leg(self.state, chain, before, self._occupied())
        self.made.append((move, way))

    def _fail(self, index: int, moves: Moves, via: Road | Route | None) -> str:
        out = moves.shunts_excluded()
        if moves.has_direct:
            out = moves.excluded(MAX_LISTED)[0]
            out = [one for one in out if _runs_over(moves.named(one[0])[0].way, via)]
        self.skip(index)
        if reasons := list(dict.fromkeys(str(reason) for _, why in out for reason in why)):
            more = "; and more" if reasons[_MAX_REASONS:] else ""
            return f"no way is free: {'; '.join(reasons[:_MAX_REASONS])}{more}"
        return f"{moves.no_way()}" + (f" over {via.id}" if via else "")

    def _put(self, train: str, road: Road | None, leaves: int | None) -> None:
        """Stand a train at the end of a road by which it leaves next, or take it off the yard."""
        before, roads = self._occupied(), self._roads
        self._expect(train, leaves)
        lines = roads.by_berth(tuple(tuple(t for t in line if t != train) for line in self._lines))
        if road:
            start = None if leaves is None else self._entries[leaves].start
            ways_out = self._trains[train].ways_out
            ends = [end for end, _ in ways_out(roads.index[road.id]).passages] if ways_out else []
            end = roads.signals[road.id].get(start) if isinstance(start, Signal) else None
            order = list(roads.by_road(lines).get(road.id, ()))
            order.insert(len(order) * next(e for e in (end, *ends, 0) if e is not None), train)
            lines = {id_: line for id_, line in lines.items() if line[0] not in order}
            lines |= roads.spread(road, {other: self._lengths[other] for other in order})
            if not fits(sum(self._lengths[other] or 0 for other in order), road.length):
                self.overfull.add(road.id)
        self._lines = roads.lines(lines)
        show_trains(self.state, before, self._occupied())

    def _expect(self, train: str, index: int | None) -> None:
        """Note a train's next move."""
        length = self._lengths[train]
        self._trains[train] = Train(train, length)
        if index is not None:
            entry, ways_out = self._entries[index], None
            if entry.origin:  # Otherwise a move is missing, and the train will simply be gone.
                ways_out = sound_lister(self.state.yard).ways_out((entry.asked,), length, True)
            self._trains[train] = Train(train, length, index, ways_out)

    def _learn(self, way: Way, lengths: Sequence[float | None]) -> None:
        """Note what a move that was really made shows of the trains whose length is unknown."""
        self.has_shared |= len(lengths) > 1
        if blind := lengths.count(None):
            self._shared_blindly |= len(lengths) > 1
            spare = (way.room - sum(filter(None, lengths))) / blind if way.room else 0
            rooms = [spare, *(turn.room for turn in turns_in(self.state.yard, way.legs))]
            self._most_metres = min(self._most_metres, *filter(None, rooms), inf)

    def _lengths_in(self, way: Way, train: str) -> list[float | None]:
        line = () if way.target is None else self._lines[way.target]
        return [self._lengths[one] for one in dict.fromkeys((*line, train))]

    def _berth_of(self, train: str) -> int | None:
        return next((berth for berth, line in enumerate(self._lines) if train in line), None)

    def _occupied(self) -> int:
        return self._roads.under(self._roads.by_berth(self._lines))


def _runs_over(way: Way, via: Road | Route | None) -> bool:
    routes: Iterator[Route] = (route for chain in way.legs for route in chain.routes)
    return via is None or any(r is via or any(s.road is via for s in r.stretches) for r in routes)
