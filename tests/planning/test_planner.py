import json
import pickle
from dataclasses import replace
from itertools import count

import pytest

from benchmarks.days import full_night
from interlock import InputError, load_yard
from interlock.locking.state import State
from interlock.planning import (
    Closure,
    Demand,
    Effort,
    NoPlanError,
    Plan,
    Situation,
    metro_day,
    plan_day,
)
from interlock.planning.beam import Beam
from interlock.planning.day import CompiledDay
from interlock.planning.proving import ProvingRun
from interlock.trains.passage import PassageError
from tests.planning.depots import depot, planned, roads, stay
from tests.support import wired

HOUR = 3600


def failure(*stays, **rest):
    with pytest.raises(NoPlanError) as caught:
        planned(*stays, **rest)
    return caught.value


def test_a_dead_end_is_last_in_first_out():
    outer = stay("1", "06:00", "09:00", road="RC")

    plan = planned(outer, stay("2", "07:00", "08:00", road="RC"))
    error = failure(outer, stay("2", "07:00", "10:00", road="RC"))

    assert [move.call_on for move in plan.moves] == [False, True, False, False]
    assert (error.time, error.trains, error.proven) == (7 * HOUR, ("2", "1"), True)


def test_a_through_road_is_first_in_first_out_and_trains_close_up():
    day = [stay("1", "06:00", "08:00"), stay("2", "07:00", "10:00"), stay("3", "09:00", "11:00")]

    assert roads(planned(*day, to="E_OUT")) == ["RA"] * 3
    assert roads(planned(*day, to="W_OUT"))[:2] != ["RA"] * 2


def test_a_long_train_needs_a_long_road():
    yard = depot((100, 100, 200))

    assert roads(planned(stay("1", "06:00", "07:00", 180), yard=yard)) == ["RC"]
    assert "201 m" in failure(stay("1", "06:00", "07:00", 201), yard=yard).cause


def test_a_road_of_unknown_length_takes_one_train():
    day = [stay(name, f"0{name}:00", None) for name in "1234"]

    assert sorted(roads(planned(*day[:3], yard=depot((0, 0, 0))))) == ["RA", "RB", "RC"]
    error = failure(*day, yard=depot((0, 0, 0)))
    assert (error.time, sorted(error.trains)) == (4 * HOUR, list("1234"))


def test_standing_trains_are_listed_as_they_came_in():
    day = [stay("early", None, "06:00", road="RC"), stay("late", None, "07:00", road="RC")]

    assert [move.train for move in planned(*day[::-1]).moves] == ["early", "late"]
    assert failure(*day).trains == ("early", "late")


def test_a_departure_goes_before_an_arrival_in_the_same_minute():
    plan = planned(stay("2", "07:00", "08:00", 150), stay("1", "06:00", "07:00", 150))

    assert roads(plan) == ["RA", "RA"]
    assert [(m.train, m.start - m.due) for m in plan.moves[1:3]] == [("1", 0), ("2", 60)]


def test_moves_that_do_not_conflict_run_together():
    day = [stay("1", None, "07:00", road="RB"), stay("2", "07:00", None, road="RA")]

    assert planned(*day, to="E_OUT", max_wait=0).waiting_seconds == 0
    error = failure(*day, to="W_OUT", max_wait=0)
    assert (error.time, error.trains) == (7 * HOUR, ("2", "1"))


@pytest.mark.parametrize(
    ("closure", "road"),
    [
        (Closure("RA"), "RB"),
        (Closure("RA", 6.5 * HOUR, 6.6 * HOUR), "RB"),
        (Closure("RA", 7 * HOUR), "RA"),
    ],
)
def test_no_train_is_put_on_a_road_that_will_close(closure, road):
    assert roads(planned(stay("1", "06:00", "07:00"), to="E_OUT", closures=[closure])) == [road]


def test_a_closed_point_stops_the_moves_over_it():
    error = failure(stay("1", "06:00", "07:00"), to="E_OUT", closures=[Closure("Q", 7 * HOUR)])

    assert (error.time, error.proven) == (7 * HOUR, True)


def test_no_train_arrives_on_a_closed_entrance():
    assert failure(stay("1", "06:00", None), closures=[Closure("W")]).trains == ("1",)


def test_wear_first_spends_throws_to_spare_an_old_point():
    yard = depot(P1={"throws": 100, "position": "R"}, P2={"position": "R"})
    day = [stay("1", "06:00", "07:00", exit="E_OUT")]

    fewest, kindest = (planned(*day, yard=yard, wear_first=first) for first in (False, True))

    assert [move.throws for move in fewest.moves] == [("P1",), ()]
    assert [move.throws for move in kindest.moves] == [("P2",), ("Q",)]


def test_visits_are_shunts_and_may_reverse_at_the_gate():
    stays = [
        stay("1", "06:00", "06:20", kind="wash", entrance="WASH_IN"),
        stay("1", "06:20", "08:00"),
        stay("1", "08:00", "10:00", kind="workshop"),
        stay("1", "10:00", "12:00"),
    ]

    plan = plan_day(
        load_yard("esenler-depot"), Demand(stays, ["GATE_IN"], ["GATE_OUT"]), Effort(width=20)
    )

    assert roads(plan)[::2] == ["WASH", "WORKSHOP"]
    assert [(m.kind, len(m.candidates)) for m in plan.moves] == [
        ("arrival", 1),
        ("shunt", 1),
        ("shunt", 2),
        ("shunt", 2),
        ("departure", 1),
    ]


