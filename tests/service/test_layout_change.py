"""Starting on a journal with a layout that has changed."""

from datetime import date

import pytest

from interlock.errors import InputError
from interlock.service.dispatching import request_route
from interlock.service.record import RouteRequest
from interlock.service.upkeep import days_of
from tests.api.yards import fork
from tests.service.acts import do, locked, report
from tests.support import wired

WITHOUT_P2 = wired(
    "IN.b P1.toe, P1.normal A.a, P1.reverse B.a", "S1 IN.b", id="fork", A={"road": "R1"}
)


def test_a_point_keeps_its_history_even_through_being_taken_out(start):
    report(start(fork(P2={"throws": 10})), "P1 R, P2 R, P2 N")

    start(WITHOUT_P2)
    live = start(fork(P1={"throws": 99}))

    assert {id_: record.total for id_, record in live.record.ledger.items()} == {"P1": 1, "P2": 12}
    assert [day.throws for day in days_of(live.record, live.journal, "P2", date.min)] == [2]
    report(live, "P1 R")
    assert live.record.ledger["P1"].total == 1


def test_a_route_that_is_untouched_stays_locked_with_its_signal_at_stop(start):
    live = start(fork())
    do(live, lambda transaction: transaction.set_route("S1", "R1"))
    do(live, lambda transaction: transaction.block("B"))

    live = start(WITHOUT_P2)

    [lock] = live.record.state.locks
    assert (lock.route.id, lock.showing) == ("S1-A.b", False)
    assert [d.id for d in live.yard.equipment.devices_in(live.record.state.blocked)] == ["B"]


@pytest.mark.parametrize(
    "change",
    [{"P1": {"circuit": "A"}}, {"P1": {"coupled": "P2"}}, {"IN": {"circuit": "TIN"}}],
    ids=["circuit", "coupling", "approach"],
)
def test_a_change_to_a_set_route_is_refused_and_writes_nothing(start, change):
    live = start(fork())
    do(live, lambda transaction: transaction.set_route("S1", "R1"))

    with pytest.raises(InputError, match=r"routes that are set: S1-A\.b"):
        start(fork(**change))

    assert not live.catch_up()
    assert locked(start(fork())) == ["S1-A.b"]


def test_a_block_or_fault_that_a_new_layout_loses_raises_an_alarm(start):
    live = start(fork())
    do(
        live,
        lambda transaction: (
            transaction.block("B"),
            transaction.block("A"),
            transaction.report("P2", "fault"),
        ),
    )
    do(live, lambda transaction: transaction.happen("alarm_acknowledged", "fault:P2"))

    assert list(start(WITHOUT_P2).record.alarms) == ["fault_dropped:P2"]
    assert "block_dropped:B" in start(fork(B={"circuit": "TB"})).record.alarms


def test_a_queued_request_for_a_road_that_has_gone_is_dropped_with_an_alarm(start):
    live = start(fork())
    report(live, "C occupied")
    request = RouteRequest.model_validate({"from": "S1", "to": "R3", "queue": True})
    do(live, lambda transaction: request_route(transaction, request))

    live = start(WITHOUT_P2)
    report(live, "A clear")

    assert live.record.queue == {}
    assert [alarm.kind for alarm in live.record.alarms.values()] == ["request_dropped"]


def test_an_instance_that_was_cut_off_follows_the_layout_that_came_meanwhile(start):
    cut_off = start(fork())
    report(start(WITHOUT_P2), "P1 R")

    assert cut_off.catch_up()
    assert list(cut_off.yard.equipment.points) == ["P1"]
    assert cut_off.record.ledger["P1"].total == 1
