"""What the depot's own interlocking shows, and what advice makes of it."""

import json

import pytest

from interlock.api.recommendations import AdviceQuery, _advice
from interlock.errors import InputError
from interlock.service import snapshots
from interlock.service.live import LiveYard
from tests.service.layouts import THROAT

AT_REST = "P1 N, P2 N, IN clear, SIDE clear, P1 clear, P2 clear, A clear, B clear"


@pytest.fixture
def yard(serve):
    return serve(THROAT, advisory=True)


def advice(yard, start, to="any"):
    query = AdviceQuery.model_validate({"from": start, "to": to})
    return json.loads(_advice(yard.live.record, query))


def roads(yard, start="S2"):
    return sorted(candidate["road"] for candidate in advice(yard, start)["candidates"])


def reasons(yard, start):
    return {why["message"] for out in advice(yard, start)["excluded"] for why in out["reasons"]}


def held(yard):
    return {route.id: (route.state, sorted(route.circuits)) for route in yard.state.routes}


def test_a_signal_is_at_stop_only_once_it_has_said_so(yard):
    assert yard.state.aspects_unknown == ["OUT", "S1", "S2", "SA", "SB"]

    yard.send("S1 proceed, S2 stop, SA call_on, SB unknown")

    assert yard.state.aspects == {"S1": "proceed", "SA": "call_on"}
    assert yard.state.aspects_unknown == ["OUT", "SB"]
    assert yard.state.signals == {"SB": ["unknown"]}


def test_indications_are_journaled_once_and_survive_in_the_snapshot(yard):
    yard.send("s1 proceed, route:s1-a.b set")
    record = yard.live.record
    [entry] = yard.live.journal.after(record.seq - 1, 9)

    yard.send("S1 proceed, S1-A.b set")

    assert ("signal_shown", "S1", ("proceed",)) in entry.events
    assert ("route_shown", "S1-A.b", ("set",)) in entry.events
    assert yard.live.record.seq == record.seq
    loaded = snapshots.load(snapshots.save(record), yard.yard, record.seq)
    for other in (loaded, LiveYard(yard.live.journal).record):
        assert (other.shown, other.authority) == (record.shown, record.authority)


@pytest.mark.parametrize(
    ("report", "message"),
    [
        ("P1 proceed", "'P1' is a point; a signal is needed"),
        ("S1-A set", "there is no route 'S1-A'.*S1-A.b"),
        ("S1 set", "there is no route 'S1'"),
        ("A unknown", "a circuit `disturbed`"),
    ],
)
def test_a_word_on_the_wrong_thing_is_refused(yard, report, message):
    with pytest.raises(InputError, match=message):
        yard.send(report)


def test_a_repeat_is_ignored_and_a_late_contradiction_makes_it_unknown(yard, clock):
    first = ("S1", "proceed", "a", clock.now - 9)
    yard.post(first, ("S1", "stop", "b", clock.now - 5))

    assert yard.post(first).ignored[0].reason == "repeated"
    assert "S1" not in yard.state.aspects_unknown

    receipt = yard.post(("S1", "proceed", "c", clock.now - 7))

    assert (receipt.ignored[0].reason, receipt.unknown) == ("late", 1)
    assert yard.alarms == {"contradicted:S1"}
    assert reasons(yard, "S1") == {"the state of S1 is unknown"}


@pytest.mark.parametrize(("on", "off"), [("S1-B.b set", "S1-B.b unset"), ("S1 proceed", "S1 stop")])
def test_advice_leaves_out_a_locked_route_until_it_is_cancelled(yard, on, off):
    yard.send(f"{on}, P2 R")

    assert held(yard) == {"S1-B.b": ("set", ["B", "P1", "P2"])}
    assert roads(yard) == roads(yard, "S1") == []
    assert "P1 is locked by S1-B.b" in reasons(yard, "S2")
    assert advice(yard, "S1")["notes"] == ["S1-B.b is already set for the next train at S1"]

    yard.send(off)

    assert roads(yard) == ["R1", "R2"]
    assert held(yard) == {}


