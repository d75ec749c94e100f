"""The journal, in pages and as a stream."""

import json
from contextlib import ExitStack, contextmanager
from itertools import islice

from interlock.api.stream import MAX_STREAMS
from tests.api.forked import external
from tests.api.yards import fork, journal, problem, read, state, written
from tests.serving import eventually, send

_PULSES = 60
_A_SECOND = 1 / 86_400


@contextmanager
def following(yard, last=None, **query):
    """The stream's blocks, each as a dict of its fields. It ends if it is idle for too long."""

    def blocks(lines):
        block, idle = {}, 0
        for line in lines:
            name, _, value = line.partition(": ")
            if name:
                block[name] = value
            elif block:
                yield block
                block = {}
            idle += line.startswith(":")
            assert idle < _PULSES

    headers = {} if last is None else {"Last-Event-ID": str(last)}
    with yard.stream("GET", "/events", headers=headers, params=query) as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        yield blocks(response.iter_lines())


def entries(blocks, count):
    found = list(islice((block for block in blocks if "data" in block), count))
    assert all(int(block["id"]) == json.loads(block["data"])["seq"] for block in found)
    return [json.loads(block["data"]) for block in found]


def churn(yard, times):
    for n in range(times):
        send(yard, f"P{n % 2 + 1} {'RN'[n // 2 % 2]}").raise_for_status()


def test_pages_hold_every_entry_once_in_either_order(yard):
    churn(yard, 11)
    whole = read(yard, "/journal")

    assert whole["next"] is None
    assert [entry["seq"] for entry in whole["entries"]] == list(range(1, state(yard)["seq"] + 1))
    for limit in (1, 4, 5):
        assert journal(yard, limit=limit) == whole["entries"]
        assert journal(yard, limit=limit, order="newest") == whole["entries"][::-1]
    found = journal(yard, limit=2, subject="P2")
    assert len(found) == 5
    assert {event["subject"] for entry in found for event in entry["events"]} == {"P2"}


def test_a_stream_resumes_from_far_back_and_then_goes_on_live(yard):
    churn(yard, 440)
    written_so_far = journal(yard)

    with following(yard, last=3) as blocks:
        assert entries(blocks, len(written_so_far) - 3) == written_so_far[3:]
        churn(yard, 4)
        assert entries(blocks, 4) == journal(yard)[-4:]


def test_a_client_that_drops_before_its_first_entry_misses_nothing(yard):
    with following(yard) as blocks:
        last = next(blocks)["id"]
    churn(yard, 2)

    with following(yard, last) as blocks:
        assert entries(blocks, 2) == journal(yard)[-2:]


def test_a_stream_can_carry_the_state(yard):
    with following(yard, state=True) as blocks:
        states = (json.loads(block["data"]) for block in blocks if block.get("event") == "state")
        assert next(states) == state(yard)
        send(yard, "A occupied")
        assert next(states)["circuits"] == {"A": ["occupied"]}


def test_an_id_that_the_journal_has_not_is_refused(yard):
    problem(yard.get("/events", headers={"Last-Event-ID": "999999"}), 409)
    problem(yard.get("/events", headers={"Last-Event-ID": "soon"}), 422)


def test_a_stream_ends_with_its_token(depot, yard):
    made = depot.api.post("/v1/tokens", json={"name": "wall", "role": "viewer"}).json()
    with following(depot.yard(yard.id, made["token"])) as blocks:
        next(blocks)
        depot.api.delete(f"/v1/tokens/{made['id']}")
        churn(yard, 1)

        assert "report" not in [entry["action"] for entry in entries(blocks, 100)]


def test_streams_have_a_limit_and_a_closed_one_frees_its_place(depot, yard):
    def status():
        with yard.stream("GET", "/events") as response:
            return response.status_code

    with ExitStack() as stack:
        clients = [stack.enter_context(depot.yard(yard.id)) for _ in range(MAX_STREAMS)]
        streams = [stack.enter_context(following(client)) for client in clients]
        assert all(map(next, streams))
        assert status() == 429

    eventually(lambda: status() == 200)


def test_a_stream_shows_another_instances_changes_and_ends_with_the_service(tmp_path, db):
    layout = written(tmp_path, fork())
    with external(tmp_path, layout, db=db) as one, following(one.yard("fork"), last=2) as blocks:
        with external(tmp_path, layout, db=db) as two:
            churn(two.yard("fork"), 3)
            expected = journal(two.yard("fork"))[2:]

        assert [entry["action"] for entry in expected].count("report") == 3
        assert entries(blocks, len(expected)) == expected
        one.stop()
        assert entries(blocks, 100) == []
        assert "Traceback" not in one.log.read_text()


def test_a_running_service_archives_and_both_readers_go_on_into_the_archive(tmp_path):
    with external(tmp_path, written(tmp_path, fork()), archive_days=_A_SECOND) as service:
        churn(yard := service.yard("fork"), 620)
        eventually(lambda: "500 entries of fork archived" in service.log.read_text())

        whole = journal(yard, limit=170)

        assert [entry["seq"] for entry in whole] == list(range(1, state(yard)["seq"] + 1))
        assert journal(yard, limit=170, order="newest") == whole[::-1]
        with following(yard, last=3) as blocks:
            assert entries(blocks, len(whole) - 3) == whole[3:]
        assert "Kept: the journal for good" in service.log.read_text()


def test_readers_are_told_of_entries_that_were_pruned(tmp_path, db):
    with external(tmp_path, written(tmp_path, fork()), db=db, journal_days=_A_SECOND) as service:
        yard = service.yard("fork")
        yard.post("/services", json={"point": "P1"}).raise_for_status()
        churn(yard, 210)
        eventually(lambda: read(yard, "/journal")["pruned_seq"] == 199)

        assert [e["action"] for e in journal(yard, limit=2) if e["seq"] < 200][-1] == "service"
        assert (
            "up to 199"
            in problem(yard.get("/events", headers={"Last-Event-ID": "198"}), 410)["detail"]
        )
        with following(yard, last=199) as blocks:
            assert [entry["seq"] for entry in entries(blocks, 2)] == [200, 201]
        eventually(lambda: "routine entries of fork dropped" in service.log.read_text())
