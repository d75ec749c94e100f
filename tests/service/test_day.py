"""A day on a live yard. The planner is called in this process, when a test says so."""

import pickle
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from random import Random

import pytest

from interlock.errors import InputError
from interlock.planning import Effort
from interlock.ranking.policies import POLICY_NAMES
from interlock.service.day import commands
from interlock.service.day.remainder import answer, question_for
from interlock.service.day.replanner import take_answer
from interlock.service.day.views import day_view
from interlock.service.day.workday import BookedDay
from interlock.service.dispatching import request_route
from interlock.service.record import RouteRequest
from interlock.service.trains.guidance import guide
from interlock.service.trains.requests import Prospect
from interlock.service.transaction import RecordCommands
from interlock.tables.times import clock_text, seconds_of
from interlock.trains.ways import chain_named
from tests.planning.depots import LINKS, SIGNALS, stay
from tests.service.acts import do, report
from tests.support import wired

#  W ─ P1 ───── A ───── Q ─ E     Trains come and go at W, and two fit on each road.
#       ╲ P2 ── B ──── ╱
#          ╲─── C ┤
ROADS = {track: {"road": f"R{track}", "length": 150} for track in "ABC"}
LAYOUT = wired(LINKS, SIGNALS, buffers=["C.b"], timezone="UTC", **ROADS)
MIDNIGHT = datetime(2030, 1, 7, tzinfo=UTC)
TWO = stay("T1", "06:00", "09:00"), stay("T2", "06:10", "08:00")


@pytest.fixture
def db(tmp_path):
    return str(tmp_path / "day.db")


class Depot:
    def __init__(self, live, clock):
        self.live, self.clock = live, clock
        self.at("05:00")

    def at(self, time):
        self.clock.now = MIDNIGHT.timestamp() + seconds_of(time)

    def load(self, *stays):
        timetable = BookedDay(MIDNIGHT.date(), stays, ("W_IN",), ("W_OUT",), 1, 60, False, False)
        return self.tell(commands.load_day, timetable, None)

    def tell(self, command, *arguments, **options):
        return do(self.live, lambda transaction: command(transaction, *arguments, **options))

    def search(self):
        """Returns the work that offers the answer to the yard."""
        record, now = self.live.record, self.clock.now
        question = question_for(record, now, record.ages(now).throws)
        question = pickle.loads(pickle.dumps(question._replace(effort=Effort(width=100))))
        return partial(take_answer, question, answer(self.live.yard, question))

    def plan(self):
        do(self.live, self.search())
        return self.view()

    def view(self):
        return day_view(self.live.record.day, self.live.record, self.clock.now)

    def standing(self):
        return {road.id: road.trains for road in self.view().roads if road.trains}

    def advice(self, start="W_IN", to="any", train=None, policy="planned", limit=10, call_on=False):
        prospect, ages = Prospect(self.live.record), self.live.record.ages(self.clock.now)
        asked = prospect.asked(start, to, train, None, call_on)
        return guide(prospect, asked, ages, policy, 0.5, limit, bool(train))

    def set(self, start="W_IN", to="any", **more):
        request = RouteRequest.model_validate({"from": start, "to": to, "policy": "planned"} | more)
        outcome = self.tell(request_route, request)
        assert outcome, outcome.reasons
        for point in RecordCommands(self.live.record, 0).points():
            report(self.live, f"{point.id} {point.commanded}")
        return outcome.candidate

    def run(self, candidate, behind="W"):
        """The whole passage comes in one batch."""
        reports = [f"{behind} occupied"]
        for route in chain_named(self.live.yard, candidate).routes:
            for circuit in route.circuit_ids:
                reports += [f"{circuit} occupied", f"{behind} clear"]
                behind = circuit
        report(self.live, ", ".join(reports))
        self.clock.now += 20
        self.live.run_timers()


@pytest.fixture
def depot(clock, start):
    return Depot(start(LAYOUT), clock)


