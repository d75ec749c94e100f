"""One run: one dispatcher works a depot for some days, by the clock."""

from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import simpy
from interlock.planning.access import Way
from interlock.planning.replay import run_over

from interlock.locking.devices import report_fault, report_repair
from interlock.ranking.policies import DEFAULT_ALPHA, policy_named
from interlock.yard.equipment import Device
from sim.days.depot import Depot
from sim.days.dispatchers import Dispatcher, at_random, first_free
from sim.days.field import clear_for
from sim.days.luck import Fault, Luck, luck_for
from sim.days.planned import Planned
from sim.days.scenario import DAY, Days
from sim.days.site import Site
from sim.days.timetable import Move, Timetable
from sim.days.upkeep import Upkeep

NOT_POLICIES = ("random", "first-free", "planned")
_TURN = {"departure": 0, "shunt": 1, "arrival": 2}

_Process = Generator[simpy.Event, Any, None]


@dataclass(frozen=True)
class Outcome:
    """Whole numbers, so that it is the same from any machine and after being stored."""

    throws: list[int]
    """For each point."""
    so_far: list[int]
    """The total at the end of each day. The last takes in the moves after midnight."""
    moves: int
    waits: list[tuple[int, int]]
    """(seconds, how many moves waited so long)"""
    blocked_in: int
    unserved: int
    plans: int
    unplanned: int
    services: int
    first_service: int
    first_service_by: str


class Task(NamedTuple):
    """All that a run depends on."""

    site: Site
    settings: Days
    policy: str
    run: int


def run_days(task: Task) -> Outcome:
    site, settings, policy, run = task
    timetable = Timetable(site.demand.stays, settings.days)
    luck = luck_for(settings, run, timetable.moves, site.yard.equipment.devices_in(site.needs))
    return Run(site, settings, timetable, luck, policy).finish()


class _Request(NamedTuple):
    ready: int
    move: Move
    granted: simpy.Event


class Run:
    """Only this knows the luck. The depot, and so the dispatcher, hears of it when it is due."""

    def __init__(
        self, site: Site, settings: Days, timetable: Timetable, luck: Luck, policy: str
    ) -> None:
        self._settings, self._luck, self._moves = settings, luck, len(timetable.moves)
        self._dispatcher = _dispatcher(policy, settings, luck)
        demand = replace(site.demand, move_seconds=settings.move_seconds)
        self._depot = depot = Depot(site.yard, demand, timetable)
        if not settings.keep_ages:
            depot.state.throws = [0] * len(depot.state.throws)
        depot.place(timetable.standing, site.standing)
        self._upkeep = Upkeep(depot.state, settings.service_throws)

        self._queue: list[_Request] = []
        self._woken = False
        self._broken = Counter[Device]()
        self._blocked_in: set[Move] = set()
        self._waits = Counter[int]()
        self._so_far: list[int] = []
        self.made: list[tuple[int, Move, Way]] = []
        """Each move with its start and its way, in order."""

        self._clock = clock = simpy.Environment(min(0, timetable.moves[0].due))
        clock.process(self._announcer())
        clock.process(self._nights())
        for fault in luck.faults:
            clock.process(self._fault(fault))
        for first in timetable.first.values():
            clock.process(self._train(first))

    def finish(self) -> Outcome:
        """Run until nothing more can happen."""
        self._clock.run()
        self._end_day(self._settings.days)
        return Outcome(
            self._upkeep.throws(),
            self._so_far,
            self._moves,
            sorted(self._waits.items()),
            len(self._blocked_in),
            self._moves - len(self.made),
            self._dispatcher.plans,
            self._dispatcher.unplanned,
            self._upkeep.services,
            *self._upkeep.first_service(self._settings.days),
        )

    def _at(self, time: float) -> simpy.Event:
        return self._clock.timeout(max(0, time - self._clock.now))

    def _train(self, move: Move | None) -> _Process:
        while move:
            yield self._at(move.due + self._luck.delays.get(move, 0))
            self._queue.append(request := _Request(int(self._clock.now), move, self._clock.event()))
            self._wake()
            yield from self._travel((yield request.granted))
            move = move.then

    def _travel(self, way: Way) -> _Process:
        """The first chain is set already. A shunt that reverses sets its second on the way."""
        depot = self._depot
        for leg, chain in enumerate(way.chains):
            if leg:
                clear_for(depot.state, chain, call_on=True)
            yield self._clock.timeout(self._settings.move_seconds)
            roads = (way.origin, way.target if chain is way.chains[-1] else None)
            occupied = [depot.roads.all[r] for r in roads if r is not None and depot.line(r)]
            behind = () if way.origin is None else depot.roads.all[way.origin].circuits
            run_over(depot.state, chain, behind, [c for road in occupied for c in road.circuits])
        depot.running.remove(way)
        self._wake()

    def _announcer(self) -> _Process:
        for move, delay in self._luck.delays.items():
            yield self._at(move.due - round(self._settings.notice_minutes * 60))
            self._depot.announce(move, delay)
            self._wake()

    def _fault(self, fault: Fault) -> _Process:
        depot, device = self._depot, fault.device
        yield self._at(fault.time)
        # It shows once the moves that are under way over the device have ended.
        while any(device.mask & (way.needs | way.clashes) for way in depot.running):
            yield self._clock.timeout(1)
        self._broken[device] += 1
        report_fault(depot.state, device)
        depot.news += 1
        self._wake()
        yield self._at(fault.time + fault.seconds)
        self._broken[device] -= 1
        if not self._broken[device]:
            report_repair(depot.state, device)
            depot.news += 1
            self._wake()

    def _nights(self) -> _Process:
        for day in range(1, self._settings.days):
            yield self._at(day * DAY)
            self._end_day(day)

    def _end_day(self, day: int) -> None:
        self._so_far.append(sum(self._upkeep.throws()))
        self._upkeep.end_day(day)

    def _wake(self) -> None:
        """Have the dispatcher look at the queue, after all else that is timed for this second."""
        if self._queue and not self._woken:
            self._woken = True
            self._clock.timeout(0).callbacks.append(self._dispatch)

    def _dispatch(self, _: simpy.Event) -> None:
        self._woken = False
        self._depot.now = int(self._clock.now)
        self._queue.sort(key=lambda request: (request.ready, _TURN[request.move.kind]))
        while self._start_one():
            pass

    def _start_one(self) -> bool:
        depot = self._depot
        for place, (ready, move, granted) in enumerate(self._queue):
            if way := self._dispatcher.choose(depot, move, queued=place > 0):
                del self._queue[place]
                clear_for(depot.state, way.chains[0], call_on=len(way.chains) == 1)
                depot.begin(move, way)
                self.made.append((depot.now, move, way))
                if depot.now > ready:
                    self._waits[depot.now - ready] += 1
                granted.succeed(way)
                return True
            if depot.is_blocked_in(move):
                self._blocked_in.add(move)
        return False


def _dispatcher(policy: str, settings: Days, luck: Luck) -> Dispatcher:
    match policy.strip().lower():
        case "random":
            return Dispatcher(partial(at_random, luck.choices))
        case "first-free":
            return Dispatcher(first_free)
        case "planned":
            return Planned(settings.width)
    return Dispatcher.following(policy_named(policy, DEFAULT_ALPHA, NOT_POLICIES))
