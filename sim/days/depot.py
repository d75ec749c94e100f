"""The depot as its dispatcher sees it: the trains, the announced delays, and what may move."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import inf

from interlock.planning.access import Way

from interlock import Yard
from interlock.locking.availability import Availability
from interlock.locking.state import State
from interlock.locking.trains import report_occupied
from interlock.planning import Demand, Stabling, Standing, Stay, roads_of
from interlock.planning.stabling import fits
from sim.days.timetable import Move, Timetable
from sim.days.ways import MoveWays


class Depot:
    """It holds nothing of the future but the timetable. A move that has begun counts as made."""

    def __init__(self, yard: Yard, demand: Demand, timetable: Timetable) -> None:
        self.yard, self.demand = yard, demand
        self.state = State(yard)
        self.roads = roads_of(yard)
        self.ways = MoveWays(yard, demand)
        self.stabling = Stabling(self.roads)
        self.now = 0
        self.next = dict(timetable.first)
        """Each train's next move."""
        self.inside: dict[str, tuple[Stay, int]] = {}
        """The stay of each train in the depot, and the index of its road."""
        self.running: list[Way] = []
        self.news = 0
        """How many delays, faults and repairs have been announced."""
        self._delays: dict[Move, int] = {}

    def place(self, stays: Iterable[Stay], standing: Mapping[str, Sequence[str]]) -> None:
        """Put the trains that are there at the start on their roads."""
        by_train = {stay.train: stay for stay in stays}
        for road, trains in standing.items():
            index = self.roads.index[road]
            self.inside |= {train: (by_train[train], index) for train in trains}
            self.stabling.lines[road] = tuple(
                self._standing(by_train[train], self.next.get(train), index) for train in trains
            )
            for circuit in self.roads.all[index].circuits:
                report_occupied(self.state, circuit)

    def announce(self, move: Move, delay: int) -> None:
        self._delays[move] = delay
        self.news += 1
        if move.ends and self.next.get(move.train) is move:
            self.stabling.retime(move.train, self.expected(move))

    def expected(self, move: Move) -> int:
        return move.due + self._delays.get(move, 0)

    def line(self, road: int) -> tuple[Standing, ...]:
        return self.stabling.lines[self.roads.all[road].id]

    def ways_for(self, move: Move) -> list[Way]:
        return self.ways.of(move, self.inside[move.train][1] if move.ends else None)

    def is_blocked_in(self, move: Move) -> bool:
        """Whether standing trains bar every way off its road."""
        ways = self.ways_for(move) if move.ends else []
        return bool(ways) and all(any(self._in_the_way(move.train, way)) for way in ways)

    def is_open(self, move: Move, way: Way) -> bool:
        """Whether it is sound, no train stands in it, and it ends where there is room."""
        if way.needs & self.state.faulty or any(self._in_the_way(move.train, way)):
            return False
        if way.target is not None and move.begins:
            line = self.line(way.target)
            if (line and not way.calls_on) or not fits(line, move.begins.length, way.room):
                return False
        return not (self.state.faulty and self._needs_a_stuck_point(way))

    def is_tidy(self, move: Move, way: Way) -> bool:
        """Whether it leaves no train behind one that is known to leave later."""
        if way.target is None or not move.begins:
            return True
        train = self._standing(move.begins, move.then, way.target)
        if self.stabling.obstacle(train, way.chains[-1]):
            return False
        return not self._shuts_in(train, move.then, way.target)

    def is_free(self, way: Way) -> bool:
        """Whether it can be set beside the moves that are under way."""
        return not any(other.takes & way.clashes for other in self.running)

    def begin(self, move: Move, way: Way) -> None:
        self.running.append(way)
        if move.ends:
            self.stabling.leave(move.train)
            del self.inside[move.train]
        if move.begins and way.target is not None:
            self.stabling.enter(self._standing(move.begins, move.then, way.target), way.chains[-1])
            self.inside[move.train] = move.begins, way.target
        if move.then:
            self.next[move.train] = move.then
        else:
            del self.next[move.train]

    def _standing(self, stay: Stay, leaving: Move | None, road: int) -> Standing:
        if leaving is None:
            return Standing(stay.train, stay.length)
        ends = {way.leaves_by for way in self.ways.of(leaving, road)}
        return Standing(stay.train, stay.length, self.expected(leaving), ends)

    def _in_the_way(self, train: str, way: Way) -> Iterator[str]:
        if way.origin is not None:
            yield from self.stabling.in_the_way(train, way.chains[0])
        for road in way.crosses:
            yield from (other.train for other in self.line(road))

    def _needs_a_stuck_point(self, way: Way) -> bool:
        """A point cannot be thrown while its circuit, or a point coupled to it, is faulty."""
        probe = State(self.yard)
        probe.faulty, probe.lie = self.state.faulty, self.state.lie
        barred = Availability(probe).barred
        return any(chain.needs & barred for chain in way.chains)

    def _shuts_in(self, train: Standing, leaving: Move | None, road: int) -> bool:
        """Whether, with it on this road, some train can leave only over a later one's road."""

        def shut(move: Move, origin: int, newcomer: bool) -> bool:
            def later(other: int) -> bool:
                line = [one for one in self.line(other) if one.train != train.train]
                line += [train] if newcomer and other == road else []
                times = (inf if one.departure is None else one.departure for one in line)
                return any(time > self.expected(move) for time in times)

            return all(any(map(later, way.crosses)) for way in self.ways.of(move, origin))

        if leaving and shut(leaving, road, newcomer=False):
            return True
        return any(
            shut(move, origin, newcomer=True) and not shut(move, origin, newcomer=False)
            for other, (_, origin) in self.inside.items()
            if other != train.train and (move := self.next.get(other))
        )