def test_the_plan_answers_for_the_train_that_is_due_and_wear_answers_until_then(depot):
    depot.load(stay("T1", "06:00", "09:00", road="RC"))
    meanwhile = depot.advice()
    depot.plan()

    advice = depot.advice()

    assert (meanwhile["answered_by"], meanwhile["fallback"]["code"]) == ("wear", "replanning")
    assert meanwhile["candidates"][0]["road"] == "RA"
    assert (advice["answered_by"], advice["train"], advice["train_assumed"]) == ("plan", "T1", True)
    assert [(c["road"], c["planned"]) for c in advice["candidates"][:2]] == [
        ("RC", True),
        ("RA", False),
    ]
    assert depot.advice(train="t1")["train_assumed"] is False
    assert depot.advice(train="-")["fallback"]["code"] == "no_train"
    assert depot.advice(to="RA")["fallback"]["code"] == "other_move"


def test_trains_stand_in_the_order_in_which_they_ran_in(depot):
    depot.load(*TWO)
    depot.plan()
    first = depot.set()
    assert (depot.standing(), depot.advice()["train"]) == ({}, "T2")

    depot.run(first)
    assert depot.advice()["candidates"][0]["calls_on"]
    depot.run(depot.set())

    assert depot.standing() == {"RA": ["T1", "T2"]}
    assert depot.view().status == "planned"
    assert depot.advice("AW", "W_OUT")["train"] == "T2"
    with pytest.raises(InputError, match="T2 is first on RA at AW"):
        depot.advice("AW", "W_OUT", "T1")
    with pytest.raises(InputError, match="T1 stands on RA, so it is not at W_IN"):
        depot.advice(train="T1")


def test_a_cancelled_route_moves_no_train(depot):
    depot.load(*TWO)
    depot.plan()
    candidate = depot.set()

    do(depot.live, lambda transaction: transaction.cancel(candidate))

    assert (depot.standing(), depot.view().cause.change) == ({}, "cancelled")
    assert depot.advice()["train"] == "T1"


def test_a_route_that_is_released_half_run_asks_where_the_train_is(depot):
    depot.load(*TWO)
    candidate = depot.set(to="RC")
    report(depot.live, "W occupied, P1 occupied")

    do(depot.live, lambda transaction: transaction.emergency_release(candidate))
    depot.clock.now += 1000
    depot.live.run_timers()

    assert (depot.standing(), list(depot.live.record.alarms)) == ({}, ["train_unsure:T1"])


def test_another_choice_is_planned_from(depot):
    depot.load(*TWO)
    depot.plan()

    candidate = depot.set(to="RC")

    assert depot.view().cause.model_dump() == {"change": "other_choice", "subject": "T1"}
    assert [s.road for s in depot.plan().stays] == ["RC", "RC"]
    depot.run(candidate)
    assert (depot.standing(), depot.view().status) == ({"RC": ["T1"]}, "planned")


def test_a_new_time_changes_the_plan(depot):
    depot.load(*TWO)
    assert len({s.road for s in depot.plan().stays}) == 1

    depot.tell(commands.retime, "T2", None, None, seconds_of("10:00"))

    view = depot.plan()
    assert len({s.road for s in view.stays}) == 2
    assert [move.late for move in view.moves] == [0, 0, 0, 7200]


def test_lateness_moves_later_times_only_as_far_as_it_must(depot):
    depot.load(
        stay("T1", "06:00", "06:20", road="RA"),
        stay("T1", "06:20", "07:00", road="RB"),
        stay("T1", "08:00", "09:00"),
    )

    depot.tell(commands.retime, "T1", None, seconds_of("06:30"), None)

    times = [f"{clock_text(s.arrival)}-{clock_text(s.departure)}" for s in depot.view().stays]
    assert times == ["06:30-06:31", "06:31-07:00", "08:00-09:00"]


def test_the_clock_shows_that_a_train_is_overdue(depot):
    depot.load(stay("T1", "06:00", "09:00"), stay("T2", "06:04", "08:00"))
    depot.plan()
    depot.at("06:02")
    depot.tell(commands.note_overdue)
    assert depot.view().status == "planned"

    depot.at("06:03")
    depot.tell(commands.note_overdue)

    assert depot.view().cause.model_dump() == {"change": "overdue", "subject": "T1"}
    assert [(m.train, m.overdue) for m in depot.plan().moves[:2]] == [("T2", False), ("T1", True)]


