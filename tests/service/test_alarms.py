"""What a signaller is told, trains that pass unseen, and the way out of a locked route."""

from itertools import permutations

import pytest

from tests.service.layouts import BOTH_WAYS, DEAD_END
from tests.support import wired


@pytest.mark.parametrize(
    "reports",
    [
        "P1 occupied, P1 R",
        "P1 occupied, P1 moving, P1 R",
        "P1 occupied, P1 lost, P1 R",
        "B clear, P1 occupied, P1 lost, P1 clear, P1 R",
    ],
)
def test_a_train_passes_its_signal_at_stop_and_runs_through_a_point(serve, reports):
    yard = serve(BOTH_WAYS)
    yard.send("B occupied")

    yard.send(reports)
    yard.send("B clear, IN occupied, P1 clear, IN clear")

    assert yard.alarms - {"lost:P1"} == {"passed_at_stop:SB", "run_through:P1", "fault:P1"}
    assert yard.throws("P1") == 1
    assert [reason.code for reason in yard.ask("S1", "R2").reasons] == ["faulty"]
    yard.send("P1 repaired")
    assert yard.ask("S1", "R2")


@pytest.mark.parametrize(("later", "found"), [(0, True), (0.01, True), (-0.5, False), (60, False)])
@pytest.mark.parametrize("batches", [1, 2])
def test_the_times_show_a_run_through_whose_point_reports_first(
    serve, clock, batches, later, found
):
    yard = serve(BOTH_WAYS)
    yard.send("B occupied")
    reports = ("P1", "R", None, clock.now), ("P1", "occupied", None, clock.now - later)

    for batch in [reports] if batches == 1 else zip(reports):
        yard.post(*batch)

    assert ("run_through:P1" in yard.alarms) == found


def test_a_throw_that_failed_does_not_excuse_a_later_run_through(serve):
    yard = serve(BOTH_WAYS)
    yard.do(lambda transaction: transaction.move_point("P1", "R"))
    yard.wait(20)
    yard.send("P1 N, B occupied")
    assert yard.alarms == {"throw_failed:P1"}

    yard.send("P1 occupied, P1 R")

    assert "run_through:P1" in yard.alarms


@pytest.mark.parametrize(("lies", "found"), [("R", True), ("N", False)])
def test_a_point_is_run_through_during_a_restart(serve, lies, found):
    yard = serve(BOTH_WAYS)
    yard.send("B occupied, P1 occupied")

    yard.restart()
    yard.send(f"P1 occupied, B occupied, A clear, IN clear, P1 {lies}")

    assert ("run_through:P1" in yard.alarms) == found


@pytest.mark.parametrize("how", ["never cleared", "cancelled"])
def test_a_train_enters_its_own_route_past_a_signal_at_stop(serve, how):
    yard = serve(DEAD_END)
    yard.send("IN occupied")
    route = yard.ask("S1", "R1" if how == "cancelled" else "R2").candidate
    if how == "cancelled":
        yard.do(lambda transaction: transaction.cancel(route))

    yard.send("P1 occupied")

    assert yard.alarms == {"passed_at_stop:S1"}


def test_signalled_moves_raise_no_alarm(serve):
    yard = serve(BOTH_WAYS)
    yard.send("A occupied")
    for _ in range(10):
        yard.ask("S1", "R2")
        yard.send("P1 moving, P1 R, IN occupied, P1 occupied, IN clear, B occupied, P1 clear")
        assert yard.ask("SB", "OUT")
        yard.send("P1 occupied, B clear, IN occupied, P1 clear, IN clear")
        yard.do(lambda transaction: transaction.move_point("P1", "N"))
        yard.send("P1 N")

    assert (yard.alarms, yard.throws("P1")) == (set(), 20)


def test_advisory_mode_sets_no_signal_and_so_sees_none_passed(serve):
    yard = serve(DEAD_END)
    yard.live.advisory = True

    yard.send("IN occupied, P1 occupied")

    assert yard.alarms == set()


def test_a_point_found_moved_after_a_restart_was_not_run_through(serve):
    yard = serve(DEAD_END)
    yard.restart()

    yard.send("P1 occupied, P1 R, IN occupied")

    assert (yard.alarms, yard.throws("P1")) == (set(), 1)


@pytest.mark.parametrize("report", ["P1 R", "P1 moving"])
def test_a_point_moves_under_a_set_route(serve, report):
    yard = serve(DEAD_END)
    yard.ask("S1", "R1")

    yard.send(report)

    assert (yard.alarms, yard.orders) == ({"point_moved:P1"}, {})


