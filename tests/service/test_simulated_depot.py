"""The simulated field behind its own interlocking, on the test's clock."""

from random import Random

import pytest

from interlock.field import simulated
from interlock.locking.availability import Availability
from interlock.service import simulated_depot
from interlock.service.ordering import request_cancellation
from tests.service.layouts import THROAT, TWO_ROUTES


@pytest.fixture
def start(serve, clock, monkeypatch):
    monkeypatch.setattr(simulated, "time", clock)
    monkeypatch.setattr(simulated_depot, "time", clock)
    return lambda layout: serve(layout, link=simulated_depot.SimulatedDepot(), request_routes=True)


def run(yard, seconds=30):
    """Returns each stage and aspect that was seen."""
    seen = set()
    for _ in range(seconds * 2):
        yard.wait(0.5)
        seen |= {*yard.stages, *yard.state.aspects.values()}
    return seen


def inject(yard, mishap, point=""):
    yard.do(lambda transaction: transaction.happen(simulated.ORDERED, point, mishap))


def test_a_train_comes_in_and_the_next_follows_from_the_queue(start):
    yard = start(THROAT)
    assert yard.state.aspects_unknown == []
    yard.ask("S1", "R2")
    yard.ask("S2", "any", queue=True)

    assert run(yard, 40) >= {"requested", "set", "proceed", "entered"}

    assert yard.state.circuits == {"A": ["occupied"], "B": ["occupied"]}
    assert (yard.throws("P1"), yard.throws("P2"), yard.alarms) == (1, 2, set())
    assert yard.ask("SB", "OUT")
    run(yard)
    assert yard.state.circuits == {"A": ["occupied"]}


def test_one_train_runs_a_candidate_of_two_routes(start):
    yard = start(TWO_ROUTES)
    yard.ask("S1", "R2")

    run(yard)

    assert (yard.state.circuits, yard.stages, yard.alarms) == ({"B": ["occupied"]}, [], set())


def test_a_road_with_two_trains_clears_when_both_have_left(start):
    yard = start(THROAT)
    for _ in range(2):
        assert yard.ask("S1", "R1", call_on=True)
        seen = run(yard, 20)
    assert "call_on" in seen

    for left in ({"A": ["occupied"]}, {}):
        assert yard.ask("SA", "OUT")
        run(yard, 20)
        assert yard.state.circuits == left


def test_a_jam_times_the_request_out_and_a_repair_lets_the_next_through(start):
    yard = start(THROAT)
    inject(yard, "jam", "P2")
    yard.ask("S1", "R2")

    assert run(yard) == {"requested"}

    assert yard.alarms == {"lost:P2", "request_timed_out:S1-B.b"}
    inject(yard, "restore", "P2")
    run(yard, 1)
    assert yard.ask("S1", "R2")
    run(yard)
    assert yard.state.circuits == {"B": ["occupied"]}


def test_a_cancelled_route_is_released(start):
    yard = start(THROAT)
    yard.ask("S1", "R1")
    yard.step()
    yard.step()
    assert yard.stages == ["set"]

    yard.do(lambda transaction: request_cancellation(transaction, "S1-A.b"))
    run(yard, 5)

    assert (yard.stages, yard.state.circuits, yard.state.requests) == ([], {}, [])


def test_everything_is_reported_again_when_the_yard_forgets_it(start):
    yard = start(THROAT)
    yard.do(lambda transaction: transaction.report("A", "occupied"))
    yard.step()

    yard.runner.forget_field("test")
    yard.step()

    assert (yard.state.circuits, yard.state.aspects_unknown) == ({"A": ["occupied"]}, [])


@pytest.mark.parametrize("reported", ["signal:", "route:"])
def test_aspects_alone_or_routes_alone_show_what_is_locked(start, monkeypatch, reported):
    everything = simulated_depot.SimulatedDepot._indications
    monkeypatch.setattr(
        simulated_depot.SimulatedDepot,
        "_indications",
        lambda depot: {k: word for k, word in everything(depot).items() if k.startswith(reported)},
    )
    yard, draws = start("esenler"), Random(1)
    routes = list(yard.yard.routes.values())

    for _ in range(400):
        route = draws.choice(routes)
        yard.ask(route.entry.id, route.exit)
        yard.wait(0.5)

        ours = Availability(yard.live.record.state_in_force).barred
        for lock in yard.link.state.locks:
            # A train that shows up in its berth puts its signal back. Aspects then hide its lock.
            in_use = sum(lock.circuits[lock.released : lock.berth]) & yard.link.state.occupied
            if reported == "route:" or lock.showing or in_use or not lock.cleared:
                assert not sum(lock.circuits[lock.reached : lock.berth]) & ~ours, lock.route

    # These trains come from nowhere, at any signal, so following rightly doubts them.
    kinds = {alarm.kind for alarm in yard.state.alarms if not alarm.kind.startswith("train_")}
    assert kinds <= (set() if reported == "route:" else {"request_failed"})
    assert yard.live.record.tallies["routes set"] > 15