@pytest.mark.parametrize("news", ["P2 fault", "C occupied", "P2 R", "Q lost"])
def test_an_answer_that_is_out_of_date_is_not_adopted(depot, news):
    depot.load(*TWO)
    offer = depot.search()

    report(depot.live, news)
    do(depot.live, offer)

    assert depot.view().status == "planning"
    assert depot.plan().status == "planned"


def test_an_answer_about_a_replaced_day_is_not_adopted(depot):
    depot.load(*TWO)
    offer = depot.search()

    depot.load(*TWO[:1])
    do(depot.live, offer)

    assert depot.view().status == "planning"


def test_a_train_that_is_blocked_in_is_held_until_its_place_is_corrected(depot):
    depot.load(stay("T1", None, "09:00", road="RC"), stay("T2", None, "08:00", road="RC"))
    assert depot.plan().status == "planned"

    depot.tell(commands.retime, "T2", None, None, seconds_of("10:00"))

    [held] = depot.plan().setbacks
    assert (held.outcome, held.cause) == ("held", "T1 cannot leave: other trains stand in its way")
    assert [move.train for move in depot.view().moves] == ["T2", "T1"]
    depot.tell(commands.correct_place, "T2", None, "RB", None)
    assert (depot.plan().status, depot.standing()) == ("planned", {"RB": ["T2"], "RC": ["T1"]})
    assert depot.view().setbacks == []


def test_a_day_of_which_nothing_can_be_run_has_no_plan(depot):
    depot.load(stay("T1", None, "09:00", road="RC"))

    report(depot.live, "point:P2 fault")

    assert depot.plan().failure.cause.endswith("; out of use: P2")
    advice = depot.advice("W_IN", "any")
    assert (advice["answered_by"], advice["fallback"]["code"]) == ("wear", "no_plan")


@pytest.mark.parametrize("policy", [*POLICY_NAMES, "planned"])
def test_no_policy_blocks_a_train_in_while_another_road_would_do(depot, policy):
    depot.load(stay("EARLY", None, "07:00", road="RA"), stay("LATE", "06:00", "09:00"))
    report(depot.live, "A occupied")
    ask = partial(depot.advice, policy=policy, call_on=True)
    assert ask(train="-")["candidates"][0]["road"] == "RA"

    last = ask()["candidates"][-1]

    [caution] = last["cautions"]
    assert (last["road"], caution["code"], caution["others"]) == ("RA", "blocks_in", "EARLY")
    assert ask(limit=1)["candidates"][0]["road"] == "RB"
    assert depot.set(policy=policy, call_on=True) == "W_IN-BE"


def test_a_road_that_blocks_a_train_in_is_still_offered_when_no_other_would_do(depot):
    depot.load(stay("EARLY", None, "07:00", road="RA"), stay("LATE", "06:00", "09:00"))
    report(depot.live, "A occupied, P2 fault")

    assert depot.set(policy="wear", call_on=True) == "W_IN-AE"


def test_a_shunt_by_a_headshunt_keeps_its_train_and_blocks_none_in(clock, start):
    #  ┤ W ─ P1 ─ A ┤
    #          ╲─ P2 ─ B ┤
    #               ╲─ C ─ OUT
    links = "W.b P1.toe, P1.normal A.a, P1.reverse P2.toe, P2.normal B.a, P2.reverse C.a"
    links += ", C.b OUT.a"
    signals = "W_IN W.b, AW A.a, BW B.a, CW C.a, CE C.b, W_OUT OUT.b"
    ends = {"buffers": ["W.a", "A.b", "B.b"], "W": {"reversible": True}}
    depot = Depot(start(wired(links, signals, timezone="UTC", **ROADS, **ends)), clock)
    depot.load(stay("EARLY", None, "07:00", road="RB"), stay("LATE", None, "09:00", road="RA"))
    report(depot.live, "A occupied, B occupied")

    shunts = depot.advice("AW", "any", policy="wear", call_on=True)["shunts"]
    assert [c["code"] for c in shunts[-1]["cautions"]] == ["blocks_in"]
    depot.run(depot.set("AW", "W.a"), behind="A")

    assert (depot.standing(), depot.advice()["train"]) == ({"RB": ["EARLY"]}, "LATE")
    depot.run(depot.set(to="RC"))
    assert depot.standing() == {"RB": ["EARLY"], "RC": ["LATE"]}


