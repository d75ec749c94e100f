"""A live yard on a journal, with a dispatcher who asks by name and a field that obeys."""

from datetime import UTC, datetime
from functools import partial
from itertools import pairwise

from interlock.service.day import commands
from interlock.service.day.progress import moved
from interlock.service.day.remainder import answer, question_for
from interlock.service.day.replanner import take_answer
from interlock.service.day.workday import BookedDay
from interlock.service.dispatching import request_route
from interlock.service.record import RouteRequest
from interlock.service.trains.guidance import guide
from interlock.service.trains.requests import Prospect
from interlock.trains.roads import roads_of
from interlock.trains.ways import chain_named
from interlock.yard.routes import circuits_along
from tests.service.acts import do, report

MIDNIGHT = datetime(2030, 1, 7, tzinfo=UTC)


class LiveDepot:
    def __init__(self, live, clock):
        self.live, self.clock, self.yard = live, clock, live.yard
        self.at(0)

    def at(self, seconds):
        self.clock.now = MIDNIGHT.timestamp() + seconds

    def tell(self, command, *arguments, **options):
        return do(self.live, lambda transaction: command(transaction, *arguments, **options))

    def load(self, stays, entrances=(), exits=(), width=16, **options):
        timetable = BookedDay(
            MIDNIGHT.date(), tuple(stays), entrances, exits, 1, 60, False, False, width, **options
        )
        warnings = self.tell(commands.load_day, timetable, None)
        self.show_trains()
        return warnings

    def plan(self):
        record, now = self.live.record, self.clock.now
        if record.day.outdated:
            question = question_for(record, now, record.ages(now).throws)
            do(self.live, partial(take_answer, question, answer(self.yard, question)))

    def standing(self):
        return roads_of(self.yard).by_road(self.live.record.trains.lines)

    def advice(self, start, to, train=None, policy="wear", length=None):
        prospect, ages = Prospect(self.live.record), self.live.record.ages(self.clock.now)
        asked = prospect.asked(start, to, train, length, False)
        return guide(prospect, asked, ages, policy, 0.5, 10, bool(train))

    def ask(self, start, to, **more):
        return self.tell(
            request_route, RouteRequest.model_validate({"from": start, "to": to} | more)
        )

    def move(self, start, to, **more):
        """Ask for a move and run it, leg by leg if it reverses. Returns the ids of its legs."""
        if outcome := self.ask(start, to, **more):
            return [self.run(outcome.candidate)]
        return [self.run(self.set_leg(leg, **more)) for leg in self.legs(start, to, **more)]

    def legs(self, start, to, train=None, policy="wear", train_length=None):
        """Those of the best reversing move, if there is one."""
        shunts = self.advice(start, to, train, policy, train_length)["shunts"]
        return shunts[0]["legs"] if shunts else []

    def set_leg(self, leg, **more):
        outcome = self.ask(leg["from"], leg["to"], candidate=leg["candidate"], **more)
        assert outcome, outcome.reasons
        return outcome.candidate

    def obey(self, candidate):
        for point, position in chain_named(self.yard, candidate).lies.items():
            report(self.live, f"point:{point} {position}")

    def run(self, candidate):
        """The points obey, and the train runs. It shows wherever it stops, unless it has left."""
        self.obey(candidate)
        chain, live, record = chain_named(self.yard, candidate), self.live, self.live.record
        [routing] = (
            routing for routing in record.trains.routings if "+".join(routing.routes) == candidate
        )
        trains, _ = moved(record.trains, record.day, self.yard, routing, None)
        held = 0
        for train in trains.lengths:
            held |= trains.circuits_of(self.yard, train)
        path = [chain.routes[0].entry.circuit, *circuits_along(*chain.routes)]
        reports = [f"{path[0].id} occupied"]
        for behind, circuit in pairwise(path):
            reports += [f"{circuit.id} occupied"] + [f"{behind.id} clear"] * (
                not behind.mask & held
            )
        report(live, ", ".join(reports))
        self.show_trains(held)
        for _ in range(3):
            if any(lock.movement == candidate for lock in live.record.state.locks):
                self.clock.now += self.yard.rules.approach_seconds + 0.01
                live.run_timers()
        assert all(lock.movement != candidate for lock in live.record.state.locks)
        return candidate

    def show_trains(self, held=None):
        if held is None:
            held = roads_of(self.yard).under(self.live.record.trains.lines)
        circuits = self.yard.equipment.circuits.values()
        report(
            self.live,
            ", ".join(f"{c.id} {'occupied' if c.mask & held else 'clear'}" for c in circuits),
        )
