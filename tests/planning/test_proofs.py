"""`proven` and `optimal` are said of the yard, and not of the moves that the search tried."""

import pytest

from interlock import load_yard
from interlock.planning import Closure, Demand, Effort, NoPlanError, plan_day
from tests.planning.depots import LINKS, SIGNALS, depot, planned, stay
from tests.support import wired

TRAPPED = stay("1", "06:00", "09:00", road="RC"), stay("2", "07:00", "10:00", road="RC")


def proven(*stays, **rest):
    with pytest.raises(NoPlanError) as caught:
        planned(*stays, **rest)
    return caught.value.proven


def test_a_day_that_one_more_shunt_would_save_is_not_called_impossible():
    assert proven(*TRAPPED)
    assert not proven(*TRAPPED, yard=depot(W={"reversible": True}))
    assert proven(*TRAPPED, yard=depot(W={"reversible": True, "length": 69}))


def test_nor_is_one_that_a_short_wait_would_save():
    close = TRAPPED[0], stay("2", "07:00", "09:05", road="RC")

    assert not proven(*close)
    assert proven(*close, max_wait=300)


def test_nor_a_full_depot_that_a_train_is_about_to_leave():
    full = [stay(name, None, "06:05", 150) for name in "123"] + [stay("4", "06:00", None)]

    assert not proven(*full)
    assert proven(*full, max_wait=0)


def test_nor_a_depot_whose_roads_may_be_longer_than_is_known():
    four = [stay(name, f"0{name}:00", None) for name in "1234"]

    assert not proven(*four, yard=depot((0, 0, 0)))
    assert proven(*four, yard=depot((0, 0, 0), rules={"share_roads": False}))


def test_nor_a_road_that_is_only_partly_measured():
    def fails(rest):
        roads = {"A": {"road": "R", "length": 100}, "B": {"road": "R", "length": rest}}
        yard = load_yard(wired("W.b A.a, A.b B.a", "S W.b, X A.a", buffers=["B.b"], **roads))
        with pytest.raises(NoPlanError) as caught:
            plan_day(yard, Demand([stay("1", "06:00", None, 150)], ["S"]), Effort(width=4))
        return caught.value

    assert fails(10).proven
    assert not fails(0).proven
    assert fails(0).cause.endswith("the layout gives no length for B")


@pytest.mark.parametrize(("metres", "proven"), [(119, True), (120, False)])
def test_no_proof_overlooks_a_reversal_behind_another_train(metres, proven):
    #  W ──╲           ╱── H (RH)
    #       P1 ── P2 ─
    #  A ──╱           ╲── K
    links = "W.b P1.normal, A.b P1.reverse, P1.toe P2.toe, P2.normal H.a, P2.reverse K.a"
    tracks = {
        "H": {"road": "RH", "length": metres, "reversible": True},
        "K": {"length": 200, "reversible": True},
        "A": {"road": "RA", "length": 200},
    }
    layout = wired(links, "S W.b, SH H.a, SK K.a, SA A.b", buffers=["H.b", "K.b", "A.a"], **tracks)
    stays = stay("X", None, None, 60, road="RH"), stay("1", "08:00", None, 60, road="RA")

    plan = plan_day(load_yard(layout), Demand(stays, ["S"]), Effort(width=16))

    assert (plan.throws, plan.optimal) == (2, proven)


def test_more_than_fits_a_road_at_the_start_is_refused():
    assert proven(stay("1", None, None, 100, road="RA"), stay("2", None, None, 100, road="RA"))


def test_a_train_that_is_blocked_in_leaves_by_the_other_end_and_reverses():
    day = stay("1", "06:00", "09:00", road="RA"), stay("2", "07:00", "10:00", road="RA")

    plan = planned(*day, yard=depot(E={"reversible": True}))

    assert [len(move.candidates) for move in plan.moves].count(2) == 1
    assert plan.optimal


def test_a_closure_is_passed_by_reversing():
    yard, closed = depot(E={"reversible": True}), [Closure("P2", 7 * 3600)]

    plan = planned(stay("1", "06:00", "09:00", road="RB"), yard=yard, closures=closed)

    assert plan.moves[-1].candidates == ("BE-E_OUT", "E_IN-AW+AW-W_OUT")


def test_nothing_is_proven_where_the_detours_are_too_many_to_list():
    demand = Demand([stay("1", "06:00", "07:00", road="R8")], ["GATE_IN"], ["GATE_OUT"])

    plan = plan_day(load_yard("esenler-depot"), demand, Effort(width=100))

    assert (plan.throws > 0, plan.optimal, plan.lower_bound) == (True, False, 0)


def test_a_gate_that_is_not_reversible_is_no_place_to_turn():
    shunted = stay("1", None, "07:00", road="RA"), stay("1", "07:00", None, road="RC")
    roads = {track: {"road": f"R{track}"} for track in "ABC"}

    assert proven(*shunted, yard=load_yard(wired(LINKS, SIGNALS, buffers=["C.b"], **roads)))
    assert len(planned(*shunted, yard=depot(W={"reversible": True})).moves[0].candidates) == 2