def test_the_better_of_two_ways_to_one_road_is_taken():
    #  W ─ P ─ U ─ Q ─ A ┤
    #       ╲─ V ─╱
    links = "W.b P.toe, P.normal U.a, P.reverse V.a, U.b Q.normal, V.b Q.reverse, Q.toe A.a"
    lies = {"position": "R"}
    layout = wired(
        links, "W_IN W.b, W_OUT W.a, OUT A.a", A={"road": "R"}, P=lies, Q=lies, buffers=["A.b"]
    )

    assert planned(stay("1", "06:00", "07:00"), yard=load_yard(layout)).throws == 0


def test_no_train_is_left_on_the_only_way_out_of_another_road():
    #  W ─ P ─ A ─ B ┤
    #       ╲─ C ┤
    links = "W.b P.toe, P.normal A.a, A.b B.a, P.reverse C.a"
    signals = "W_IN W.b, W_OUT W.a, AW A.a, AE A.b, BW B.a, CW C.a"
    tracks = {track: {"road": f"R{track}"} for track in "ABC"}
    yard = load_yard(wired(links, signals, buffers=["B.b", "C.b"], **tracks))
    day = [stay("1", "06:00", "08:00", road="RB"), stay("2", "07:00", "09:00")]

    plan = plan_day(yard, Demand(day, ["W_IN"], ["W_OUT"]), Effort(width=1))

    assert roads(plan) == ["RB", "RC"]


def test_planning_again_from_a_live_state():
    yard = depot()
    old = planned(stay("1", "06:00", "09:00"), stay("2", "07:00", "08:00"), yard=yard)
    state = State(yard)
    state.device_failed(yard.equipment.points["P2"])
    situation = Situation.of(state, {"RA": ["1"]})
    standing = stay("1", None, "09:00")

    on_time = planned(
        standing, stay("2", "07:00", "08:00"), yard=yard, situation=situation, previous=old
    )
    error = failure(standing, stay("2", "07:30", "09:30"), yard=yard, situation=situation)

    assert roads(on_time) == roads(old) == ["RA", "RA"]
    assert error.trains == ("2", "1")


def test_an_old_plan_is_kept_until_another_is_better():
    yard = depot(P1={"position": "R"})
    free = stay("1", "06:00", None)
    old = planned(replace(free, road="RC"), yard=yard)

    assert roads(planned(free, yard=yard, previous=old)) == ["RB"]
    assert roads(planned(free, yard=yard, closures=[Closure("RB")])) == ["RA"]
    assert roads(planned(free, yard=yard, closures=[Closure("RB")], previous=old)) == ["RC"]


def test_a_road_that_something_unknown_occupies_is_not_used():
    yard = depot()
    state = State(yard)
    state.circuit_occupied(yard.equipment.circuits["A"])

    assert roads(planned(stay("1", "06:00", None), yard=yard, situation=Situation.of(state))) == [
        "RB"
    ]


def test_plans_and_failures_can_be_stored_and_sent():
    plan = planned(stay("007", None, "06:00"), stay("007", "07:00", None))
    error = failure(stay("1", "06:00", None, 500))

    assert Plan.from_json(json.loads(json.dumps(plan.to_json()))) == plan
    assert pickle.loads(pickle.dumps(error)).to_json() == error.to_json()


def test_the_replay_refuses_a_plan_that_the_core_would():
    yard = depot()
    demand = Demand([stay("1", "06:00", None), stay("2", "06:00", None)], ["W_IN"])
    day = CompiledDay(yard, demand, Situation.of(State(yard)))
    steps = Beam(day, wear_first=False).search(4).best.steps()

    with pytest.raises(PassageError, match="refused"):
        ProvingRun(day, [(way, 6 * HOUR) for way, _ in steps])


def test_a_width_alone_reads_no_clock():
    demand = Demand(metro_day(3, washes=2, repairs=2), ["GATE_IN", "WASH_IN"], ["GATE_OUT"])

    first, second = (
        plan_day(load_yard("esenler-depot"), demand, Effort(width=4), clock=None) for _ in "12"
    )

    assert first == second
    assert len(first.moves) == 2 * (22 + 76) + 2


def test_a_search_out_of_time_still_gives_a_plan():
    demand = Demand(metro_day(0, 8, 8), ["GATE_IN"], ["GATE_OUT"])

    plan = plan_day(load_yard("esenler-depot"), demand, Effort(1), clock=count().__next__)

    assert len(plan.moves) == 32
    assert not plan.optimal


def test_cp_sat_packs_a_depot_that_the_search_cannot():
    yard, demand = load_yard("esenler-depot"), full_night(1)

    with pytest.raises(NoPlanError) as caught:
        plan_day(yard, demand, Effort(width=32))
    plan = plan_day(yard, demand, Effort(600, width=32, bound=False), clock=lambda: 0)

    assert not caught.value.proven
    assert len(plan.assignments) == len(demand.stays)


@pytest.mark.parametrize(
    ("stays", "message"),
    [
        ([stay("1", "07:00", "06:00")], "25:10"),
        ([stay("1", "06:00", "08:00"), stay("1", "07:00", "09:00")], "still in the depot"),
        ([stay("1", "06:00", "08:00", road="RZ")], "no road 'RZ'"),
    ],
)
def test_bad_demand(stays, message):
    with pytest.raises(InputError, match=message):
        planned(*stays)