@pytest.mark.parametrize(
    ("occupied", "clear", "alarms"),
    [(0.5, 0.5, {"chatter:A"}), (1, 49, {"chatter:A"}), (20, 20, set()), (1, 200, set())],
)
def test_a_circuit_chatters(serve, occupied, clear, alarms):
    yard = serve(DEAD_END)

    for _ in range(6):
        yard.send("A occupied")
        yard.wait(occupied)
        yard.send("A clear")
        yard.wait(clear)

    assert yard.alarms == alarms


@pytest.mark.parametrize(
    ("command", "circuit"),
    [("emergency_release", "A"), ("emergency_release", "P1"), ("cancel", "A")],
)
def test_a_faulty_circuit_that_blips_holds_up_no_release(serve, command, circuit):
    yard = serve(DEAD_END)
    route = yard.ask("S1", "R1").candidate
    yard.send(f"IN occupied, circuit:{circuit} fault")

    yard.do(lambda transaction: getattr(transaction, command)(route))
    assert yard.stages == ["cancelling"]
    for _ in range(3):
        yard.send(f"{circuit} occupied, {circuit} clear")
        yard.wait(50)

    assert yard.stages == []


def test_a_link_that_never_reports_holds_up_no_emergency_release(serve):
    yard = serve(DEAD_END, link_timeout=10)
    route = yard.ask("S1", "R1").candidate
    yard.wait(11)

    yard.do(lambda transaction: transaction.emergency_release(route))
    for _ in range(3):
        yard.post()
        yard.wait(50)

    assert yard.stages == []


def test_a_cancelled_route_that_holds_only_its_overlap_says_that_it_is_cancelling(serve):
    """The panel offers the emergency release for that state."""
    yard = serve(wired("IN.b A.a, A.b B.a", "S1 IN.b, S2 A.b", S2={"overlap": 50}))
    route = yard.ask("S1", "S2").candidate
    yard.send("IN occupied, A occupied, IN clear, B occupied")

    yard.do(lambda transaction: transaction.cancel(route))

    assert yard.stages == ["cancelling"]


def test_a_unit_that_misses_the_first_circuit_leaves_the_signal_at_stop(serve):
    yard = serve(BOTH_WAYS)
    yard.send("A occupied")
    yard.ask("SA", "OUT")

    yard.send("IN occupied")
    yard.send("IN clear")

    for _ in range(20):
        assert yard.orders == {}
        yard.wait(5)
    assert (yard.alarms, yard.stages) == ({"passed_unseen:SA"}, [])


def test_so_does_one_that_shows_nowhere_for_a_while(serve):
    yard = serve(DEAD_END)
    yard.ask("S1", "R1")
    yard.send("IN occupied, IN clear")
    yard.wait(20)

    yard.send("A occupied, A clear")
    yard.wait(10)

    assert (yard.orders, yard.alarms) == ({}, {"passed_unseen:S1"})


@pytest.mark.parametrize("in_one_batch", [True, False])
@pytest.mark.parametrize("road", ["A occupied", "A clear"])
def test_a_train_passes_while_the_service_is_down(serve, road, in_one_batch):
    for n, order in enumerate(permutations(["IN clear", "P1 clear", road])):
        yard = serve(DEAD_END | {"id": f"yard{n}"})
        yard.ask("S1", "R1")
        yard.send("IN occupied")
        yard.restart()

        for batch in [", ".join(order)] if in_one_batch else order:
            yard.send(f"P1 N, {batch}")
            yard.wait(10)
        yard.send("A clear")
        yard.wait(10)

        assert (yard.orders, yard.stages) == ({}, ["entered"]), order
        assert yard.alarms == {"passed_unseen:S1"}


def test_the_order_of_a_batch_that_restores_the_state_changes_nothing(serve):
    layout = wired("IN.b L.a, L.b M.a, M.b P.toe, P.normal A.a, P.reverse B.a", "S1 IN.b")
    found = set()
    for n, order in enumerate(permutations(["L occupied", "M occupied", "P occupied", "B fault"])):
        yard = serve(layout | {"id": f"yard{n}"})
        yard.ask("S1", "A.b")
        yard.restart()

        yard.send(", ".join([*order, "P N, IN clear, A clear, B clear"]))
        yard.send("L clear, M clear")

        found.add((tuple(yard.state.routes[0].circuits), *sorted(yard.alarms)))
    assert found == {(("A", "P"), "fault:B")}


def test_a_train_that_waited_through_a_restart_gets_its_signal_again(serve):
    yard = serve(DEAD_END)
    yard.ask("S1", "R1")
    yard.send("IN occupied")
    yard.restart()

    yard.send("P1 clear, A clear, P1 N")
    yard.wait(10)
    assert yard.orders == {}

    yard.send("IN occupied")
    assert (yard.orders, yard.alarms) == ({"S1": "proceed"}, set())
