"""Setting, queueing and cancelling routes, and commands on equipment."""

from interlock.service.dispatching import MAX_QUEUED
from tests.api.yards import ask, codes, journal, problem, read, stages, state
from tests.serving import eventually, send


def recommended(yard, **query):
    return read(yard, "/recommendations", **{"from": "S1", "to": "any"} | query)


def test_a_route_is_set_proved_and_released_behind_its_train(yard):
    response = ask(yard, "R3")

    assert response.status_code == 201
    assert response.json()["state"] == "setting"
    assert response.json()["points"] == read(yard, "/orders")["throws"] == {"P1": "R", "P2": "R"}
    send(yard, "P1 R, P2 R")
    assert read(yard, "/orders") == {"throws": {}, "aspects": {"S1": "proceed"}}
    send(yard, "P1 occupied, P2 occupied, P1 clear, C occupied, P2 clear")
    assert stages(yard) == []


def test_recommending_changes_nothing_and_setting_checks_afresh(yard):
    before = state(yard)
    best = recommended(yard)["candidates"][0]
    assert state(yard) == before

    send(yard, f"{best['road']} occupied")

    assert codes(ask(yard, "any", candidate=best["id"])) == {"occupied"}
    assert stages(yard) == []
    assert ask(yard, "any").json()["id"] != best["id"]


def test_yards_do_not_affect_one_another(depot, yard):
    other = depot.yard(depot.unused.pop())
    ask(yard, "R1", key="same")
    yard.put("/ranking", json={"policy": "energy"})

    assert ask(other, "R2", key="same").status_code == 201
    assert (recommended(yard)["policy"], recommended(other)["policy"]) == ("energy", "wear")
    problem(depot.api.get("/v1/yards/nowhere/state"), 404)


def test_a_yards_policy_ranks_unless_the_request_names_another(yard):
    chosen = yard.put("/ranking", json={"policy": "weighted:0.15"}).json()

    assert read(yard, "/ranking") == chosen
    assert recommended(yard)["alpha"] == chosen["alpha"] == 0.15
    assert recommended(yard, policy="co-aging")["policy"] == "co-aging"
    problem(yard.put("/ranking", json={"policy": "cheapest"}), 422)
    assert read(yard, "/ranking") == chosen


def test_an_idempotency_key_repeats_the_first_answer(depot, yard):
    first = ask(yard, "R1", key="a")
    refused = ask(yard, "R2", key="b")
    yard.delete(f"/routes/{first.json()['id']}")

    again = ask(yard, "R1", key="a")

    assert (again.status_code, again.json()) == (201, first.json())
    assert problem(ask(yard, "R2", key="b"), 409) == refused.json()
    assert "different request" in problem(ask(yard, "R2", key="a"), 422)["detail"]
    assert stages(yard) == []
    someone_else = depot.yard(yard.id, depot.token("dispatcher"))
    assert ask(someone_else, "R2", key="a").status_code == 201


def test_a_mistaken_request_does_not_use_up_its_key(yard):
    assert "did you mean 'R1'" in problem(ask(yard, "R11", key="a"), 422)["detail"]
    problem(ask(yard, "R1", key="a", candidate="S1-B.b"), 422)

    assert ask(yard, "R1", key="a").status_code == 201


def test_queued_requests_are_set_in_order_as_routes_come_free(yard):
    send(yard, "B occupied")
    second, third, fourth = (ask(yard, road, queue=True) for road in ("R2", "R2", "R2"))
    assert (second.status_code, second.json()["state"]) == (202, "queued")
    assert [reason["code"] for reason in second.json()["reasons"]] == ["occupied"]

    assert yard.delete(f"/routes/{third.json()['id']}").json()["state"] == "released"
    send(yard, "B clear")

    eventually(lambda: stages(yard) == ["setting"])
    assert [queued["id"] for queued in state(yard)["queue"]] == [fourth.json()["id"]]


def test_the_queue_has_a_limit(yard):
    yard.put("/blocks/R1")
    assert {ask(yard, "R1", queue=True).status_code for _ in range(MAX_QUEUED)} == {202}

    assert codes(ask(yard, "R1", queue=True)) == {"blocked", "queue_full"}


def test_cancelling_waits_for_an_approaching_train_until_an_emergency_release(yard):
    route = ask(yard, "R1").json()["id"]
    send(yard, "IN occupied")

    assert yard.delete(f"/routes/{route}").json() == {"id": route, "state": "cancelling"}
    assert state(yard)["aspects"] == {}
    assert codes(ask(yard, "R2")) == {"locked"}
    assert yard.post("/emergency-releases", json={"route": route}).status_code == 202
    eventually(lambda: stages(yard) == [])
    assert problem(yard.delete(f"/routes/{route}"), 404)["reasons"][0]["code"] == "not_set"


def test_a_blocked_or_faulty_point_does_not_move(yard):
    def move():
        return yard.post("/throws", json={"point": "P2", "position": "R"})

    for path, code in (("/blocks/P2", "blocked"), ("/faults/P2", "faulty")):
        assert yard.put(path).status_code == 204
        assert codes(move()) == {code}
        assert yard.delete(path).status_code == 204

    assert move().status_code == 202
    assert read(yard, "/orders")["throws"] == {"P2": "R"}
    problem(yard.put("/blocks/nowhere"), 404)


def test_an_alarm_is_acknowledged_once(yard):
    send(yard, "P1 lost")
    [alarm] = state(yard)["alarms"]

    assert yard.delete(f"/alarms/{alarm['id']}").status_code == 204
    problem(yard.delete(f"/alarms/{alarm['id']}"), 404)
    assert state(yard)["alarms"] == []


def test_the_journal_says_who_did_what(depot, yard):
    made = depot.api.post("/v1/tokens", json={"name": "Ayşe", "role": "dispatcher"}).json()
    ayse = depot.yard(yard.id, made["token"])
    ask(ayse, "R1")
    ask(ayse, "R2")

    created, granted, refused = journal(yard)[-3:]

    assert created["actor"].startswith("admin")
    assert created["events"][0]["details"] == ["Ayşe", "dispatcher"]
    assert granted["actor"] == refused["actor"] == f"Ayşe ({made['id']})"
    assert (granted["action"], granted["detail"]) == ("set_route", {"from": "S1", "to": "R1"})
    assert [event["kind"] for event in refused["events"]] == ["request_refused"]
