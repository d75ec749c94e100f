"""Pools, faults and closures in a live day."""

import pytest

from interlock import InputError
from interlock.planning import metro_day
from interlock.service.day import commands, foresight
from interlock.service.day.views import day_view
from interlock.service.snapshots import load, save
from tests.planning.depots import LINKS, SIGNALS, stay
from tests.planning.test_pools import ESENLER, A, B, unit
from tests.service.acts import report
from tests.support import wired
from tests.trains.generated import HOUR

ROADS = {track: {"road": f"R{track}", "length": 150} for track in "ABC"}
LAYOUT = wired(LINKS, SIGNALS, buffers=["C.b"], W={"length": 200, "reversible": True}, **ROADS)
GATES = ("W_IN",), ("W_OUT",)


@pytest.fixture
def depot(serve):
    return serve(LAYOUT)


def view(depot):
    depot.plan()
    return day_view(depot.live.record.day, depot.live.record, depot.clock.now)


def departures(depot):
    return [(m.train, m.departs_as, m.time // HOUR) for m in view(depot).moves if m.departs_as]


def work(depot, holds=True):
    """Make the plan's moves. Returns each train, and what it departs as.

    One plan `holds` throughout, or else a new one is made after each leg.
    """
    made = []
    while moves := view(depot).moves:
        depot.at(max(moves[0].time, depot.live.record.day.clock(depot.clock.now)))
        leg = {"from": moves[0].start, "to": moves[0].to, "candidate": moves[0].candidate}
        depot.run(depot.set_leg(leg, train=moves[0].train, policy="planned"))
        assert depot.live.record.day.has_plan or not holds
        if not holds:
            depot.tell(commands.plan_again)
        made.append((moves[0].train, moves[0].departs_as))
    return made


def test_a_unit_takes_over_the_rest_of_another_s_day(depot, serve):
    depot.load([A, B, unit("A", "10:00", None)], *GATES)

    assert work(depot) == [("A", None), ("B", None), ("B", "A"), ("A", "B"), ("B", None)]
    assert [(s.train, s.booked_train, s.state) for s in view(depot).stays][2] == (
        "B",
        "A",
        "standing",
    )
    assert serve(LAYOUT, after=depot).live.record.day == depot.live.record.day


def test_a_day_with_exchanges_and_closures_is_kept_in_a_snapshot(depot):
    depot.load([A, B], *GATES)
    depot.tell(foresight.close, "RC", None, None)
    depot.plan()
    record = depot.live.record

    assert record.day.rows
    assert load(save(record), depot.yard, record.seq).day == record.day


def test_a_late_unit_gives_up_its_departure_and_delays_none(depot):
    depot.load([A, B], *GATES)
    assert departures(depot) == [("B", "A", 8), ("A", "B", 9)]

    depot.tell(commands.retime, "B", None, 8 * HOUR + 900, None)

    assert departures(depot) == [("A", "A", 8), ("B", "B", 9)]


def test_a_departure_is_given_to_a_unit_and_pinned(depot):
    depot.load([A, B], *GATES)
    depot.plan()

    depot.tell(foresight.give_departure, "A", None, "A")
    depot.tell(foresight.mark_unit, "A", None, True, None)

    assert departures(depot) == [("A", "A", 8), ("B", "B", 9)]


@pytest.mark.parametrize(
    ("other", "message"),
    [(stay("B", "07:00", "09:00"), "not of one pool"), (unit("B", "07:55", "09:00"), "too late")],
)
def test_a_departure_that_a_unit_may_not_take_is_refused(depot, other, message):
    depot.load([A, other], *GATES)

    with pytest.raises(InputError, match=message):
        depot.tell(foresight.give_departure, "B", None, "A")


def test_another_unit_that_is_sent_out_takes_the_departure_that_is_due(depot):
    depot.load([unit("A", None, "08:00", road="RA"), unit("B", None, "12:00", road="RB")], *GATES)
    depot.at(8 * HOUR)

    depot.move("RB", "W_OUT")

    assert departures(depot) == [("A", "B", 12)]


def test_an_unfit_unit_stays_and_its_visit_lapses(serve):
    depot = serve(ESENLER | {"timezone": "UTC"})
    stays = [unit("A", None, "06:00", road="R1"), unit("S", None, None, road="R2")]
    stays += [unit("A", "08:00", "08:20", kind="wash"), unit("A", "08:20", "10:00")]
    depot.load(stays, ("GATE_IN",), ("GATE_OUT",), width=4)
    assert departures(depot) == [("A", "A", 6), ("A", "A", 10)]

    depot.tell(foresight.mark_unit, "A", None, None, True)

    assert work(depot, holds=False) == [("S", "A"), ("S", None), ("S", "A")]
    assert [(s.visit, s.state) for s in view(depot).stays][2:] == [("stabling", "over")] * 2
    assert depot.standing() == {"R1": ("A",)}


def test_a_repair_time_brings_a_train_that_is_shut_in_back_into_the_plan(depot):
    depot.load([stay("in", None, "07:00", road="RC"), stay("free", "06:00", "08:00")], *GATES)
    report(depot.live, "point:P2 fault")
    assert [(s.train, s.outcome, s.equipment) for s in view(depot).setbacks] == [
        ("in", "unserved", ("P2",))
    ]
    assert (view(depot).status, departures(depot)) == ("planned", [("free", "free", 8)])

    depot.tell(foresight.expect_repair, "P2", 9 * HOUR)
    assert departures(depot) == [("free", "free", 8), ("in", "in", 9)]

    report(depot.live, "point:P2 repaired")
    assert departures(depot) == [("in", "in", 7), ("free", "free", 8)]


def test_a_closure_moves_a_train_and_the_change_is_listed(depot):
    depot.load([stay("1", "06:00", "08:00")], *GATES)
    assert view(depot).changes == []

    depot.tell(foresight.close, "RA", 7 * HOUR, 9 * HOUR)

    assert [(c.train, c.was, c.now) for c in view(depot).changes] == [("1", "RA", "RB")]


@pytest.mark.parametrize("holds", [True, False])
def test_the_train_in_front_is_shunted(depot, holds):
    depot.load(
        [stay("back", None, "07:00", road="RC"), stay("front", None, "12:00", road="RC")], *GATES
    )

    assert [move.train for move in view(depot).moves if move.added] == ["front"]
    assert [one for one in work(depot, holds) if one[1]] == [("back", "back"), ("front", "front")]


def test_no_policy_puts_a_train_on_a_road_for_other_pools(serve):
    depot = serve(LAYOUT | {"roads": [{"id": "RA", "pools": ["tram"]}]})
    depot.load([A], *GATES)

    advice = depot.advice("W_IN", "any")

    assert [one["road"] for one in advice["candidates"]] == ["RB", "RC"]
    assert [why["code"] for one in advice["excluded"] for why in one["reasons"]] == ["other_pool"]


@pytest.mark.parametrize("hour", [4, 6])
def test_pm4_fails_in_the_shipped_day(serve, hour):
    depot = serve(ESENLER | {"timezone": "UTC"})
    depot.load(
        metro_day(1, washes=4, repairs=2, wash_entrance="WASH_IN"),
        ("GATE_IN",),
        ("GATE_OUT",),
        width=8,
    )
    depot.plan()
    depot.show_trains()
    depot.at(hour * HOUR)

    report(depot.live, "point:PM4 fault")

    day = view(depot)
    assert (day.status, len([move for move in day.moves if not move.added])) == ("planned", 200)
    assert {id_ for one in day.setbacks for id_ in one.equipment} == {"PM4"}
