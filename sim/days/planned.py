"""The dispatcher that follows a plan, and plans again from what has been announced."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from heapq import merge
from itertools import islice
from math import inf

from interlock.planning.access import Way

from interlock.planning import Effort, NoPlanError, Plan, Situation, Stay, plan_day
from interlock.planning.stabling import blocked_in
from interlock.ranking.policies import WEAR
from sim.days.depot import Depot
from sim.days.dispatchers import Dispatcher, by_policy
from sim.days.scenario import DAY
from sim.days.timetable import Move

HORIZON = 24
"""A plan takes in this many arrivals, with their departures, and is renewed after as many moves."""
_RETRY = 8
"""Moves made by `wear` before a plan that failed is tried again, if there is no news sooner."""


class Planned(Dispatcher):
    def __init__(self, width: int) -> None:
        super().__init__(partial(by_policy, WEAR))
        self._effort = Effort(width=width, bound=False)
        self._candidates: dict[Move, tuple[str, ...]] = {}
        self._news = -1
        self._good_for = 0
        """How many more moves the plan, or the lack of one, is kept for."""
        self._fresh = False
        """No move has been made since it planned."""

    def choose(self, depot: Depot, move: Move, queued: bool) -> Way | None:
        unaided = super().choose(depot, move, queued)
        if unaided is None:
            return None
        if depot.news != self._news or self._good_for <= 0:
            self._plan(depot)
        way = self._planned_way(depot, move)
        if way is None and self._candidates:
            if queued and depot.running:
                return None  # The plan may count on the earlier move to make room.
            if not self._fresh:
                self._plan(depot)
                way = self._planned_way(depot, move)
        if way and not depot.is_free(way):
            return None
        self._good_for -= 1
        self._fresh = False
        self.unplanned += way is None
        return way or unaided

    def _planned_way(self, depot: Depot, move: Move) -> Way | None:
        wanted = self._candidates.get(move)
        for way in depot.ways_for(move):
            if tuple(chain.id for chain in way.chains) == wanted:
                return way if depot.is_open(move, way) and depot.is_tidy(move, way) else None
        return None

    def _plan(self, depot: Depot) -> None:
        """If the days ahead fail at some time, plan for the arrivals before it."""
        self.plans += 1
        self._news, self._fresh = depot.news, True
        self._candidates, self._good_for = {}, _RETRY
        until = _horizon(depot)
        for _ in range(2):
            try:
                plan = self._search(depot, until)
            except NoPlanError as error:
                if error.time is None or not depot.now < error.time <= until:
                    return
                until = error.time - 1
                continue
            upcoming = {train: _from(move) for train, move in depot.next.items()}
            self._candidates = {next(upcoming[m.train]): m.candidates for m in plan.moves}
            self._good_for = HORIZON
            return

    def _search(self, depot: Depot, until: float) -> Plan:
        state, lie = depot.state, depot.state.lie
        for way in depot.running:
            for keep, positions in way.steps:
                lie = lie & keep | positions
        order = depot.stabling.order()
        situation = Situation(lie, tuple(state.throws), state.faulty, standing=order)
        demand = replace(depot.demand, stays=list(_stays_ahead(depot, until)), max_wait=DAY)
        return plan_day(depot.yard, demand, self._effort, situation=situation)


def _from(move: Move | None) -> Iterator[Move]:
    while move:
        yield move
        move = move.then


def _horizon(depot: Depot) -> float:
    """The time of the last arrival that a plan takes in."""
    arrivals = (
        (depot.expected(move) for move in _from(first) if not move.ends)
        for first in depot.next.values()
    )
    return max(depot.now, next(islice(merge(*arrivals), HORIZON - 1, None), inf))


def _stays_ahead(depot: Depot, until: float) -> Iterator[Stay]:
    """The stays under way, and those that arrive by this time, as they are now expected."""
    free_at = _when_free_to_leave(depot)
    for train in dict.fromkeys([*depot.inside, *depot.next]):
        stay = replace(depot.inside[train][0], arrival=None) if train in depot.inside else None
        time = free_at[train] - 1
        for move in _from(depot.next.get(train)):
            time = max(time + 1, depot.expected(move))
            if stay:
                yield replace(stay, departure=time)
            elif time > until:
                break
            stay = replace(move.begins, arrival=time) if move.begins else None
        if stay:
            yield stay


def _when_free_to_leave(depot: Depot) -> defaultdict[str, int]:
    """A train that a late one has blocked in can move only after it."""
    free_at = defaultdict[str, int](lambda: depot.now)
    for line in depot.stabling.lines.values():
        for _ in line:
            times = {train.train: train.departure or 0 for train in line}
            waits = {
                train: max(depot.now, *(int(times[other]) for other in others)) + 1
                for train, others in blocked_in(line).items()
            }
            free_at |= waits
            line = tuple(t._replace(departure=waits.get(t.train, t.departure)) for t in line)
    return free_at