def test_a_day_loaded_part_way_through_says_what_it_left_out(depot):
    depot.at("08:30")

    warnings = depot.load(*TWO)

    assert warnings == [
        "stays left out, as they ended before 08:28: 1",
        "T1 was due at 06:00; say if it has come",
    ]


@pytest.mark.parametrize("from_snapshot", [False, True])
def test_a_restart_finds_the_same_day(depot, start, from_snapshot):
    depot.load(*TWO)
    depot.tell(commands.retime, "T2", None, seconds_of("06:20"), None)
    depot.plan()
    depot.run(depot.set())
    under_way = depot.set()
    if from_snapshot:
        depot.live.save_snapshot()

    before, depot.live = depot.live, start(LAYOUT)

    assert depot.live.record.day == before.record.day
    depot.run(under_way)
    assert depot.standing() == {"RA": ["T1", "T2"]}


@pytest.mark.parametrize("seed", range(8))
def test_whatever_a_dispatcher_does_each_train_is_in_one_place(depot, start, seed):
    luck = Random(seed)
    shunted = stay("T3", "06:20", "06:40", road="RA"), stay("T3", "06:40", "07:30", road="RB")
    depot.load(*TWO, *shunted, stay("T4", None, "07:00", road="RC"), stay("T4", "08:30", None))
    signals, roads = list(depot.live.yard.equipment.signals), ["RA", "RB", "RC"]

    def route(train):
        places = {"from": luck.choice(signals), "to": luck.choice([*roads, "W_OUT", "E_OUT"])}
        if (moves := depot.view().moves) and luck.random() < 0.5:
            places = {"from": moves[0].start, "to": moves[0].to}
        asked = places | {"policy": "planned", "call_on": True, "train": luck.choice([train, None])}
        if candidate := depot.tell(request_route, RouteRequest.model_validate(asked)).candidate:
            for point in RecordCommands(depot.live.record, 0).points():
                report(depot.live, f"{point.id} {point.commanded}")
            if luck.random() < 0.8:
                depot.run(candidate, depot.live.yard.names.signal(places["from"]).circuit.id)
            do(depot.live, lambda transaction: transaction.emergency_release(candidate))
            report(depot.live, "W clear, E clear")
            depot.clock.now += 200
            depot.live.run_timers()

    def retime(train):
        times = (luck.choice([None, luck.randrange(5 * 3600, 12 * 3600)]) for _ in "ad")
        depot.tell(commands.retime, train, None, *times)

    acts = [
        *[route] * 5,
        retime,
        lambda train: depot.tell(commands.correct_place, train, None, luck.choice(roads), None),
        lambda train: depot.tell(commands.put_outside, train, None, has_left=luck.random() < 0.3),
        lambda _: depot.tell(commands.note_overdue),
    ]
    for _ in range(60):
        with suppress(InputError):
            luck.choice(acts)(f"T{luck.randint(1, 4)}")
        view = depot.plan()

        on_roads = [
            (train, road.id) for road in view.roads for train in road.trains if len(train) == 2
        ]
        standing = [(s.train, s.road) for s in view.stays if s.state == "standing"]
        assert sorted(on_roads) == sorted(standing)
        assert not view.failure or view.failure.trains, view.failure
    assert start(LAYOUT).record.day == depot.live.record.day


def test_a_new_layout_drops_the_day_with_an_alarm(depot, start):
    depot.load(*TWO)

    record = start(LAYOUT | {"name": "Rebuilt"}).record

    assert (record.day, list(record.alarms)) == (None, ["day_dropped:test"])
