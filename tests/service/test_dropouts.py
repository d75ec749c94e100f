"""What the service does by itself waits until a circuit has stayed clear."""

import pytest

from tests.api.yards import fork
from tests.service.layouts import DEAD_END
from tests.support import wired


def test_a_queued_route_throws_no_point_during_a_dropout(serve):
    yard = serve(DEAD_END)
    yard.send("P1 occupied")
    yard.ask("S1", "R2", queue=True)

    yard.send("P1 clear")
    yard.wait(4)
    yard.send("P1 occupied")
    yard.wait(4)
    yard.send("P1 clear")
    yard.wait(4)
    assert (yard.orders, yard.stages) == ({}, [])

    yard.wait(1)
    assert yard.orders == {"P1": "R"}


def test_a_queued_calling_on_move_gets_no_proceed_onto_cars_that_drop_out(serve):
    yard = serve(DEAD_END)
    yard.send("A occupied")
    yard.do(lambda transaction: transaction.block("S1"))
    yard.ask("S1", "R1", queue=True, call_on=True)

    yard.send("A clear")
    yard.do(lambda transaction: transaction.unblock("S1"))
    assert yard.orders == {}

    yard.send("A occupied")
    assert yard.orders == {"S1": "call_on"}


def test_the_queue_knows_of_a_dropout_that_another_instance_heard(serve):
    one, other = serve(DEAD_END), serve(DEAD_END)
    other.wait(10)
    one.send("P1 occupied")
    other.ask("S1", "R2", queue=True)

    one.send("P1 clear")
    other.send("IN occupied")
    assert other.orders == {}

    other.wait(5)
    assert one.orders == {"P1": "R"}


def test_a_signal_clears_again_only_once_the_circuit_has_stayed_clear(serve):
    yard = serve(DEAD_END)
    yard.ask("S1", "R1")

    yard.send("A occupied, A clear")
    yard.wait(4)
    yard.send("A clear, B occupied")
    assert yard.orders == {}

    yard.wait(1)
    assert yard.orders == {"S1": "proceed"}


@pytest.mark.parametrize("before_the_request", [False, True])
def test_a_throw_admitted_under_the_cap_waits(serve, before_the_request):
    yard = serve(fork(rules={"max_moving_points": 1}))
    if before_the_request:
        yard.send("P2 occupied, P2 clear")
    yard.ask("S1", "R3")
    assert yard.orders == {"P1": "R"}
    if not before_the_request:
        yard.send("P2 occupied, P2 clear")

    yard.send("P1 R")
    assert yard.orders == {}

    yard.wait(5)
    assert yard.orders == {"P2": "R"}


def test_a_queued_route_waits_for_the_circuit_of_a_flank_point(serve):
    links = "W.b P.toe, P.normal E.a, P.reverse G.a, V.b Q.toe, Q.normal F.a, Q.reverse H.a"
    yard = serve(wired(links, "S W.b", P={"flank": {"normal": {"Q": "R"}}}, E={"road": "R1"}))
    yard.send("Q occupied")
    yard.ask("S", "R1", queue=True)

    yard.send("Q clear")
    assert yard.orders == {}

    yard.wait(5)
    assert yard.orders == {"Q": "R"}


def test_a_withdrawn_order_does_not_come_back_during_a_dropout(serve):
    yard = serve(DEAD_END)
    yard.do(lambda transaction: transaction.move_point("P1", "R"))

    yard.send("P1 occupied, P1 clear")
    assert yard.orders == {}

    yard.wait(5)
    assert yard.orders == {"P1": "R"}


def test_a_circuit_that_was_unknown_has_not_been_clear_for_long(serve):
    yard = serve(DEAD_END)
    yard.send("P1 occupied")
    yard.ask("S1", "R2", queue=True)
    yard.restart()
    yard.wait(60)

    yard.send("IN clear, P1 clear, A clear, B clear, P1 N")
    assert yard.orders == {}

    yard.wait(5)
    assert yard.orders == {"P1": "R"}


@pytest.mark.parametrize("queue", [False, True])
def test_a_person_need_not_wait(serve, queue):
    yard = serve(DEAD_END)
    route = yard.ask("S1", "R1").candidate
    yard.send("A occupied, A clear")
    yard.do(lambda transaction: transaction.cancel(route))
    yard.send("P1 occupied, P1 clear, B occupied, B clear")

    assert yard.ask("S1", "R2", queue=queue)
    assert yard.orders == {"P1": "R"}
    yard.send("P1 R")
    assert yard.orders == {"S1": "proceed"}


def test_a_wait_that_nothing_depends_on_writes_no_entry(serve):
    yard = serve(DEAD_END)
    yard.send("A occupied, A clear")
    before = yard.state.seq

    yard.wait(5)

    assert yard.state.seq == before


def test_a_queued_request_waits_behind_an_earlier_one_from_its_signal(serve):
    yard = serve(DEAD_END)
    yard.send("A occupied")
    yard.ask("S1", "R1", queue=True)

    second = yard.ask("S1", "R2", queue=True)

    assert [reason.code for reason in second.reasons] == ["behind"]
    yard.send("A clear")
    yard.wait(5)
    assert [route.id for route in yard.state.routes] == ["S1-A.b"]
    assert [queued.id for queued in yard.state.queue] == [second.candidate]


def test_a_queued_request_does_not_clear_a_later_signal_for_another_train(serve):
    links = "IN.b L.a, L.b P.toe, P.normal A.a, P.reverse B.a"
    yard = serve(wired(links, "S1 IN.b, S2 L.b", A={"road": "R1"}, B={"road": "R2"}))
    yard.send("A occupied")
    yard.ask("S2", "R1", queue=True)

    yard.ask("S1", "R2", queue=True)
    yard.send("IN occupied")

    assert (yard.stages, len(yard.state.queue)) == ([], 2)
