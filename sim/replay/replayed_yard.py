"""A replay's yard: where its trains stand, how long they are, and when each moves next."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import inf

from interlock.trains.listing import sound_lister
from interlock.trains.objections import Train
from interlock.trains.passage import show_trains
from interlock.trains.roads import ENDS, End, Lines, roads_of
from interlock.trains.ways import Way, turns_in
from interlock.yard.equipment import Road, Signal
from interlock.yard.routes import fits
from interlock.yard.yard import Yard
from sim.replay.entries import LogEntry
from sim.replay.position import ReplayPosition


class ReplayedYard:
    """Places trains without moving any point. `Replayer` makes their moves."""

    def __init__(
        self,
        yard: Yard,
        entries: Sequence[LogEntry],
        unmeasured: float | None = None,
        start: ReplayPosition | None = None,
        late: Collection[str] = (),
    ) -> None:
        """`unmeasured` is the length of a train for which the log gives none.

        The `late` trains are not taken to stand anywhere before their first move.
        """
        start = start or ReplayPosition()
        self.state, self._roads = start.state(yard), roads_of(yard)
        self._entries = entries
        self._lines: Lines[str] = self._roads.lines(start.lines)
        self._trains: dict[str, Train] = {}
        self.has_shared = False
        self.overfull: set[str] = set()
        """The roads on which the log had more metres of train stand than fit."""
        self._stopped_after = {
            train: yard.routes[id_]
            for train, id_ in start.stopped_after.items()
            if id_ in yard.routes
        }
        """The last route of each train that waits at a signal inside the yard, on no road."""
        self._most_metres, self._shared_blindly = start.most_metres or inf, start.shared_blindly

        self._measured = {e.move.train: e.move.length for e in reversed(entries) if e.move.length}
        self._measured |= start.lengths
        trains = [*start.trains, *(entry.move.train for entry in entries)]
        self._lengths: dict[str, float | None] = dict.fromkeys(trains, unmeasured)
        self._lengths |= self._measured
        following: dict[str, int] = {}
        self._next: dict[int, int | None] = {}
        for index, entry in reversed(list(enumerate(entries))):
            self._next[index], following[entry.move.train] = following.get(entry.move.train), index
        for train in start.trains:
            self._expect(train, following.pop(train, None))
        show_trains(self.state, 0, self._occupied())
        # A train whose first move leaves a road has stood there, outside those that leave later.
        for index in sorted(following.values(), reverse=True):
            train = entries[index].move.train
            self._put(train, None if train in late else entries[index].origin, index)

    def position(self) -> ReplayPosition:
        equipment = self.state.equipment
        position = ReplayPosition(
            lie=equipment.positions_in(self.state.lie),
            ages=dict(zip(equipment.point_ids, self.state.throws, strict=True)),
            lines=self._roads.by_berth(self._lines),
            stopped_after={train: route.id for train, route in self._stopped_after.items()},
            most_metres=self._most_metres if self._most_metres < inf else None,
            shared_blindly=self._shared_blindly,
        )
        measured = (train for train in position.trains if train in self._measured)
        return replace(position, lengths={train: self._measured[train] for train in measured})

    @property
    def longest_unmeasured(self) -> float | None:
        """The most that trains of unknown length can measure, if such have shared a road."""
        return self._most_metres if self._shared_blindly and self._most_metres < inf else None

    def road_of(self, train: str) -> Road | None:
        berth = self._berth_of(train)
        return None if berth is None else self._roads.berths[berth].road

    def skip(self, index: int) -> None:
        """Put a move's train where the log says, without moving any point."""
        entry = self._entries[index]
        self._put(entry.move.train, entry.rests_in, self._next[index])

    def stand(self, train: str, road: Road, length: float | None) -> None:
        """Put a train that makes no move at the far end of a road."""
        self._lengths[train] = length
        self._measured |= {train: length} if length else {}
        far = next((end for route, end in self._roads.heads.items() if route.road is road), ENDS[0])
        self._put(train, road, None, far)

    def _put(self, train: str, road: Road | None, leaves: int | None, otherwise: End = 0) -> None:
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
            order.insert(
                len(order) * next(e for e in (end, *ends, otherwise) if e is not None), train
            )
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
