"""Field reports over HTTP."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from interlock.api.routing import MAX_BODY_BYTES
from tests.api.yards import problem, read, state, throws
from tests.serving import send

JSON = {"Content-Type": "application/json"}


def post(yard, *reports):
    keys = ("element", "state", "id", "time")
    return yard.post("/reports", json=[dict(zip(keys, each, strict=False)) for each in reports])


def ago(seconds):
    return (datetime.now(UTC) - timedelta(seconds=seconds)).isoformat()


def test_a_throw_is_a_change_from_the_last_known_end_position(yard):
    send(yard, "P1 moving")
    assert read(yard, "/points")[0]["position"] is None

    send(yard, "P1 N, P1 lost, P1 N, P1 moving, P1 R, P1 R, P1 lost, P1 N")

    assert throws(yard) == {"P1": 2, "P2": 0}
    assert read(yard, "/points")[0]["position"] == "N"


def test_a_batch_is_taken_whole_or_not_at_all(yard):
    good = "P1", "R", "first"
    for bad in (
        ("nowhere", "R"),
        ("A", "R"),
        ("S1", "occupied"),
        ("P2", "sideways"),
        ("P2", "R", None, ago(-86_400)),
        ("P2", "R", None, "0001-01-01T00:00:00+14:00"),
        ("P2", "R", None, "9999-12-31T23:59:59"),
    ):
        assert "1" in problem(post(yard, good, bad), 422)["detail"].partition(":")[0]
        assert (throws(yard), state(yard)["points"]["P1"]) == ({"P1": 0, "P2": 0}, ["unknown"])

    assert post(yard, good).json()["applied"] == 1


@pytest.mark.parametrize(
    ("body", "status", "unknown"),
    [
        ('[{"element": "A", "state": "clear"}, {"element": "Z", "state": "clear"}]', 422, ""),
        ('[{"element": "A", "state": "occupied", "time": "noon"}]', 422, "A"),
        ('[{"element": "A", "state": "OCCUPIED"}, {"element": "B", "state": "clear"}]', 422, "A"),
        ('{"element": "A", "state": "occupied"}', 422, "A"),
        ('[{"element": "A", "state": "occ', 422, "A"),
        (b'[{"element": "A", "state": "occupied", "id": "\xfe"}]', 400, "A"),
        (json.dumps([{"element": n, "state": "N"} for n in range(30)]), 422, "A B C IN P1 P2"),
        (" " * MAX_BODY_BYTES + "[]", 413, "A B C IN P1 P2"),
    ],
    ids=["agrees", "time", "state", "no list", "cut short", "not UTF-8", "many names", "too large"],
)
def test_what_a_refused_batch_may_contradict_becomes_unknown(yard, body, status, unknown):
    problem(yard.post("/reports", content=body, headers=JSON), status)

    assert state(yard)["circuits"] == {circuit: ["unknown"] for circuit in unknown.split()}
    assert bool(state(yard)["alarms"]) == bool(unknown)


def test_a_caller_who_may_not_report_raises_no_doubt(depot, yard):
    viewer = depot.yard(yard.id, depot.token("viewer"))

    problem(viewer.post("/reports", content="[", headers=JSON), 403)

    assert state(yard)["circuits"] == {}


def test_a_repeated_id_is_ignored_within_a_batch_and_across_them(yard):
    first = post(yard, ("P1", "R", "a"), ("P1", "N", "b"), ("P1", "R", "a")).json()
    second = post(yard, ("P1", "R", "a"), ("P2", "R", 7), ("P2", "N", "7")).json()

    assert first["ignored"] == [{"index": 2, "reason": "repeated"}]
    assert [ignored["index"] for ignored in second["ignored"]] == [0, 2]
    assert throws(yard) == {"P1": 2, "P2": 1}
    assert state(yard)["points"] == {"P2": ["unknown"]}


def test_the_id_of_a_report_that_changed_nothing_is_remembered(yard):
    post(yard, ("P1", "N", "a"))
    post(yard, ("P1", "R", "b"))

    assert post(yard, ("P1", "N", "a")).json()["applied"] == 0
    assert throws(yard)["P1"] == 1


def test_a_late_report_does_not_undo_a_newer_one(yard):
    post(yard, ("A", "occupied", None, ago(100)), ("P1", "N", None, ago(100)))

    late = ago(500)
    receipt = post(
        yard, ("A", "clear", None, late), ("P1", "R", None, late), ("P1", "fault", None, late)
    ).json()

    assert receipt["ignored"] == [{"index": 0, "reason": "late"}, {"index": 1, "reason": "late"}]
    assert state(yard)["circuits"] == {"A": ["occupied"]}
    assert state(yard)["points"] == {"P1": ["unknown", "faulty"]}
    assert throws(yard)["P1"] == 0


def test_reports_with_the_same_time_apply_in_order(yard):
    time = ago(5)

    assert post(yard, ("P1", "R", None, time), ("P1", "N", None, time)).json()["applied"] == 2
    assert throws(yard)["P1"] == 2


def test_a_heartbeat_writes_nothing(yard):
    before = state(yard)

    assert post(yard).json() == {"applied": 0, "ignored": [], "unknown": 0}
    assert state(yard) == before