@pytest.mark.parametrize(("on", "off"), [("S1-B.b set", "S1-B.b unset"), ("S1 proceed", "S1 stop")])
@pytest.mark.parametrize("drops_first", [True, False])
def test_a_route_whose_indication_drops_on_entry_is_held_ahead_of_its_train(
    yard, on, off, drops_first
):
    yard.send(f"S1 stop, IN occupied, P2 R, {on}")
    yard.send("S1 proceed")
    for reports in [f"{off}, S1 stop", "P1 occupied"][:: 1 if drops_first else -1]:
        yard.send(reports)
    yard.wait(60)
    assert held(yard) == {"S1-B.b": ("entered", ["B", "P1", "P2"])}

    yard.send("IN clear, P2 occupied, P1 clear")
    assert held(yard) == {"S1-B.b": ("entered", ["B", "P2"])}
    assert "B is locked by S1-B.b" in reasons(yard, "S2")

    yard.send("B occupied, P2 clear")
    assert (held(yard), roads(yard), yard.alarms) == ({}, ["R1"], set())


def test_a_route_that_stays_set_behind_its_train_is_held_until_it_says_otherwise(yard):
    yard.send("IN occupied, S1-A.b set, P1 occupied, IN clear, P2 occupied, P1 clear")
    yard.send("A occupied, P2 clear")
    assert roads(yard) == []

    yard.send("S1-A.b unset")

    assert roads(yard) == ["R2"]
    assert yard.live.record.authority.held == {}


def test_a_route_is_taken_up_again_after_a_dropout(yard):
    yard.send("S1 proceed, P1 occupied, S1 stop, P1 clear")
    yard.send("P2 occupied")

    assert held(yard) == {"S1-A.b": ("entered", ["A", "P2"])}


def test_a_silent_route_keeps_its_locks_and_only_its_own_signal_is_out(yard):
    yard.send("SA-OUT unset, SA-OUT unknown")
    assert (roads(yard), yard.state.routes_unknown) == (["R1", "R2"], ["SA-OUT"])
    assert advice(yard, "SA", "OUT")["notes"] == ["SA counts as unknown, as SA-OUT may be set"]
    assert advice(yard, "SA", "OUT")["candidates"] == []

    yard.send("S1-A.b set, S1-A.b unknown")
    yard.wait(60)

    assert "P1 is locked by S1-A.b" in reasons(yard, "S2")


def test_a_train_that_entered_while_the_field_was_lost_keeps_its_route(yard):
    yard.send("IN occupied, S1 proceed")
    yard.runner.forget_field("test")
    assert yard.state.aspects == {}

    receipt = yard.send(f"S1 stop, {AT_REST.replace('P2 clear', 'P2 occupied')}")

    assert receipt.unknown == 0
    assert held(yard) == {"S1-A.b": ("entered", ["A", "P2"])}


def test_after_a_restart_only_what_was_locking_must_be_reported_again(yard):
    yard.send("S2 stop, S1-A.b set")

    yard.restart()

    assert yard.send(AT_REST).unknown == 1
    assert roads(yard) == []
    assert yard.send("S1-A.b unset").unknown == 0
    assert roads(yard) == ["R1", "R2"]


@pytest.mark.parametrize(
    ("before", "alarms"),
    [("S1 stop", {"passed_at_stop:S1"}), ("S1 unknown", set()), ("S2 stop", set())],
)
def test_only_a_signal_known_to_be_at_stop_is_passed_at_stop(yard, before, alarms):
    yard.send(f"{before}, IN occupied")
    yard.send("P1 occupied")

    assert yard.alarms == alarms


def test_a_signal_put_back_a_while_ago_is_passed_at_stop(yard):
    yard.send("IN occupied, S1 proceed, S1 stop")
    yard.step()
    yard.wait(5)

    yard.send("P1 occupied")

    assert yard.alarms == {"passed_at_stop:S1"}


def test_where_we_set_the_routes_indications_lock_nothing(yard, serve):
    yard.send("S1 proceed")
    yard.kill()
    direct = serve(THROAT)

    direct.send(f"{AT_REST}, S1 proceed, SA unknown")

    assert (direct.state.aspects, direct.state.aspects_unknown) == ({}, [])
    assert direct.ask("S2", "R1")
